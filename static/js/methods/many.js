// Changes to many analytes at once: a field of all that are shown, and the markers of a set.
import { shownAnalytes } from "./analyte-list.js";
import { fill, read } from "./binding.js";
import { byId, counted } from "../dom.js";
import { change, draft, offered } from "./draft.js";
import { nameOf } from "./findings.js";

const field = byId("bulk-field");
const isOfIons = () => "ion" in field.selectedOptions[0].dataset;

function offerValue() {
  const source = isOfIons() ? byId("ion-row").content : byId("analyte");
  const control = source.querySelector(`[data-field=${field.value}]`).cloneNode(true);
  Object.assign(control, { id: "bulk-value", ariaInvalid: null });
  if (field.value in offered.presets["default linear"]) control.placeholder = "The preset's";
  if (field.value === "internal_standard") {
    const standards = draft.method.analytes.toSorted((a, b) => !a.is_internal_standard - !b.is_internal_standard);
    control.replaceChildren(control.options[0], ...standards.map((one) => new Option(nameOf(one), nameOf(one))));
  }
  byId("bulk-value").replaceWith(control);
  fill(control.parentNode, {});
}

document.querySelector("[data-open=bulk]").addEventListener("click", () => {
  const count = counted(shownAnalytes().length, "analyte");
  [byId("bulk-apply").textContent, byId("bulk-remove").textContent] = [`Change ${count}`, `Remove ${count}`];
  offerValue();
});
field.addEventListener("change", offerValue);
byId("bulk").addEventListener("submit", () => {
  const control = byId("bulk-value");
  const shown = shownAnalytes().filter((one) => field.value !== "internal_standard" || nameOf(one) !== control.value);
  const records = isOfIons() ? shown.flatMap(({ ions }) => ions) : shown;
  change(() => records.forEach((record) => read(control, record)), `change ${counted(shown.length, "analyte")}`);
});
byId("bulk-remove").addEventListener("click", () => {
  const gone = new Set(shownAnalytes());
  change((method) => (method.analytes = method.analytes.filter((one) => !gone.has(one))), `remove ${counted(gone.size, "analyte")}`);
  byId("bulk").close();
});

const set = byId("marker-set");
const markers = () => offered.marker_sets[set.value];
const nameMarkers = () => (byId("marker-names").textContent = markers().map((one) => `${one.name} (${one.marker_index})`).join(", "));

function addMarkers({ analytes }) {
  for (const { name, marker_index, rt_min, rt_window_min } of markers()) {
    let analyte = analytes.find((one) => nameOf(one).toLowerCase() === name.toLowerCase());
    if (!analyte) analytes.push((analyte = { name, ions: [{}] }));
    analyte.marker_index = marker_index;
    const ions = new Map(Object.entries(offered.marker_ions[set.value])).get(name);
    if (ions && !analyte.ions.some(({ mz }) => String(mz ?? "").trim())) {
      analyte.ions = structuredClone(ions);
      if (rt_window_min) analyte.rt_window_min ??= rt_window_min;
    }
    if (byId("marker-times").checked) analyte.rt_min ??= rt_min;
  }
}

set.replaceChildren(...Object.keys(offered.marker_sets).map((name) => new Option(name, name)));
set.addEventListener("change", nameMarkers);
nameMarkers();
byId("markers").addEventListener("submit", () => change(addMarkers, "add the markers"));
