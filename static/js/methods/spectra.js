// The chosen analyte's library spectrum. The method keeps its own copy of the entry.
import { getJSON } from "../site.js";
import { button, byId, counted, element } from "../dom.js";
import { addresses, change, draft, on } from "./draft.js";

const dialog = byId("spectra");
const query = byId("spectrum-query");
const PEAKS_SHOWN = 4;
let asking;

function row(spectrum) {
  const take = button(spectrum.name, () => {
    change(() => (draft.chosen.library_spectrum = spectrum), "choose the spectrum");
    dialog.close();
  }, "link prewrap");
  const tallest = spectrum.peaks.toSorted((a, b) => b[1] - a[1]).slice(0, PEAKS_SHOWN).map(([mz]) => mz).join(", ");
  const cells = [take, spectrum.library, spectrum.formula, spectrum.precursor_mz, spectrum.polarity, tallest];
  return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
}

async function search() {
  asking?.abort();
  const { signal } = (asking = new AbortController());
  try {
    const { spectra, more } = await getJSON(`${addresses.spectra}?${new URLSearchParams({ q: query.value })}`, { signal });
    dialog.querySelector("tbody").replaceChildren(...spectra.map(row));
    const none = spectra.length ? "" : "No entry has such a name. Spectra are imported under Libraries.";
    byId("spectra-note").textContent = more ? "There are more. Type more of the name." : none;
  } catch (error) {
    if (!signal.aborted) byId("spectra-note").textContent = error.message;
  }
}

on("redraw", () => {
  const spectrum = draft.chosen?.library_spectrum;
  const words = spectrum && [spectrum.name, spectrum.library, counted(spectrum.peaks.length, "peak")];
  byId("spectrum").textContent = words ? words.filter(Boolean).join(", ") : "None.";
  byId("remove-spectrum").hidden = !spectrum;
});
query.addEventListener("input", search);
byId("choose-spectrum").addEventListener("click", () => {
  query.value = draft.chosen.name ?? "";
  dialog.querySelector("tbody").replaceChildren();
  dialog.showModal();
  search();
});
byId("remove-spectrum").addEventListener("click", () => change(() => delete draft.chosen.library_spectrum, "remove the spectrum"));
