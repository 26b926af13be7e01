// Draws the curves of one station's analyses, and tabulates them. It needs listing.js.
// A curve has its `periods`, and for each an `estimate`, a `lower` and an `upper` limit, or null.
const LINE_COLOURS = ["#0b62a4", "#c8500a", "#00805e", "#a2478f", "#6b5b00", "#1c2530"];
const LINE_DASHES = ["", "8 4", "2 3", "10 3 2 3", "4 4"];

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/** A value to a number of significant figures, as the reports print it. */
function significant(value, digits) {
  if (value === null || value === undefined) return "–";
  const figures = { minimumSignificantDigits: digits, maximumSignificantDigits: digits };
  return value ? value.toLocaleString(language, figures).replace("-", "−") : "0";
}

function periodsOf(curves) {
  return [...new Set(curves.flatMap((curve) => curve.periods))].sort((a, b) => a - b);
}

/** Each analysis keeps its colour and its dashes from one station to the next. */
function pen(curve) {
  return {
    fill: "none",
    stroke: LINE_COLOURS[curve.order % LINE_COLOURS.length],
    "stroke-dasharray": LINE_DASHES[curve.order % LINE_DASHES.length],
    "stroke-width": 2,
  };
}

/** Round ticks that hold the usable estimates, and the limits as far as they lie near these. */
function valueTicks(curves) {
  const usable = curves.some((curve) => curve.usable) ? curves.filter((c) => c.usable) : curves;
  const all = (name) => usable.flatMap((curve) => curve[name]).filter((value) => value !== null);
  const [least, most] = [Math.min(...all("estimate")), Math.max(...all("estimate"))];
  const margin = (periodsOf(curves).length > 1 && (most - least) / 2) || Math.abs(most) || 1;
  const low = Math.max(Math.min(least, ...all("lower")), least - margin);
  const high = Math.min(Math.max(most, ...all("upper")), most + margin);
  const rough = (high - low || margin) / 6;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(low / step);
  const count = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length: count }, (_, index) => (first + index) * step);
}

/** The plot of curves of one quantity, `width` pixels wide. */
function plotCurves(curves, width, words) {
  const periods = periodsOf(curves);
  const ticks = valueTicks(curves);
  const labels = ticks.map((tick) =>
    tick.toLocaleString(language, { maximumSignificantDigits: 9 }).replace("-", "−"),
  );
  const left = 12 + 7 * Math.max(...labels.map((label) => label.length));
  const [right, top, bottom] = [width - 20, 8, Math.min(0.6 * width + 40, 310)];
  const span = Math.log(periods.at(-1) / periods[0]);
  const x = (period) => left + (right - left) * (span ? Math.log(period / periods[0]) / span : 0.5);
  const y = (value) => bottom - ((bottom - top) * (value - ticks[0])) / (ticks.at(-1) - ticks[0]);
  const points = (curve, name) =>
    curve.periods.flatMap((period, row) =>
      curve[name][row] === null ? [] : [[x(period), y(curve[name][row])]],
    );

  const axes = ticks.flatMap((tick, index) => [
    svgElement("line", { x1: left, x2: right, y1: y(tick), y2: y(tick) }),
    svgElement("text", { x: left - 6, y: y(tick) + 4, "text-anchor": "end" }, labels[index]),
  ]);
  let lastLabel = -Infinity;
  for (const period of periods) {
    axes.push(svgElement("line", { x1: x(period), x2: x(period), y1: top, y2: bottom }));
    const text = period.toLocaleString(language);
    if (x(period) - lastLabel < 8 + 7 * text.length) continue;
    lastLabel = x(period);
    axes.push(svgElement("text", { x: x(period), y: bottom + 16, "text-anchor": "middle" }, text));
  }
  const middle = { x: (left + right) / 2, y: bottom + 34, "text-anchor": "middle" };
  axes.push(svgElement("text", middle, words.period));

  const bands = curves.map((curve) => {
    const [lower, upper] = [points(curve, "lower"), points(curve, "upper")];
    const outline = lower.length === upper.length ? [...lower, ...upper.reverse()] : [];
    const tint = { "fill-opacity": 0.08, "stroke-opacity": 0.45, "stroke-width": 0.8 };
    return svgElement("polygon", { ...pen(curve), ...tint, fill: pen(curve).stroke, points: outline });
  });
  const lines = curves.flatMap((curve) => [
    svgElement("polyline", { ...pen(curve), points: points(curve, "estimate") }),
    ...points(curve, "estimate").map(([cx, cy]) =>
      svgElement("circle", { cx, cy, r: 2.5, fill: pen(curve).stroke }),
    ),
  ]);
  // An inner <svg> cuts off whatever runs out of the frame.
  const box = { x: 0, y: top - 3, width, height: bottom - top + 6 };
  const frame = svgElement("svg", { ...box, viewBox: Object.values(box) }, ...bands, ...lines);
  const picture = { viewBox: [0, 0, width, bottom + 40], role: "img", "aria-label": words.alt };
  const keys = curves.map((curve) => {
    const line = svgElement("path", { ...pen(curve), d: "M0 5h28" });
    const name = `${curve.analysis} (${curve.usable ? curve.method : words.unusable})`;
    return element("span", "", svgElement("svg", { width: 28, height: 10 }, line), name);
  });
  const { unit } = curves[0];
  const quantities = [...new Set(curves.map((curve) => curve.quantity))].join(" · ");
  return element(
    "figure",
    "",
    element("div", "y-title", unit ? `${quantities} (${unit})` : quantities),
    svgElement("svg", picture, ...axes, frame),
    element("p", "legend", ...keys),
    element("figcaption", "small", words.caption),
  );
}

/** The estimates at every return period, and the design values where they differ. */
function tabulateCurves(curves, words) {
  const columns = curves.flatMap((curve) => [
    { curve, values: curve.estimate, kind: words.estimate },
    ...(curve.design ? [{ curve, values: curve.design, kind: words.design }] : []),
  ]);
  const headings = columns.map(({ curve, kind }) => {
    const heading = element("th", "", curve.analysis);
    heading.append(element("small", "", curve.unit ? `${kind} (${curve.unit})` : kind));
    if (!curve.usable) heading.append(element("small", "critical", words.unusable));
    return heading;
  });
  const rows = periodsOf(curves).map((period) => {
    const cells = columns.map(({ curve, values }) => {
      const text = significant(values[curve.periods.indexOf(period)], curve.digits);
      return element("td", curve.usable ? "" : "unusable", text);
    });
    return element("tr", "", element("td", "", period.toLocaleString(language)), ...cells);
  });
  const head = element("thead", "", element("tr", "", element("th", "", words.period), ...headings));
  return element("table", "", head, element("tbody", "", ...rows));
}
