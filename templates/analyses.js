// Ties the table of the analyses to the search, and to the curves of the row that is chosen.
const section = document.getElementById("comparison");
if (section) {
  const panel = document.getElementById("curves");
  const plots = panel.querySelector(".plots");
  const words = panel.dataset;
  const descriptions = JSON.parse(section.dataset.descriptions);
  const order = JSON.parse(section.dataset.analyses);
  const listing = createListing(section.querySelector(".listing"));
  let chosen;

  function curvesOf(row) {
    return JSON.parse(row.dataset.curves).map(([index, estimate, lower, upper, design]) => {
      const description = descriptions[index];
      return { ...description, order: order.indexOf(description.analysis), estimate, lower, upper, design };
    });
  }

  /** The curves of each quantity that more than one analysis estimates. */
  function comparable(curves) {
    const baselines = [...new Set(curves.map((curve) => curve.baseline))];
    return baselines
      .map((baseline) => curves.filter((curve) => curve.baseline === baseline))
      .filter((group) => group.length > 1);
  }

  function choose(row) {
    chosen?.removeAttribute("aria-current");
    chosen = row;
    panel.hidden = !row;
    if (!row) return;
    row.setAttribute("aria-current", "true");
    const curves = curvesOf(row);
    const groups = comparable(curves);
    panel.querySelector("h3").textContent = row.cells[0].textContent;
    panel.querySelector(".scroll").replaceChildren(tabulateCurves(curves, words));
    panel.querySelector(".unlike").hidden = groups.length > 0 || curves.length < 2;
    plots.hidden = !groups.length;
    plots.replaceChildren(...groups.map((group) => plotCurves(group, plots.clientWidth, words)));
  }

  section.querySelector(".listing tbody").addEventListener("click", (event) => {
    if (!event.target.closest("button")) return;
    choose(event.target.closest("tr"));
    panel.scrollIntoView({ block: "nearest" });
  });
  addEventListener("resize", () => choose(chosen));
  watchSearch((query) => {
    const rows = listing.filter(query).map((row) => row.element);
    if (rows.includes(chosen)) return;
    const fitted = rows.filter((row) => row.dataset.curves !== "[]");
    // The station at which the analyses differ most is shown first.
    const gap = (row) => Number(row.dataset.gap ?? -1);
    choose(fitted.reduce((best, row) => (gap(row) > gap(best) ? row : best), fitted[0]));
  });
}
