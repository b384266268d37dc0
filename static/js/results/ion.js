// The own trace of any ion of a spectrum, which shows whether it may be set aside.

import { byId } from "../dom.js";
import { getJSON } from "../site.js";
import { preview } from "./correction.js";
import { setAside } from "./fields.js";
import { page, root } from "./page.js";
import { draw } from "./plot.js";
import { openTab } from "./view.js";

async function showIon(mz, precursor) {
  const { label, figure, belongs, finding } = await getJSON(`${page.content.url}ion/?mz=${mz}&precursor_mz=${precursor ?? ""}`);
  byId("ion-title").textContent = `m/z ${label}`;
  byId("ion-finding").textContent = finding;
  byId("set-aside").hidden = belongs || !byId("set-aside-ions");
  byId("set-aside").onclick = () => {
    byId("ion").close();
    openTab("correct");
    setAside([mz, precursor].filter(Boolean).join(" "), label);
    preview();
  };
  byId("ion").showModal();
  await draw(byId("ion-plot"), figure);
}

byId("spectra").addEventListener("picked", ({ detail: point }) => showIon(point.x, point.data.meta.precursor_mz));

root.addEventListener("click", ({ target }) => {
  const { trace, precursor } = target.dataset;
  if (trace) showIon(Number(trace), Number(precursor) || null);
});
