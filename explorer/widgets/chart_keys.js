// Lets the keyboard pick whatever can be clicked in a chart. The arrow keys or a typed number move
// a ring from point to point, and Enter picks the one in the ring.

const KEYS_HELP = "Choose a point with the arrow keys or by typing its number, and pick it with Enter.";
const TYPING_MS = 1500; // After this pause, a digit begins a new number.
const MOVES = { ArrowDown: [1, 0], ArrowUp: [-1, 0], ArrowRight: [0, 1], ArrowLeft: [0, -1] };

const numbersIn = (text) => (String(text).match(/\d+/g) ?? []).map(Number);
const entry = (value, k) => (Array.isArray(value) ? value[k] : value);
const byNumbers = new Intl.Collator("en", { numeric: true }).compare;

function plainText(html) {
  const spaced = String(html).replace(/<br>/g, "\n");
  return new DOMParser().parseFromString(spaced, "text/html").body.textContent.trim();
}

// A point is what its click reports, its tooltip, and its place on the axes of its trace.
function pointsOfTrace(trace) {
  if (trace.meta?.cell)
    return trace.z.flatMap((row, y) =>
      row.map((_, x) => ({ what: [y, x], text: trace.hovertext?.[y][x], trace, x, y })),
    );
  if (!trace.customdata || trace.hoverinfo === "skip") return [];
  const points = [...trace.customdata].map((what, k) => {
    const [x, y] = [trace.x[k], trace.y[k]];
    const text = entry(trace.hovertext, k);
    if (trace.type !== "bar") return { what, text, trace, x, y };
    const middle = (entry(trace.base, k) ?? 0) + (trace.orientation === "h" ? x : y) / 2;
    return { what, text, trace, ...(trace.orientation === "h" ? { x: middle, y } : { x, y: middle }) };
  });
  return points.filter(({ what, x }) => what !== null && what !== undefined && x !== null);
}

// Many points may report the same thing, as those of a line do. A marker stands for them, or else
// the middle one.
function pickablePoints(plot) {
  if (plot.pickable?.of === plot.drawn) return plot.pickable.points;
  const all = plot.data.flatMap(pointsOfTrace);
  let points = all;
  if (!all[0]?.trace.meta?.cell) {
    const groups = Map.groupBy(all, ({ what }) => JSON.stringify(what));
    points = [...groups.values()].map(
      (same) => same.find(({ trace }) => trace.mode?.includes("markers")) ?? same[same.length >> 1],
    );
    // Stops and other numbered things come first, in their order.
    const rank = ({ what }) => (typeof what === "number" && what >= 0 ? 0 : 1);
    points.sort((a, b) => rank(a) - rank(b) || byNumbers(String(a.what), String(b.what)));
  }
  plot.pickable = { of: plot.drawn, points };
  return points;
}

const nameOf = ({ what, text }) => (text ? plainText(text) : [what].flat().join(", "));

// The typed numbers are those that the reader sees in the tooltip. "Pickup 2" wins over "Route 2".
function pointNumbered(points, typed) {
  const wanted = numbersIn(typed);
  const begins = (numbers) => wanted.every((number, k) => numbers[k] === number);
  const named = points.filter(({ what, text }) => begins(numbersIn(text ?? what)));
  const reportsIt = ({ what }) => begins([what].flat());
  return named.find(reportsIt) ?? named[0] ?? points.find(reportsIt);
}

function pointBeside(points, point, [down, right]) {
  if (!point) return points[0];
  const columns = point.trace.meta?.cell ? point.trace.z[0].length : 1;
  return points.at((points.indexOf(point) + down * columns + right) % points.length);
}

function ringedPoint(plot) {
  return plot.ringed && pickablePoints(plot).find(({ what }) => JSON.stringify(what) === plot.ringed);
}

function placeRing(plot) {
  if (!plot.ring) return;
  const point = ringedPoint(plot);
  plot.ring.hidden = !point;
  if (!point) return;
  const axis = (letter) => `${letter}axis${point.trace[`${letter}axis`]?.slice(1) ?? ""}`;
  const [left, top] = ["x", "y"].map((letter) => pixelOf(plot, axis(letter), point[letter]));
  // A ring in the wrong place would mislead. The caption still names the point.
  plot.ring.hidden = Number.isNaN(left + top);
  Object.assign(plot.ring.style, { left: `${left}px`, top: `${top}px` });
}

function pickByKeyboard(plot, pick) {
  const add = (className) => Object.assign(plot.appendChild(document.createElement("div")), { className });
  plot.ring = Object.assign(add("mpdptw-ring"), { hidden: true });
  const caption = add("mpdptw-ring-caption");
  caption.setAttribute("aria-live", "polite");
  let [typed, typedAt] = ["", 0];

  function ring(point, text = point ? nameOf(point) : "") {
    plot.ringed = point && JSON.stringify(point.what);
    caption.textContent = text;
    placeRing(plot);
  }

  function press(event) {
    const { key } = event;
    const isModified = event.altKey || event.ctrlKey || event.metaKey;
    if (event.target !== plot || isModified || !plot.component.data.clickable) return;
    const [points, point] = [pickablePoints(plot), ringedPoint(plot)];
    const isTyping = event.timeStamp - typedAt < TYPING_MS && typed;
    const isPartOfNumber = /^\d$/.test(key) || (isTyping && /^[, ]$/.test(key));
    typed = isPartOfNumber ? (isTyping || "") + key : "";
    typedAt = event.timeStamp;
    if (isPartOfNumber) {
      const found = pointNumbered(points, typed);
      ring(found, found ? undefined : `Nothing here has the number ${typed}.`);
    } else if (key in MOVES && (point || MOVES[key][0])) {
      // Without a ring, Left and Right are left to the stepper.
      ring(pointBeside(points, point, MOVES[key]));
    } else if (key === "Enter" && point) {
      pick(point.what);
      ring(point, `Picked: ${nameOf(point)}`);
    } else if (key === "Escape") ring(undefined);
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  plot.addEventListener("keydown", press);
  plot.addEventListener("focus", () => {
    if (!plot.matches(":focus-visible") || !plot.component.data.clickable) return;
    const [first] = pickablePoints(plot);
    if (first) ring(first, `${KEYS_HELP}\n${nameOf(first).split("\n")[0]}`);
  });
  for (const type of ["blur", "pointerdown"]) plot.addEventListener(type, () => ring(undefined), true);
  plot.on("plotly_afterplot", () => placeRing(plot));
}
