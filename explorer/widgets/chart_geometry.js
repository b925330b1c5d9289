// Where Plotly has drawn the axes of a chart, in pixels.
//
// Plotly widens the margins for legends and labels, and has no public way to ask by how much. This
// is the only file that reads its private layout. Each function also works if that is missing.

// The margins as they are drawn, or else as the figure asks for them.
function marginsOf(plot, layout = plot.layout) {
  const { l = 0, r = 0, t = 0, b = 0 } = plot._fullLayout?._size ?? layout?.margin ?? {};
  return { l, r, t, b };
}

// The length of an x axis, which has a name such as "xaxis2".
function widthOf(plot, name) {
  const { l, r } = marginsOf(plot);
  const [from, to] = plot.layout[name].domain ?? [0, 1];
  return plot._fullLayout?.[name]?._length ?? (plot.clientWidth - l - r) * (to - from);
}

// The distance of a value on an axis from the chart's left or top edge, or NaN if it is unknown.
function pixelOf(plot, name, value) {
  const axis = plot._fullLayout?.[name];
  return axis?._offset + axis?.d2p?.(value);
}
