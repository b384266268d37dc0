// A grid of results. Those who may not review have no buttons, and get only the keys that move.

import { byId } from "../dom.js";
import "./bounds.js";
import "./review.js";

byId("another").addEventListener("change", ({ target }) => location.assign(target.value + location.search));

export const painted = new Promise((done) => requestAnimationFrame(() => setTimeout(done)));

// For tests and the benchmark.
painted.then(() => (byId("grid").dataset.readyMs = Math.round(performance.now())));
