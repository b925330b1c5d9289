// Draws each figure of a handout once it can be seen, from the JSON that follows it.

function drawWhatShows() {
  for (const chart of document.querySelectorAll(".chart:not(.js-plotly-plot)")) {
    if (!chart.checkVisibility()) continue;
    const figure = JSON.parse(chart.nextElementSibling.textContent);
    const config = { displaylogo: false, responsive: true, modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]] };
    Plotly.newPlot(chart, { ...figure, config });
  }
}

for (const deck of document.querySelectorAll(".slides")) {
  const slides = [...deck.querySelectorAll("article")];
  const [back, next] = deck.querySelectorAll("nav button");
  let shown = 0;
  const turn = (by) => {
    shown += by;
    slides.forEach((slide, k) => (slide.hidden = k !== shown));
    back.disabled = shown === 0;
    next.disabled = shown === slides.length - 1;
    deck.querySelector("output").value = `${shown + 1} of ${slides.length}`;
    if (by) drawWhatShows();
  };
  back.onclick = () => turn(-1);
  next.onclick = () => turn(1);
  turn(0);
}

document.addEventListener("toggle", drawWhatShows, true);
drawWhatShows();
