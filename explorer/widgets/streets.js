// Street tiles under a map. The map stays an ordinary chart in Mercator's projection, so it is
// complete without them; a tile that does not load is simply not there.

const TILE_PIXELS = 256;
const MAX_ZOOM = 19;
const MAX_TILES = 80;
const OSM_NAME = "OpenStreetMap";
const OSM_COPYRIGHT = "openstreetmap.org/copyright";

function tilesUnder(plot, n, [left, top, width], address) {
  const [x, y] = [plot.layout[`xaxis${n}`], plot.layout[`yaxis${n}`]];
  const across = (width * widthOf(plot, `xaxis${n}`)) / (x.range[1] - x.range[0]) / TILE_PIXELS;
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

// The credit is plain text, in which OpenStreetMap's name links to its copyright page.
function showCredit(plot, text) {
  const credit = plot.querySelector(".mpdptw-credit") ?? plot.appendChild(document.createElement("div"));
  const { r, b } = marginsOf(plot);
  credit.className = "mpdptw-credit";
  credit.style.inset = `auto ${r}px ${b}px auto`;
  if (credit.textContent === text) return; // A new link would lose the keyboard's focus.
  const at = text.indexOf(OSM_NAME);
  if (at < 0) return credit.replaceChildren(text);
  const link = Object.assign(document.createElement("a"), {
    ...{ href: `https://www.${OSM_COPYRIGHT}`, target: "_blank", rel: "noopener noreferrer" },
    textContent: OSM_NAME,
  });
  link.style.cssText = "color: inherit; text-decoration: underline";
  credit.replaceChildren(text.slice(0, at), link, text.slice(at + OSM_NAME.length));
}

// Adds the tiles for the area that the axes now show, or removes them if the street map is off.
async function updateTiles(Plotly, plot) {
  const { streets } = plot.component.data;
  const { world, axes } = plot.layout.meta ?? {};
  const images = streets && world ? axes.flatMap((n) => tilesUnder(plot, n, world, streets.address)) : [];
  showCredit(plot, images.length ? streets.credit : "");
  if (JSON.stringify(images) === JSON.stringify(plot.tiles ?? [])) return;
  plot.tiles = images;
  await Plotly.relayout(plot, { images: structuredClone(images) });
}

// A downloaded image includes the tiles, so it must also include their attribution. It cannot hold
// a link, so the address is written out.
function withCredit(plot) {
  const shown = plot.querySelector(".mpdptw-credit")?.textContent;
  if (!shown) return plot;
  const address = shown.includes(OSM_NAME) ? ` (${OSM_COPYRIGHT})` : "";
  const text = shown.replace(/&/g, "&amp;").replace(/</g, "&lt;") + address;
  const corner = { x: 1, y: 0, xref: "paper", yref: "paper", xanchor: "right", yanchor: "bottom" };
  const credit = { ...corner, text, showarrow: false, bgcolor: plot.layout.paper_bgcolor };
  const annotations = [...(plot.layout.annotations ?? []), { ...credit, font: { size: 11 } }];
  return { data: plot.data, layout: { ...plot.layout, annotations } };
}
