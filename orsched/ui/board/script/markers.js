// What is laid over the drawing while a case is in hand.
/** @import {Layout} from "./layout.js" */
/** @import {Answer, Bar, Landing} from "./types.js" */
import { html, part, parts, svg } from "./dom.js";

/**
 * Fade the rooms that cannot take the case, and number its best places.
 * @param {Layout} layout
 * @param {Bar} held
 * @param {Answer} prospects
 */
export function markProspects(layout, held, { closed = [], best = [] }) {
  for (const [room, reason] of closed) {
    const { element } = layout.row(room);
    element.classList.add("closed");
    element.append(html("div", "why", html("span", "", reason)));
  }
  best.forEach((place, rank) => {
    const at = { class: "best", x: layout.share(layout.seam(place, held) - layout.from), y: "50%" };
    const marker = svg("svg", at, svg("circle", { r: 8 }), svg("text", {}, String(rank + 1)));
    part(layout.row(place.room).element, ".track").append(marker);
  });
}

/**
 * Outline where the case would land, and then its partner in a swap. Returns the case's own outline.
 * @param {Layout} layout
 * @param {Landing[]} landings
 * @param {boolean} refused
 */
export function markLandings(layout, landings, refused) {
  for (const old of parts(layout.scroller, ".landing")) old.remove();
  const outlines = landings.map(({ room, start, end }, at) => {
    const kind = `landing ${at ? "partner" : ""} ${refused ? "refused" : ""}`;
    const [x, width] = [layout.share(start - layout.from), layout.share(end - start)];
    const outline = svg("rect", { class: kind, x, width, y: "4%", height: "92%" });
    const track = part(layout.row(room).element, ".track");
    track.insertBefore(outline, track.querySelector(".best"));
    return outline;
  });
  return outlines.at(0);
}

/** @param {Layout} layout */
export function clearMarkers(layout) {
  for (const marker of parts(layout.scroller, ".landing, .best, .why")) marker.remove();
  for (const row of layout.rows) row.element.classList.remove("closed");
  layout.tray.classList.remove("aimed");
}
