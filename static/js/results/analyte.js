// The trends of one analyte across the batch. They wait for the tiles, since Plotly takes long to load.

import { byId, element } from "../dom.js";
import { painted } from "../grid/page.js";
import { getJSON } from "../site.js";
import { drawLinked } from "./plot.js";

const trends = byId("trends");

async function drawTrends() {
  const library = new Promise((onload) => document.head.append(element("script", { src: trends.dataset.library, onload })));
  const [{ figure }] = await Promise.all([getJSON(trends.dataset.url), library]);
  if (!figure) return;
  trends.style.minHeight = `${figure.layout.height}px`;
  trends.style.setProperty("--tallest", `${2.2 * figure.layout.height}px`);
  await drawLinked(trends, figure);
}

painted.then(drawTrends).catch(({ message }) => trends.replaceWith(element("p", { className: "muted" }, message)));
