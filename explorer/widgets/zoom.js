// A visitor's zoom: kept while a chart shows the same ground, and undone to the figure of now.

const axesOf = (layout) => Object.keys(layout).filter((name) => /^[xy]axis\d*$/.test(name));

// Plotly keeps a zoom while `uirevision` stays, but not on an axis that it has stretched to scale.
function keepZoom(plot, layout) {
  const ground = JSON.stringify([layout.uirevision, axesOf(layout).map((a) => layout[a].range)]);
  if (!layout.uirevision || ground !== plot.ground) plot.zoomed = new Set();
  plot.ground = ground;
  for (const axis of plot.zoomed) layout[axis] = { ...layout[axis], range: plot.layout[axis].range };
}

function noteZoom(plot, changes) {
  for (const [axis, what] of Object.keys(changes).map((key) => key.split(".")))
    if (what === "range[0]") plot.zoomed.add(axis);
    else if (what === "range" || what === "autorange") plot.zoomed.delete(axis);
}

// Plotly's own reset goes back to the first figure that the chart ever showed.
function zoomOut(Plotly, plot) {
  const { layout } = JSON.parse(plot.drawn);
  const changes = axesOf(plot.layout).map((axis) => {
    const { range, autorange = true } = layout[axis] ?? {};
    return range ? [`${axis}.range`, range] : [`${axis}.autorange`, autorange];
  });
  return Plotly.relayout(plot, Object.fromEntries(changes));
}
