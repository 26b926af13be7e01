// The list of places beside the map, and the card of the one that is chosen. It needs listing.js
// and map.js.

/**
 * Takes over the element that the macro `finder` of map.html writes. Returns `filter(query)`.
 * `textOf(place)` may give more text to search than a place's id and name.
 */
function createFinder(root, textOf = () => undefined) {
  const MOST_LISTED = 50;
  const list = root.querySelector(".found ul");
  const card = root.querySelector(".card");
  const { captions, rows } = JSON.parse(root.dataset.places);
  const places = rows.map(([index, id, name, report, at, estimate, interval, design]) => {
    const words = captions[index];
    const withUnit = (figure) => figure && `${figure} ${words.unit}`.trim();
    let text;
    const place = {
      id,
      name: name === id ? "" : name,
      report,
      at,
      words,
      group: words.group,
      standing: words.standing,
      tags: [words.status, words.standing],
      title: `${id} ${name === id ? "" : name}`.trim(),
      label: withUnit(design || estimate) ?? "",
      caption: design ? words.design : words.estimate,
      figures: [
        [words.estimate, withUnit(estimate)],
        [words.interval, withUnit(interval)],
        [words.design, withUnit(design)],
      ].filter(([, figure]) => figure),
      text: () => (text ??= `${plain(place.title)} ${textOf(place) ?? ""}`),
    };
    return place;
  });
  root.hidden = false;
  const mapElement = root.querySelector(".chart");
  const map = mapElement && createMap(mapElement, choose);
  let chosen = null;

  function linked(place, text) {
    const link = element(place.report ? "a" : "span", "", text);
    if (place.report) link.href = place.report;
    return link;
  }

  function choose(place) {
    chosen = place;
    card.hidden = !place;
    if (place) fillCard(place);
    map.select(place, card);
  }

  function fillCard(place) {
    const { group, quantity, warning, standing } = place.words;
    const figures = place.figures.map(([caption, figure]) =>
      element("div", "", element("dt", "", caption), element("dd", "", figure)),
    );
    card.querySelector("div").replaceChildren(
      element("h3", "", linked(place, place.name || place.id)),
      element("p", "small", [group, place.name && place.id, quantity].filter(Boolean).join(" · ")),
      element("dl", "", ...figures),
      element("p", `warning ${standing}`, warning),
      place.report ? linked(place, card.dataset.open) : "",
    );
  }

  function item(place) {
    const who = element("span", "who", place.name || place.id);
    const details = [place.group, place.name && place.id, place.words.hint];
    who.append(element("small", "", details.filter(Boolean).join(" · ")));
    const value = element("span", `value ${place.standing}`, place.label || place.words.warning);
    if (place.label) value.append(element("small", "", place.caption));
    if (place.standing === "caution") value.append(element("small", "warning caution", list.dataset.caution));
    const entry = element("li", "", linked(place, who));
    entry.firstChild.append(value);
    if (map && place.at) {
      const button = element("button", "locate");
      button.title = button.ariaLabel = list.dataset.locate.replace("#1", () => place.title);
      button.addEventListener("click", () => {
        choose(place);
        mapElement.scrollIntoView({ block: "nearest" });
      });
      entry.append(button);
    }
    return entry;
  }

  card?.querySelector("button").addEventListener("click", () => choose(null));
  return {
    filter(query) {
      const found = places.filter(query.matches);
      // What is found by its id or name comes before what is found by a warning.
      const isNamed = (place) => query.words.every((word) => plain(place.title).includes(word));
      const named = new Set(query.words.length ? found.filter(isNamed) : found);
      const ranked = [...named, ...found.filter((place) => !named.has(place))];
      list.replaceChildren(...ranked.slice(0, MOST_LISTED).map(item));
      list.scrollTop = 0;
      showCount(root.querySelector("output"), list.children.length, found.length);
      root.classList.toggle("searching", !query.isEmpty);
      map?.show(found);
      if (chosen && !found.includes(chosen)) choose(null);
    },
  };
}
