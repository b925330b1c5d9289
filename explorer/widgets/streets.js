// Street tiles under a map. The map stays an ordinary chart in Mercator's projection, so it is
// complete without them; a tile that does not load is simply not there.

const TILE_PIXELS = 256;
const MAX_ZOOM = 19;
const MAX_TILES = 80;

function tilesUnder(plot, n, [left, top, width], address) {
  const [x, y] = [plot._fullLayout[`xaxis${n}`], plot._fullLayout[`yaxis${n}`]];
  const across = (width * x._length) / (x.range[1] - x.range[0]) / TILE_PIXELS;
  const zoom = Math.max(0, Math.min(MAX_ZOOM, Math.round(Math.log2(across))));
  const [count, side] = [2 ** zoom, width / 2 ** zoom];
  const [west, east] = x.range.map((z) => Math.floor((z - left) / side));
  const [south, north] = y.range.map((z) => Math.floor((top - z) / side));
  const tiles = [];
  for (let row = Math.max(0, north); row <= Math.min(count - 1, south); row++) {
    for (let column = west; column <= east && tiles.length < MAX_TILES; column++) {
      const place = { z: zoom, x: ((column % count) + count) % count, y: row };
      tiles.push({
        source: address.replace(/\{([zxy])\}/g, (_, letter) => place[letter]),
        ...{ xref: `x${n}`, yref: `y${n}`, x: left + column * side, y: top - row * side },
        ...{ sizex: side, sizey: side, sizing: "stretch", layer: "below" },
      });
    }
  }
  return tiles;
}

// Adds the tiles for the area that the axes now show, or removes them if the street map is off.
async function updateTiles(Plotly, plot) {
  const { streets } = plot.component.data;
  const { world, axes } = plot.layout.meta ?? {};
  const images = streets && world ? axes.flatMap((n) => tilesUnder(plot, n, world, streets.address)) : [];
  const credit = plot.querySelector(".mpdptw-credit") ?? plot.appendChild(document.createElement("div"));
  credit.className = "mpdptw-credit";
  credit.style.inset = `auto ${plot._fullLayout._size.r}px ${plot._fullLayout._size.b}px auto`;
  credit.textContent = images.length ? streets.credit : "";
  if (JSON.stringify(images) === JSON.stringify(plot.tiles ?? [])) return;
  plot.tiles = images;
  await Plotly.relayout(plot, { images: structuredClone(images) });
}

// A downloaded image includes the tiles, so it must also include their attribution.
function withCredit(plot) {
  const text = plot.querySelector(".mpdptw-credit")?.textContent.replace(/</g, "&lt;");
  if (!text) return plot;
  const corner = { x: 1, y: 0, xref: "paper", yref: "paper", xanchor: "right", yanchor: "bottom" };
  const credit = { ...corner, text, showarrow: false, bgcolor: plot.layout.paper_bgcolor };
  const annotations = [...(plot.layout.annotations ?? []), { ...credit, font: { size: 11 } }];
  return { data: plot.data, layout: { ...plot.layout, annotations } };
}
