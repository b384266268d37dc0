// The curve page and the run page: one plot, whose points lead to their peaks.

import "../results/keys.js";
import { drawLinked } from "../results/plot.js";

document.getElementById("analyte")?.addEventListener("change", ({ target }) => location.assign(target.value + location.search));
await drawLinked(document.getElementById("plot"), JSON.parse(document.getElementById("figure").textContent));
