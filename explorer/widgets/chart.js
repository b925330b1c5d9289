// The browser's half of chart.py. Streamlit calls the default export whenever the data or the
// theme changes, so everything here must be safe to repeat. It is loaded below streets.js and
// zoom.js.

const KEPT_CLICKS = 12;
const SLIP = 4; // In pixels: a pointer that moves further is dragged.
const FINGER = 24; // Two taps within so many pixels are meant for one spot.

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
  const reset = { name: "Reset axes", icon: Plotly.Icons.home, click: (plot) => zoomOut(Plotly, plot) };
  return [
    [download("png", Plotly.Icons.camera, 3), download("svg", Plotly.Icons.disk, 1)],
    ["zoom2d", "pan2d", reset, fullScreen],
  ];
}

async function draw(plot, data) {
  const Plotly = await loadPlotly(data.library);
  const json = inPageColours(data.figure, plot, data.dark);
  if (!plot.isConnected) return;
  plot.classList.toggle("mpdptw-dark", json !== data.figure);
  if (json === plot.drawn) return pave(Plotly, plot);
  const figure = JSON.parse(json);
  if (plot.tiles?.length) figure.layout.images = structuredClone(plot.tiles);
  keepZoom(plot, figure.layout);
  const first = plot.drawn === undefined;
  plot.drawn = json;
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
  if (first) {
    plot.resizer = new ResizeObserver(() => plot.clientWidth && Plotly.Plots.resize(plot));
    plot.resizer.observe(plot);
    reportClicks(Plotly, plot);
    plot.on("plotly_doubleclick", () => zoomOut(Plotly, plot));
    plot.on("plotly_relayout", (changes) => noteZoom(plot, changes));
    plot.on("plotly_relayout", () => pave(Plotly, plot));
  }
  await pave(Plotly, plot);
}

// Plotly's own click is about the last hover. That may be of the point before, since it works out
// one hover in 50 ms, or of none, after a redraw. So it is made to hover afresh.
function pointUnder(Plotly, plot, { target, clientX, clientY }) {
  let point;
  const note = ({ points }) => ([point] = points);
  Plotly.Fx.unhover(plot); // This also ends the wait for the next hover.
  plot.on("plotly_hover", note);
  target.dispatchEvent(new MouseEvent("mousemove", { clientX, clientY }));
  plot.removeListener("plotly_hover", note);
  return point;
}

function reportClicks(Plotly, plot) {
  let [clicks, pressed] = [[], undefined];
  const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
  const press = (down) => {
    // To Plotly, any two quick clicks are a double click, which zooms out.
    const reach = down.pointerType === "touch" ? FINGER : SLIP;
    if (pressed && apart(pressed, down) > reach) plot._mouseDownTime = 0;
    pressed = down;
    const point = down.button === 0 && plot.component.data.clickable && pointUnder(Plotly, plot, down);
    if (!point) return;
    const what = point.data.meta?.cell ? [point.y, point.x] : point.customdata;
    const release = (up) => {
      if (pressed !== down || apart(down, up) > SLIP || what === undefined) return;
      clicks = [...clicks, [performance.timeOrigin + performance.now(), what]].slice(-KEPT_CLICKS);
      plot.component.setStateValue("picked", clicks);
    };
    document.addEventListener("pointerup", release, { once: true, capture: true });
  };
  plot.addEventListener("pointerdown", press, true);
}

function show(plot, data) {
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
    plot.setAttribute("role", "figure");
  }
  plot.component = component;
  plot.setAttribute("aria-label", data.description);
  plot.style.height = data.height;
  show(plot, data);

  // The next step is drawn while the server works out the rest of it.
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
