// Shows a chart that the service draws.

import { call, fleetPath, url } from "../core/api.js";
import { element, fill } from "../core/dom.js";
import { card } from "./layout.js";
import { attempt } from "./notes.js";

const LEAST_WIDTH = 480;
const MOST_WIDTH = 2400;

/** It is drawn once it is seen, and at the size at which it is shown, so that its text stays legible. */
export function chart(description, path, query, { json, height = 340, signal } = {}) {
  const frame = element("div.chart", { ariaBusy: "true" });
  const observer = new ResizeObserver(async ([{ contentRect }]) => {
    if (!contentRect.width) return;
    observer.disconnect();
    const width = Math.min(MOST_WIDTH, Math.max(LEAST_WIDTH, Math.round(contentRect.width)));
    frame.style.aspectRatio = `${width} / ${height}`;
    await attempt(frame, async () => {
      // Fetched, since a browser would show its earlier image of the same address after an import.
      const svg = await call(json ? "POST" : "GET", url(path, { ...query, width, height }), { json, signal });
      fill(frame, element("img", { alt: description, src: `data:image/svg+xml,${encodeURIComponent(svg)}` }));
    });
    frame.style.aspectRatio = "";
    frame.ariaBusy = null;
  });
  observer.observe(frame);
  return frame;
}

/** One of the fleet's own charts, by its name in the route. */
export const fleetChart = ({ fleet, signal }, name, description, query = {}, options = {}) =>
  chart(description, fleetPath(fleet.id, `/charts/${name}`), query, { signal, ...options });

/** A chart draws its own title, so the card's is only for a screen reader. */
export const chartCard = (title, ...content) => card(null, element("h2.unseen", title), content);
