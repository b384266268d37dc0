// One analyte across the batch.

import "./keys.js";
import { drawLinked } from "./plot.js";

const trends = document.getElementById("trends");
const figure = JSON.parse(document.getElementById("trend-figure").textContent);

document.getElementById("analyte").addEventListener("change", ({ target }) => location.assign(target.value + location.search));

if (figure) {
  trends.style.minHeight = `${figure.layout.height}px`;
  trends.style.setProperty("--tallest", `${2.2 * figure.layout.height}px`);
  await drawLinked(trends, figure);
}
