// A map on a canvas, which pans and zooms by mouse, touch and keyboard. It needs no other script.
// Positions are in Web Mercator, where the world is a unit square with y running south.

/**
 * Takes over the element that the macro `canvas` of map.html writes.
 *
 * A place has `at` ([x, y]), a `standing`, a `group` that is empty for a station, a `title` and a
 * `label`. `onPick(place)` is called when one is chosen, and with null for a click beside them all.
 * Returns `show(places)`, which replaces the places and frames them, and `select(place)`.
 */
function createMap(root, onPick) {
  const TILE = 256;
  const MOST_LABELS = 60;
  const MOST_MARKS_IN_MOTION = 1000;
  const REST_MILLISECONDS = 120;
  const MOST_TILES_KEPT = 400;
  // From the bottom up, so that nothing hides a station in trouble.
  const STANDINGS = ["not_fitted", "clear", "caution", "critical", "failed"];
  const canvas = root.querySelector("canvas");
  const scaleBar = root.querySelector(".scale");
  const context = canvas.getContext("2d");
  const area = JSON.parse(root.dataset.background);
  const paths = Object.entries(area.paths).map(([name, path]) => [name, new Path2D(path)]);
  const style = getComputedStyle(root);
  const colour = (name) => style.getPropertyValue(`--${name}`);
  const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
  const deepest = TILE * 2 ** Math.max(area.tiles?.maxZoom ?? 0, 13);
  const copy = document.createElement("canvas");
  const tiles = new Map();
  const stamps = new Map();
  const pointers = new Map();
  // The middle of the view, and the width of the world in pixels.
  const view = { x: 0.5, y: 0.5, scale: TILE };
  let width = 0;
  let height = 0;
  let places = [];
  let selected = null;
  let isFramed = true;
  let isDrawDue = false;
  let dragged = 0;
  // The view of which `copy` holds a picture, if it holds one.
  let still = null;
  let restTimer;

  const screenX = (x) => width / 2 + (x - view.x) * view.scale;
  const screenY = (y) => height / 2 + (y - view.y) * view.scale;

  // Moving the view.

  /** Keeps the view within the outlines, or with tiles within the world, and draws it. */
  function settle() {
    const { left, top, side } = area.tiles ? { left: -0.5, top: -1, side: 3 } : area;
    view.scale = clamp(view.scale, Math.min(width, height) / side, deepest);
    const within = (middle, start, length, pixels) => {
      const half = Math.min(pixels / view.scale, length) / 2;
      return clamp(middle, start + half, start + length - half);
    };
    view.x = within(view.x, left, side, width);
    view.y = clamp(within(view.y, top, side, height), 0, 1);
    root.dataset.view = [view.x, view.y, view.scale].join(" ");
    requestDraw();
  }

  function pan(right, down) {
    isFramed = false;
    view.x -= right / view.scale;
    view.y -= down / view.scale;
    settle();
  }

  /** Zooms about a point of the canvas, which stays where it is. */
  function zoom(factor, x = width / 2, y = height / 2) {
    const widest = area.tiles ? Math.min(width, height) : Math.max(width, height) / area.side;
    const scale = clamp(view.scale * factor, Math.min(widest, view.scale), deepest);
    const growth = scale / view.scale;
    view.scale = scale;
    pan((width / 2 - x) * (growth - 1), (height / 2 - y) * (growth - 1));
  }

  function frame() {
    isFramed = true;
    if (!places.length || !width) return settle();
    const span = (axis) => {
      const sorted = Float64Array.from(places, (place) => place.at[axis]).sort();
      return [sorted[0], sorted.at(-1)];
    };
    const [[left, right], [top, bottom]] = [span(0), span(1)];
    // A lone place is shown with a few hundred kilometres around it.
    const least = right > left || bottom > top ? 0.001 : 0.012;
    view.x = (left + right) / 2;
    view.y = (top + bottom) / 2;
    view.scale =
      0.86 * Math.min(width / Math.max(right - left, least), height / Math.max(bottom - top, least));
    settle();
  }

  // Drawing.

  function requestDraw() {
    if (isDrawDue) return;
    isDrawDue = true;
    requestAnimationFrame(() => {
      isDrawDue = false;
      if (!width || !height) return;
      context.setTransform(canvas.width / width, 0, 0, canvas.height / height, 0, 0);
      context.clearRect(0, 0, width, height);
      drawScale();
      clearTimeout(restTimer);
      if (still) {
        drawStill();
        restTimer = setTimeout(redraw, REST_MILLISECONDS);
        return;
      }
      drawOutlines();
      if (area.tiles) drawTiles();
      const marks = inView();
      drawPlaces(marks);
      if (marks.length > MOST_MARKS_IN_MOTION) keepStill();
    });
  }

  /** Draws everything afresh, where `requestDraw` may only move the last picture. */
  function redraw() {
    still = null;
    requestDraw();
  }

  /** A crowded map is moved as one picture, and drawn again when it comes to rest. */
  function keepStill() {
    copy.width = canvas.width;
    copy.height = canvas.height;
    copy.getContext("2d").drawImage(canvas, 0, 0);
    still = { ...view };
  }

  function drawStill() {
    const [across, down] = [width, height].map((length) => (length * view.scale) / still.scale);
    context.drawImage(copy, screenX(still.x) - across / 2, screenY(still.y) - down / 2, across, down);
  }

  function drawOutlines() {
    const unit = (area.side * view.scale) / area.grid;
    context.save();
    context.translate(screenX(area.left), screenY(area.top));
    context.scale(unit, unit);
    context.beginPath();
    context.rect(0, 0, area.grid, area.grid);
    context.clip();
    context.lineJoin = "bevel";
    context.lineWidth = 1 / unit;
    for (const [name, path] of paths) {
      context.fillStyle = context.strokeStyle = colour(name);
      // Over water, the data have only fragments of rivers and of the borders of states.
      const isInland = name === "rivers" || name === "states";
      context.globalCompositeOperation = isInland ? "source-atop" : "source-over";
      if (name === "land") context.fill(path, "evenodd");
      else context.stroke(path);
    }
    context.globalCompositeOperation = "destination-over";
    context.fillStyle = colour("water");
    context.fill();
    context.restore();
  }

  /** The outlines show wherever a tile has not come. */
  function drawTiles() {
    const level = clamp(Math.round(Math.log2(view.scale / TILE)), 0, area.tiles.maxZoom);
    const count = 2 ** level;
    const index = (middle, pixels) => Math.floor((middle + pixels / view.scale) * count);
    const lastRow = Math.min(index(view.y, height / 2), count - 1);
    for (let row = Math.max(index(view.y, -height / 2), 0); row <= lastRow; row++) {
      for (let column = index(view.x, -width / 2); column <= index(view.x, width / 2); column++) {
        const image = tile(level, ((column % count) + count) % count, row);
        if (!image.complete || !image.naturalWidth) continue;
        const [left, right] = [column, column + 1].map((at) => Math.round(screenX(at / count)));
        const [top, bottom] = [row, row + 1].map((at) => Math.round(screenY(at / count)));
        context.drawImage(image, left, top, right - left, bottom - top);
      }
    }
  }

  function tile(z, x, y) {
    const url = area.tiles.url.replace(/{([zxy])}/g, (_, name) => ({ z, x, y })[name]);
    let image = tiles.get(url);
    if (!image) {
      image = new Image();
      image.addEventListener("load", redraw);
      image.src = url;
    }
    // The one that was used longest ago comes first, and is forgotten first.
    tiles.delete(url);
    tiles.set(url, image);
    if (tiles.size > MOST_TILES_KEPT) tiles.delete(tiles.keys().next().value);
    return image;
  }

  /** The places in view, each with its position on the canvas. */
  function inView() {
    return places
      .map((place) => ({ place, x: screenX(place.at[0]), y: screenY(place.at[1]) }))
      .filter(({ x, y }) => x > -8 && x < width + 8 && y > -8 && y < height + 8);
  }

  /** A place's mark as a small image, since copying one is much quicker than drawing it. */
  function stamp({ standing, group }, radius) {
    const key = `${standing} ${Boolean(group)} ${radius}`;
    if (stamps.has(key)) return stamps.get(key);
    const size = group ? radius + 2.5 : radius;
    const half = Math.ceil(size + 1);
    const image = document.createElement("canvas");
    image.width = image.height = Math.ceil(2 * half * devicePixelRatio);
    const pen = image.getContext("2d");
    pen.scale(image.width / (2 * half), image.width / (2 * half));
    pen.translate(half, half);
    if (group) {
      for (const [x, y] of [[0, -1], [1, 0], [0, 1], [-1, 0]]) pen.lineTo(x * size, y * size);
      pen.closePath();
    } else if (standing === "critical" || standing === "failed") {
      pen.rect(-0.9 * size, -0.9 * size, 1.8 * size, 1.8 * size);
    } else {
      pen.arc(0, 0, standing === "not_fitted" ? 0.75 * size : size, 0, 2 * Math.PI);
    }
    pen.fillStyle = colour(standing);
    pen.strokeStyle = "#fff";
    pen.lineWidth = radius / 5;
    pen.fill();
    pen.stroke();
    stamps.set(key, { image, half });
    return stamps.get(key);
  }

  function drawPlaces(marks) {
    const room = (width * height) / marks.length;
    const radius = room > 3000 ? 6 : room > 500 ? 4 : room > 60 ? 2.5 : 1.8;
    for (const { place, x, y } of marks) {
      const { image, half } = stamp(place, radius);
      context.drawImage(image, x - half, y - half, 2 * half, 2 * half);
    }
    if (marks.length <= MOST_LABELS) drawLabels(marks, radius + 5);
    if (selected?.at) {
      context.beginPath();
      context.arc(screenX(selected.at[0]), screenY(selected.at[1]), radius + 4, 0, 2 * Math.PI);
      context.strokeStyle = colour("ink");
      context.lineWidth = 2;
      context.stroke();
    }
  }

  /** Each value stands to the right of its mark or else to the left, if it covers nothing there. */
  function drawLabels(marks, gap) {
    context.font = `600 12px ${style.fontFamily}`;
    context.textBaseline = "middle";
    context.lineJoin = "round";
    context.lineWidth = 3;
    context.strokeStyle = "#fff";
    context.fillStyle = colour("ink");
    // A value half hidden by the card or a button could be read as a smaller one.
    const covers = [...root.children].filter((child) => child !== canvas && !child.hidden);
    const isCovered = (left, right, y) =>
      covers.some(
        (box) =>
          right > box.offsetLeft &&
          left < box.offsetLeft + box.offsetWidth &&
          y + 7 > box.offsetTop &&
          y - 7 < box.offsetTop + box.offsetHeight,
      );
    const taken = marks.map(({ x, y }) => ({ left: x - gap + 1, right: x + gap - 1, y }));
    for (const { place, x, y } of [...marks].reverse()) {
      // Beside marks that touch, nobody could tell whose value it is.
      const touches = (other) => other.place !== place && Math.hypot(other.x - x, other.y - y) < gap + 3;
      if (marks.some(touches)) continue;
      const length = context.measureText(place.label).width;
      const isFree = (left) =>
        left > 0 &&
        left + length < width &&
        !isCovered(left, left + length, y) &&
        taken.every((box) => Math.abs(box.y - y) > 13 || box.right < left || box.left > left + length + (left > x ? gap : 0));
      const left = [x + gap, x - gap - length].find(isFree);
      if (left === undefined) continue;
      taken.push({ left: left - gap, right: left + length + gap, y });
      context.strokeText(place.label, left, y);
      context.fillText(place.label, left, y);
    }
  }

  /** A bar of a round length, true at the middle of the view. */
  function drawScale() {
    const kilometres = 40075 / Math.cosh(2 * Math.PI * (0.5 - view.y)) / view.scale;
    const power = 10 ** Math.floor(Math.log10(100 * kilometres));
    const length = power * [5, 2, 1].find((step) => step * power <= 100 * kilometres);
    scaleBar.style.width = `${length / kilometres}px`;
    scaleBar.textContent = `${length.toLocaleString(document.documentElement.lang)} km`;
  }

  // Mouse, touch and keyboard.

  /** The places within `reach` pixels of a point, the nearest first. */
  function near(x, y, reach) {
    return inView()
      .map((mark) => ({ place: mark.place, distance: Math.hypot(mark.x - x, mark.y - y) }))
      .filter(({ distance }) => distance <= reach)
      .sort((a, b) => a.distance - b.distance);
  }

  /** Of places that lie on one another, each click takes the next. */
  function pick(x, y, reach) {
    const found = near(x, y, reach);
    const pile = found.filter(({ distance }) => distance < found[0].distance + 3);
    const next = pile.findIndex(({ place }) => place === selected) + 1;
    onPick(pile.length ? pile[next % pile.length].place : null);
  }

  /** The middle of the pointers that are down, and how far apart they are. */
  function grip() {
    const [a, b = a] = pointers.values();
    return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, spread: Math.hypot(a.x - b.x, a.y - b.y) };
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    dragged = pointers.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) {
      const [found] = near(event.offsetX, event.offsetY, 10);
      canvas.title = found?.place.title ?? "";
      canvas.style.cursor = found ? "pointer" : "";
      return;
    }
    const before = grip();
    pointers.set(event.pointerId, { x: event.offsetX, y: event.offsetY });
    const after = grip();
    dragged += Math.hypot(after.x - before.x, after.y - before.y);
    pan(after.x - before.x, after.y - before.y);
    if (before.spread && after.spread) zoom(after.spread / before.spread, after.x, after.y);
  });
  canvas.addEventListener("pointerup", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("click", (event) => {
    if (dragged < 8) pick(event.offsetX, event.offsetY, event.pointerType === "mouse" ? 10 : 20);
  });
  canvas.addEventListener("dblclick", (event) => zoom(2, event.offsetX, event.offsetY));
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      // A pinch on a touchpad comes as a slow wheel with the control key down.
      const doublings = clamp(-pixels / (event.ctrlKey ? 70 : 250), -1, 1);
      zoom(2 ** doublings, event.offsetX, event.offsetY);
    },
    { passive: false },
  );

  const actions = {
    ArrowLeft: () => pan(80, 0),
    ArrowRight: () => pan(-80, 0),
    ArrowUp: () => pan(0, 80),
    ArrowDown: () => pan(0, -80),
    "+": () => zoom(2),
    "=": () => zoom(2),
    "-": () => zoom(0.5),
    Home: frame,
    Enter: () => pick(width / 2, height / 2, Infinity),
    Escape: () => onPick(null),
  };
  canvas.addEventListener("keydown", (event) => {
    if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
  });
  for (const button of root.querySelectorAll("button[data-key]")) {
    button.addEventListener("click", actions[button.dataset.key]);
  }

  new ResizeObserver(() => {
    width = canvas.clientWidth;
    height = canvas.clientHeight;
    if (!width || !height) return;
    canvas.width = Math.round(width * devicePixelRatio);
    canvas.height = Math.round(height * devicePixelRatio);
    still = null;
    if (isFramed) frame();
    else settle();
  }).observe(canvas);
  document.fonts.load(`600 12px ${style.fontFamily}`).then(redraw);

  return {
    show(shown) {
      const layer = (place) => STANDINGS.indexOf(place.standing) + (place.group ? 10 : 0);
      places = shown.filter((place) => place.at).sort((a, b) => layer(a) - layer(b));
      still = null;
      if (width) frame();
    },
    /** Rings a place, and brings it into view, clear of a `cover` in the lower left corner. */
    select(place, cover = { offsetWidth: 0, offsetHeight: 0 }) {
      selected = place;
      still = null;
      const mark = inView().find((own) => own.place === place);
      const free = height - cover.offsetHeight;
      const isSeen = mark && (mark.y < free - 20 || mark.x > cover.offsetWidth + 20);
      if (place?.at && !isSeen) {
        pan(width / 2 - screenX(place.at[0]), free / 2 - screenY(place.at[1]));
      }
      requestDraw();
    },
  };
}
