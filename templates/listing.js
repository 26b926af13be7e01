// Searches, sorts and pages long tables. Only the rows on show are in the document, which keeps it
// quick however large the network is.
const language = document.documentElement.lang;

/** Text as it is searched: without case or accents. */
function plain(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

/** A new element that holds the given texts and elements. */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Fills an <output> whose pattern has #1 for the number on show and #2 for the number found. */
function showCount(output, shown, found) {
  output.value = output.dataset.pattern
    .replace("#1", shown.toLocaleString(language))
    .replace("#2", found.toLocaleString(language));
}

/**
 * Calls `onQuery(query)` at once, and whenever the page's search box or choice of status changes.
 * `query.matches(item)` tests an item that has a list of `tags` and a `text()`.
 */
function watchSearch(onQuery) {
  function ask(controls) {
    const words = plain(controls?.querySelector("input").value ?? "").split(/\s+/).filter(Boolean);
    const status = controls?.querySelector("select")?.value ?? "all";
    onQuery({
      words,
      isEmpty: !words.length && status === "all",
      matches: (item) =>
        (status === "all" || item.tags.includes(status)) &&
        words.every((word) => item.text().includes(word)),
    });
  }
  const all = document.querySelectorAll(".controls");
  for (const controls of all) {
    controls.hidden = false;
    controls.addEventListener("input", () => ask(controls));
  }
  // A browser restores the search after this script has run, on the way back from a report.
  addEventListener("pageshow", (event) => event.persisted || ask(all[0]));
  ask(all[0]);
}

/** Takes over the table in `section`. Returns its `rows`, and `filter(query)`, which gives those found. */
function createListing(section) {
  const STEP = 100;
  const body = section.querySelector("tbody");
  const more = section.querySelector("#more, .more");
  const count = section.querySelector("output");
  const collator = new Intl.Collator(language, { numeric: true });
  const rows = Array.from(body.rows, (row) => {
    let text;
    return {
      element: row,
      tags: row.dataset.filter?.split(" ") ?? [],
      text: () => (text ??= plain(Array.from(row.cells, (cell) => cell.textContent).join(" "))),
    };
  });
  let limit = STEP;
  let query;

  function show() {
    const found = rows.filter(query.matches);
    const page = found.slice(0, more ? limit : undefined).map((row) => row.element);
    for (const row of page) row.hidden = false;
    body.replaceChildren(...page);
    if (more) more.hidden = found.length <= limit;
    if (count) showCount(count, page.length, found.length);
    return found;
  }

  function filter(newQuery) {
    query = newQuery;
    limit = STEP;
    return show();
  }

  function sortBy(heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    section.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    for (const row of rows) {
      const cell = row.element.cells[heading.cellIndex];
      const order = cell.dataset.sort;
      row.key = order ? Number(order) : (order ?? cell.textContent);
    }
    // Empty cells come last in either direction.
    rows.sort(({ key: a }, { key: b }) => {
      if (a === "" || b === "") return (a === "") - (b === "");
      return sign * (typeof a === "number" ? a - b : collator.compare(a, b));
    });
    filter(query);
  }

  for (const button of section.querySelectorAll("th button")) {
    button.addEventListener("click", () => sortBy(button.parentElement));
  }
  more?.addEventListener("click", () => {
    limit += 5 * STEP;
    show();
  });
  return { rows, filter };
}
