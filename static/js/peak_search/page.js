// An injection's scans. The address holds what is shown, so a reload, Back and a link sent to a colleague all work.
import { draw } from "../results/plot.js";
import { getJSON } from "../site.js";

const MOST_MASSES = 6;
const AIM_PX = 6; // a click picks the tallest point this near
const [form, refusal, chromatogram, spectrum, peak, hits] = ["look", "refusal", "chromatogram", "spectrum", "peak", "hits"].map((id) => document.getElementById(id));
const fields = form.elements;
const ANOTHER_PEAK = { within: "", on: "", precursor: "", hit: "" };
let shown = null;
let request = null;
let zooms = 0;

async function show(query) {
  request?.abort();
  request = new AbortController();
  document.body.ariaBusy = "true";
  try {
    shown = await getJSON(`${location.pathname}?${query}`, { signal: request.signal });
  } catch (error) {
    if (error.name === "AbortError") return false;
    document.body.ariaBusy = "false";
    Object.assign(refusal, { textContent: error.message, hidden: false });
    return false;
  }
  if (!shown.chromatogram) return location.reload(); // the injection has another file now
  refusal.hidden = true;
  fields.series.replaceChildren(...shown.series.map((name, position) => new Option(name, position, false, position === shown.position)));
  fields.series.parentElement.hidden = shown.series.length < 2;
  for (const name of ["mz", "background"]) fields[name].value = query.get(name) ?? "";
  fields.rt.value = shown.rt ?? "";
  const focusedHit = document.activeElement.dataset.hit;
  peak.innerHTML = shown.peak;
  hits.innerHTML = shown.hits;
  if (focusedHit) hits.querySelector(`[data-hit="${focusedHit}"]`)?.focus();
  await drawPlots();
  document.body.ariaBusy = "false";
  return true;
}

async function drawPlots() {
  spectrum.parentElement.hidden = !shown.spectrum;
  await draw(chromatogram, shown.chromatogram, `${shown.position} ${zooms}`);
  if (shown.spectrum) await draw(spectrum, shown.spectrum, `${shown.position} ${shown.rt} ${zooms}`);
}

async function change(values) {
  const query = new URLSearchParams(location.search);
  for (const [name, value] of Object.entries(values)) value === "" ? query.delete(name) : query.set(name, value);
  if ((await show(query)) && `?${query}` !== location.search) history.pushState(null, "", `?${query}`);
}

function unzoom() {
  zooms += 1;
  if (shown) drawPlots();
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  const moved = fields.rt.value !== String(shown?.rt ?? "");
  change({ mz: fields.mz.value, background: fields.background.value, ...(moved && { ...ANOTHER_PEAK, rt: fields.rt.value }) });
});
fields.series.addEventListener("change", () => change({ ...ANOTHER_PEAK, series: fields.series.value, rt: "", background: "" }));

chromatogram.addEventListener("picked", ({ detail: point }) => {
  const [start, end] = point.xaxis.range;
  const within = (((end - start) * AIM_PX) / chromatogram.clientWidth).toFixed(4);
  change({ ...ANOTHER_PEAK, series: shown.position, rt: point.x, within, on: point.data.meta.mz ?? "", background: "" });
});
spectrum.addEventListener("picked", ({ detail: point }) => {
  const masses = (new URLSearchParams(location.search).get("mz") ?? "").split(/[\s;]+/).filter(Boolean);
  change({ mz: [...masses, point.x.toFixed(shown.spectrum.layout.meta.digits)].slice(-MOST_MASSES).join(" ") });
});
document.addEventListener("click", ({ target }) => {
  const { hit, series, precursor } = target.dataset;
  if (hit) change({ hit });
  else if (precursor) change({ ...ANOTHER_PEAK, series, precursor, rt: shown.rt, background: "" });
  else if (target.id === "unzoom") unzoom();
});
document.addEventListener("unzoom", unzoom);
addEventListener("popstate", () => show(new URLSearchParams(location.search)));

// If the address asks for something that these scans lack, its refusal stays above the plain chromatogram.
if (!(await show(new URLSearchParams(location.search))) && location.search && !shown) {
  history.replaceState(null, "", location.pathname);
  await show(new URLSearchParams());
  refusal.hidden = false;
}
