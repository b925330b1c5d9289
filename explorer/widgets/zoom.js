// Keeps a visitor's zoom while a chart shows the same area, and resets it to the current figure.
//
// The `meta` of a map has the ranges of the `whole` map. If the map is about a few stops, such as a
// route or the witness of a cut, it also has their ranges as `focus`, and may open zoomed to them.

const axesOf = (layout) => Object.keys(layout).filter((name) => /^[xy]axis\d*$/.test(name));

function isInView(plot, ranges) {
  const shown = [plot.layout.xaxis.range, plot.layout.yaxis.range];
  return ranges.every(([low, high], k) => {
    const slack = 1e-6 * (shown[k][1] - shown[k][0]);
    return shown[k][0] - slack <= low && high <= shown[k][1] + slack;
  });
}

// Plotly keeps a zoom while `uirevision` stays, but not on an axis that it has stretched to scale.
// When the focus of a map moves, the visitor's zoom is kept only if it shows all of the new focus.
function keepZoom(plot, layout) {
  const { whole, focus } = layout.meta ?? {};
  const extent = JSON.stringify([layout.uirevision, axesOf(layout).map((a) => layout[a].range)]);
  const isSameMap = whole && String(whole) === String(plot.layout?.meta?.whole);
  const isSameArea = layout.uirevision && extent === plot.extent;
  if (!isSameArea && !(isSameMap && isInView(plot, focus ?? whole))) plot.zoomed = new Set();
  plot.extent = extent;
  for (const axis of plot.zoomed) layout[axis] = { ...layout[axis], range: plot.layout[axis].range };
  showZoomButton(plot, layout);
}

function noteZoom(plot, changes) {
  for (const [axis, what] of Object.keys(changes).map((key) => key.split(".")))
    if (what === "range[0]") plot.zoomed.add(axis);
    else if (what === "range" || what === "autorange") plot.zoomed.delete(axis);
  showZoomButton(plot, plot.layout);
}

// A map that is at its focus zooms out to the whole map. Any other chart returns to its own ranges.
function zoomOut(Plotly, plot) {
  const isAtFocus = plot.layout.meta?.isZoomed && plot.zoomed.size === 0;
  return isAtFocus ? showWholeMap(Plotly, plot) : resetAxes(Plotly, plot);
}

// Setting each end of a range is what a drag does, so this counts as the visitor's own zoom.
function showWholeMap(Plotly, plot) {
  const [[left, right], [bottom, top]] = plot.layout.meta.whole;
  return Plotly.relayout(plot, {
    ...{ "xaxis.range[0]": left, "xaxis.range[1]": right },
    ...{ "yaxis.range[0]": bottom, "yaxis.range[1]": top },
  });
}

// Plotly's own reset goes back to the first figure that the chart ever showed.
function resetAxes(Plotly, plot) {
  const { layout } = JSON.parse(plot.drawn);
  const changes = axesOf(plot.layout).map((axis) => {
    const { range, autorange = true } = layout[axis] ?? {};
    return range ? [`${axis}.range`, range] : [`${axis}.autorange`, autorange];
  });
  return Plotly.relayout(plot, Object.fromEntries(changes));
}

// The keyboard can move its ring to a stop that a zoomed map does not show.
function showRingedPoint({ currentTarget: plot }) {
  const point = plot.layout.meta?.isZoomed && ringedPoint(plot);
  if (point && !isInView(plot, [point.x, point.y].map((z) => [z, z]))) showWholeMap(window.Plotly, plot);
}

// A zoomed map has a button below it, since a phone has no double click and hides the toolbar.
function showZoomButton(plot, layout) {
  let button = plot.querySelector(".mpdptw-zoom");
  if (!layout.meta?.isZoomed) return button?.remove();
  if (!button) {
    button = plot.appendChild(document.createElement("button"));
    button.className = "mpdptw-zoom";
    button.type = "button";
    button.style.cssText = `position: absolute; z-index: 1; right: 0; height: 28px; padding: 0 0.6rem;
      font-size: 15px; line-height: 1; color: inherit; background: var(--st-background-color);
      border: 1px solid color-mix(in srgb, currentColor 40%, transparent); border-radius: 0.4rem`;
    button.onclick = () => zoomOut(window.Plotly, plot);
    plot.addEventListener("keyup", showRingedPoint);
  }
  button.style.bottom = `${layout.margin.b - 30}px`;
  button.textContent = plot.zoomed.size === 0 ? "Whole map" : "Back to focus";
}
