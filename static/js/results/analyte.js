// One analyte across the batch.

import "./keys.js";
import { draw } from "./plot.js";

const trends = document.getElementById("trends");
const figure = JSON.parse(document.getElementById("trend-figure").textContent);

document.getElementById("analyte").addEventListener("change", ({ target }) => location.assign(target.value + location.search));

if (figure) {
  trends.style.minHeight = `${figure.layout.height}px`;
  trends.style.setProperty("--tallest", `${2.2 * figure.layout.height}px`);
  trends.addEventListener("picked", ({ detail: point }) => point.customdata && location.assign(point.customdata));
  trends.addEventListener("unzoom", () => draw(trends, figure));
  await draw(trends, figure);
  trends.dataset.drawn = "";
}
