// Ties the search to the map, the list beside it, and the tables.
addEventListener("DOMContentLoaded", () => {
  // A project's copy of a block may hold this script a second time.
  if (document.body.dataset.started) return;
  document.body.dataset.started = "yes";

  const parts = [];
  const rowOf = new Map();
  for (const section of document.querySelectorAll("#stations, .listing")) {
    if (!section.querySelector("tbody")) continue;
    const listing = createListing(section);
    parts.push(listing);
    for (const row of listing.rows) {
      const id = row.element.cells[0].firstChild?.textContent;
      rowOf.set(`${section.dataset.group ?? ""}/${id}`, row);
    }
  }
  const finder = document.querySelector(".finder");
  if (finder) {
    parts.push(createFinder(finder, (place) => rowOf.get(`${place.group}/${place.id}`)?.text()));
  }
  watchSearch((query) => parts.forEach((part) => part.filter(query)));
});
