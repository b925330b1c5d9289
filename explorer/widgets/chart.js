// The browser's half of chart.py. Streamlit calls the default export whenever the data or the
// theme changes, so everything here must be safe to repeat. It is loaded below the other
// scripts that chart.py lists.

const MAX_CLICKS = 12;
const DRAG_PIXELS = 4; // A pointer that moves further than this is dragging, not clicking.
const TAP_PIXELS = 24; // Two taps within this distance are meant for the same spot.

function loadPlotly(address) {
  window.mpdptwPlotly ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = address;
    script.onload = () => resolve(window.Plotly);
    script.onerror = () => {
      window.mpdptwPlotly = undefined;
      reject(new Error(`Could not load ${address}`));
    };
    document.head.append(script);
  });
  return window.mpdptwPlotly;
}

function inPageColours(json, plot, dark) {
  const background = getComputedStyle(plot).getPropertyValue("--st-background-color");
  if (background.trim().toLowerCase() !== dark.background) return json;
  return json.replace(/#[0-9a-f]{6}/g, (colour) => dark.colours[colour] ?? colour);
}

function toolbar(Plotly, fileName) {
  const download = (format, icon, scale) => ({
    name: `Download as ${format.toUpperCase()}`,
    icon,
    click: (plot) =>
      Plotly.downloadImage(withCredit(plot), {
        format,
        filename: fileName(),
        scale,
        width: plot.clientWidth,
        height: plot.clientHeight,
      }),
  });
  const fullScreen = {
    name: "Full screen",
    icon: Plotly.Icons.autoscale,
    click: (plot) =>
      document.fullscreenElement ? document.exitFullscreen() : plot.requestFullscreen(),
  };
  const reset = {
    name: "Reset axes",
    icon: Plotly.Icons.home,
    click: (plot) => zoomOut(Plotly, plot).then(() => letPageScroll(Plotly, plot)),
  };
  return [
    [download("png", Plotly.Icons.camera, 3), download("svg", Plotly.Icons.disk, 1)],
    ["zoom2d", "pan2d", reset, fullScreen],
  ];
}

function letPageScroll(Plotly, plot) {
  if (TOUCH.matches && plot.layout.dragmode) Plotly.relayout(plot, { dragmode: false });
}

async function draw(plot, data) {
  const Plotly = await loadPlotly(data.library);
  const json = inPageColours(data.figure, plot, data.dark);
  if (!plot.isConnected) return;
  plot.classList.toggle("mpdptw-dark", json !== data.figure);
  const screen = [data.large, NARROW.matches && plot.clientWidth].join();
  if (json === plot.drawn && screen === plot.screen) return updateTiles(Plotly, plot);
  const first = plot.drawn === undefined;
  [plot.drawn, plot.screen] = [json, screen];
  const figure = adapt(JSON.parse(json), data.large);
  const asGiven = NARROW.matches ? structuredClone(figure.layout) : {};
  plot.classList.toggle("mpdptw-to-scale", Boolean(figure.layout.yaxis?.scaleanchor));
  if (fitHeight(plot, asGiven) && !first) await Plotly.Plots.resize(plot);
  if (plot.tiles?.length) figure.layout.images = structuredClone(plot.tiles);
  keepZoom(plot, figure.layout);
  // Given a new object each time, Plotly would take it for a new configuration, and start afresh.
  plot.configuration ??= {
    displaylogo: false,
    showTips: false,
    doubleClick: false,
    modeBarButtons: toolbar(Plotly, () => plot.component.data.fileName),
  };
  if (plot.hasFrames) await Plotly.animate(plot, [null], { mode: "immediate" }).catch(() => {});
  plot.hasFrames = figure.frames !== undefined;
  await Plotly.react(plot, { ...figure, config: plot.configuration });
  if (fitHeight(plot, asGiven)) await Plotly.Plots.resize(plot);
  if (first) {
    plot.resizer = new ResizeObserver(() => {
      if (!plot.clientWidth) return;
      Plotly.Plots.resize(plot);
      if (NARROW.matches || plot.fitted !== undefined) show(plot, plot.shown);
    });
    plot.resizer.observe(plot);
    const pick = reporter(plot);
    reportClicks(Plotly, plot, pick);
    pickByKeyboard(plot, pick);
    plot.on("plotly_doubleclick", () => zoomOut(Plotly, plot));
    plot.on("plotly_relayout", (changes) => noteZoom(plot, changes));
    plot.on("plotly_relayout", (changes) => "xaxis.range[0]" in changes && letPageScroll(Plotly, plot));
    plot.on("plotly_relayout", () => updateTiles(Plotly, plot));
  }
  await updateTiles(Plotly, plot);
}

// Plotly's own click event reports the last hovered point. That may be the previous point, since
// Plotly computes one hover per 50 ms, or no point, after a redraw. So a new hover is forced here.
function pointUnder(Plotly, plot, { target, clientX, clientY }) {
  let point;
  const note = ({ points }) => ([point] = points);
  Plotly.Fx?.unhover?.(plot); // This also ends the wait for the next hover.
  plot.on("plotly_hover", note);
  target.dispatchEvent(new MouseEvent("mousemove", { clientX, clientY }));
  plot.removeListener("plotly_hover", note);
  return point;
}

// Returns the function that tells the server what was picked.
function reporter(plot) {
  let clicks = [];
  return (what) => {
    clicks = [...clicks, [performance.timeOrigin + performance.now(), what]].slice(-MAX_CLICKS);
    plot.component.setStateValue("picked", clicks);
  };
}

function reportClicks(Plotly, plot, pick) {
  let pressed;
  const distance = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
  const press = (down) => {
    // The two private fields of Plotly below are only written, so a release may drop them.
    // To Plotly, any two quick clicks are a double click, which zooms out.
    const reach = down.pointerType === "touch" ? TAP_PIXELS : DRAG_PIXELS;
    if (pressed && distance(pressed, down) > reach) plot._mouseDownTime = 0;
    pressed = down;
    plot._dragging = false; // After a cancelled touch, Plotly would find no point ever again.
    const point = down.button === 0 && plot.component.data.clickable && pointUnder(Plotly, plot, down);
    if (!point) return;
    const what = point.data.meta?.cell ? [point.y, point.x] : point.customdata;
    const release = (up) => {
      const slip = down.pointerType === "touch" ? TAP_PIXELS / 2 : DRAG_PIXELS;
      if (pressed === down && distance(down, up) <= slip && what !== undefined) pick(what);
    };
    document.addEventListener("pointerup", release, { once: true, capture: true });
  };
  plot.addEventListener("pointerdown", press, true);
}

function show(plot, data) {
  plot.shown = data;
  plot.setAttribute("aria-busy", "true");
  const drawing = Promise.resolve(plot.drawing)
    .catch(() => {})
    .then(() => plot.drawing === drawing && draw(plot, data))
    .finally(() => {
      if (plot.drawing === drawing) plot.setAttribute("aria-busy", "false");
    });
  plot.drawing = drawing;
}

export default function (component) {
  const { parentElement, data } = component;
  let plot = parentElement.querySelector(".mpdptw-chart");
  if (!plot) {
    plot = parentElement.appendChild(document.createElement("div"));
    plot.className = "mpdptw-chart";
  }
  // A screen reader passes the arrow keys on only to an application.
  plot.setAttribute("role", data.clickable ? "application" : "figure");
  if (data.clickable) plot.tabIndex = 0;
  else plot.removeAttribute("tabindex");
  plot.component = component;
  plot.setAttribute("aria-label", data.description);
  plot.style.height = `var(--fitted-height, ${data.height})`;
  show(plot, data);

  // Draw the next step's figure at once, while the server computes the rest of that step.
  plot.lookAhead ??= ({ target }) => {
    const now = plot.component.data;
    const [button, figure] = now.upcoming ?? [];
    if (button && target.closest(button)) setTimeout(() => show(plot, { ...now, figure }));
  };
  document.addEventListener("click", plot.lookAhead);
  return () => {
    document.removeEventListener("click", plot.lookAhead);
    plot.resizer?.disconnect();
    if (plot.drawn !== undefined) window.Plotly.purge(plot);
    plot.remove();
  };
}
