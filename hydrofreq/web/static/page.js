// What the page adds to its plain forms: sending them in place, dropping files, picking cells,
// clicking on a year, and following a run. Every form also works without it.

const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const words = document.body.dataset;
const JSON_ONLY = { Accept: "application/json" };
let isBusy = false;
let toastTimer;

// Sending a form, and showing the page that follows.

/** Replaces the content. What was open, scrolled and focused stays so. */
async function show(address) {
  const answer = await fetch(address);
  const page = new DOMParser().parseFromString(await answer.text(), "text/html");
  if (!one("main", page) || new URL(answer.url).pathname !== location.pathname) {
    return location.assign(address);
  }
  const folds = all("details[id]").map(({ id, open }) => [id, open]);
  const focused = document.activeElement.closest("form")?.getAttribute("id");
  const around = document.activeElement.closest("details[id], section[id]")?.id;
  const cells = one(".cells")?.scrollTop ?? 0;
  one("main").replaceWith(one("main", page));
  document.title = page.title;
  history.replaceState(null, "", answer.url);
  for (const [id, open] of folds) document.getElementById(id)?.toggleAttribute("open", open);
  one(".cells")?.scrollTo(0, cells);
  const near = document.getElementById(focused) ?? document.getElementById(around);
  const button = near && one("[data-applies], button, summary", near);
  (button ?? one("main")).focus({ preventScroll: true });
  const news = one("main > .news");
  news?.scrollIntoView({ block: "nearest" });
  announce(news ?? one("#summary .lead"));
  enhance();
}

/** Tells a screen reader what has changed, and shows it for a while if it is out of sight. */
function announce(source) {
  const announcement = one("#announcement");
  announcement.textContent = source?.textContent ?? words.updated;
  announcement.className = source?.getBoundingClientRect().bottom < 0 ? "toast" : "unseen";
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (announcement.className = "unseen"), 6000);
}

function complain(form, text) {
  const alert = document.createElement("p");
  alert.className = "remark critical fault";
  alert.setAttribute("role", "alert");
  alert.textContent = text;
  const last = one(":scope > .actions", form);
  if (last) last.before(alert);
  else form.append(alert);
  alert.scrollIntoView({ block: "nearest" });
}

async function send(form, button) {
  if (isBusy) return;
  isBusy = true;
  document.body.classList.add("busy");
  one(":scope > [role=alert]", form)?.remove();
  try {
    const body = new FormData(form, button);
    const answer = await fetch(form.getAttribute("action"), { method: "POST", body, headers: JSON_ONLY });
    const { address, error } = await answer.json();
    if (error) complain(form, error);
    else await show(address);
  } catch {
    complain(form, words.offline);
  } finally {
    isBusy = false;
    document.body.classList.remove("busy");
  }
}

addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post" || "reloads" in form.dataset) return;
  event.preventDefault();
  send(form, event.submitter);
});

/** The figures on the page are those of the saved settings, so say when a form differs from them. */
function markUnsaved(form) {
  const button = form && one("[data-applies]", form);
  if (!button || one(".unsaved", form)) return;
  const note = document.createElement("span");
  note.className = "unsaved";
  note.textContent = words.unsaved;
  button.after(note);
}

addEventListener("input", ({ target }) => markUnsaved(target.form));

// Dropping files anywhere on the page.

addEventListener("change", ({ target }) => {
  if (target.matches("#drop [type=file]") && target.files.length) send(target.form);
});
addEventListener("dragover", (event) => {
  if (!event.dataTransfer.types.includes("Files")) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  document.body.classList.remove("dragging");
  if (!event.dataTransfer.files.length || event.target.matches?.(".field [type=file]")) return;
  event.preventDefault();
  const input = one("#drop [type=file]");
  if (!input) return;
  input.files = event.dataTransfer.files;
  send(input.form);
});

// Picking the table among the cells: by dragging, or by a click and a click with Shift.

function pickCells(grid, form) {
  const fields = form.elements;
  const names = ["first_row", "last_row", "first_column", "last_column"];
  const place = (cell) => [Number(cell.parentElement.dataset.line), cell.cellIndex];
  const cellAt = (event) => event.target.closest("tr[data-line] td");
  let start = null;

  function paint() {
    const [top, bottom, left, right] = names.map((name) => Number(fields[name].value));
    for (const cell of all("tr[data-line] td", grid)) {
      const [row, column] = place(cell);
      const isWithin =
        row >= top && row <= (bottom || Infinity) && column >= left && column <= (right || Infinity);
      cell.classList.toggle("picked", isWithin && top + bottom + left + right > 0);
    }
  }

  function extendTo(cell) {
    const [[rowA, columnA], [rowB, columnB]] = [start, place(cell)];
    if (rowA === rowB && columnA === columnB) return;
    fields.first_row.value = Math.min(rowA, rowB);
    // A table that reaches the last row is left open, so that years added later are read too.
    const bottom = Math.max(rowA, rowB);
    fields.last_row.value = bottom === Number(grid.dataset.lines) ? "" : bottom;
    fields.first_column.value = Math.min(columnA, columnB);
    fields.last_column.value = Math.max(columnA, columnB);
    if (fields.sheet) fields.sheet.value = grid.dataset.sheet;
    paint();
    markUnsaved(form);
  }

  grid.addEventListener("mousedown", (event) => {
    const cell = cellAt(event);
    if (!cell || event.button) return;
    if (event.shiftKey && start) extendTo(cell);
    else start = place(cell);
  });
  grid.addEventListener("mouseover", (event) => {
    if (start && event.buttons === 1 && cellAt(event)) extendTo(cellAt(event));
  });
  form.addEventListener("input", ({ target }) => names.includes(target.name) && paint());
}

// A click on a year chooses it in the form that asks for the reason.

function clickYears(years) {
  one(".clickable .frame").append(years);
  years.hidden = false;
  years.addEventListener("click", ({ target }) => {
    const { year, ruling, form: id } = target.dataset;
    for (const other of all(".chosen, .asking")) other.classList.remove("chosen", "asking");
    target.classList.add("chosen");
    if (ruling) {
      const item = all("li[data-ruling]").find((li) => li.dataset.ruling === ruling);
      return one("button", item).focus({ focusVisible: true });
    }
    if (id === "include") one("#by-rule").open = true;
    const form = document.getElementById(id);
    if (!form) return;
    form.elements.years.value = year;
    form.classList.add("asking");
    form.elements.reason.focus();
  });
}

// Following a run until it ends.

async function follow(run) {
  while (run.isConnected) {
    try {
      const { state, done, total } = await (await fetch(run.dataset.progress)).json();
      if (state !== "running" && !isBusy) return await show(location.href);
      if (total) {
        Object.assign(one("progress", run), { max: total, value: done });
        one("output", run).textContent = run.dataset.pattern.replace("#1", done).replace("#2", total);
      }
    } catch {
      return complain(run, words.offline);
    }
    await new Promise((resolve) => setTimeout(resolve, 400));
  }
}

function enhance() {
  if (one(".cells") && one("#reading")) pickCells(one(".cells"), one("#reading"));
  if (one(".clickable .frame")) clickYears(one(".years"));
  if (one(".run")) follow(one(".run"));
  if (one(".finder")) watchSearch(createFinder(one(".finder")).filter);
}

enhance();
