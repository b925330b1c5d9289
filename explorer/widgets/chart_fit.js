// Adapts a figure to its screen: large type, a narrow window, and a finger as the pointer.

const NARROW = matchMedia("(max-width: 900px)"); // As in phone.css.
const TOUCH = matchMedia("(pointer: coarse)");
const LARGE_TYPE = 1.25; // As in layout.css.
const NARROW_TYPE = 0.85; // Labels are placed for a projector, and would collide at its size.
const MIN_TYPE_PIXELS = 12;
const MIN_MAP_PIXELS = 200;

function scaleType(part, factor) {
  if (Array.isArray(part) && typeof part[0] !== "object") return;
  const scaled = (size) => Math.max(Math.min(size, MIN_TYPE_PIXELS), size * factor);
  for (const [name, value] of Object.entries(part)) {
    if (!value || typeof value !== "object") continue;
    if (!name.endsWith("font")) scaleType(value, factor);
    else if (value.size) value.size = Array.isArray(value.size) ? value.size.map(scaled) : scaled(value.size);
  }
}

// A figure may give another arrangement of its subplots for a narrow window, as
// `meta.narrow.layout`, and its height as a multiple of its width, as `meta.narrow.aspect`.
function adapt(figure, large) {
  const { layout } = figure;
  const narrow = NARROW.matches ? layout.meta?.narrow?.layout : undefined;
  for (const [name, value] of Object.entries(narrow ?? {}))
    layout[name] = Array.isArray(value) ? value : { ...layout[name], ...value };
  const factor = (large ? LARGE_TYPE : 1) * (NARROW.matches ? NARROW_TYPE : 1);
  if (factor !== 1) scaleType(figure, factor);
  if (factor > 1) for (const side of "lrtb") if (layout.margin?.[side]) layout.margin[side] *= factor;
  // A drag must scroll the page. The toolbar still offers to zoom.
  if (TOUCH.matches) layout.dragmode = false;
  return figure;
}

// In a narrow window, a figure that is drawn to scale gets only the height that it can fill.
// Its margins are known only once it is drawn, since they depend on the lines of its legend.
function fittedHeight(plot, layout) {
  if (!NARROW.matches) return undefined;
  const { clientWidth } = plot;
  if (layout.meta?.narrow?.aspect) return Math.min(clientWidth, 480) * layout.meta.narrow.aspect;
  const [across, up] = [layout.xaxis?.range, layout.yaxis?.range];
  if (!layout.yaxis?.scaleanchor || layout.xaxis2 || !across || !up) return undefined;
  const { l, r, t, b } = marginsOf(plot, layout);
  const aspect = Math.abs((up[1] - up[0]) / (across[1] - across[0]));
  const height = Math.max(MIN_MAP_PIXELS, (clientWidth - l - r) * aspect) + t + b;
  return Math.min(height, 1.3 * clientWidth, 600);
}

// Returns whether the height has changed.
function fitHeight(plot, layout) {
  const [before, height] = [plot.fitted, fittedHeight(plot, layout)];
  if (height === before || Math.abs(height - before) < 12) return false;
  plot.fitted = height;
  if (height === undefined) plot.style.removeProperty("--fitted-height");
  else plot.style.setProperty("--fitted-height", `${Math.round(height)}px`);
  return true;
}
