// The chosen analyte's own fields and its ions.
import { addAnalyte } from "./analyte-list.js";
import { controlsIn, fill, markInvalid, read } from "./binding.js";
import { byId, element } from "../dom.js";
import { change, draft, offered, on, typed } from "./draft.js";
import { faultyPaths, findingLine, findingsOf, nameOf } from "./findings.js";

const panel = byId("analyte");
const parts = panel.querySelectorAll("[data-analyte]");
const ionRows = byId("ion-rows");
let followers = []; // the analytes whose internal standard it is, which follow a change of its name

function offerInternalStandards(analyte) {
  const others = draft.method.analytes.filter((other) => other !== analyte && other.name?.trim());
  const names = (wanted) => others.filter((other) => Boolean(other.is_internal_standard) === wanted).map(nameOf);
  const groups = { "Internal standards": names(true), "Other analytes": names(false) };
  const own = analyte.internal_standard;
  if (own && !others.some((other) => nameOf(other) === own)) groups["Not in the method"] = [own];
  const select = byId("f-internal_standard");
  const options = Object.entries(groups).filter(([, group]) => group.length);
  select.replaceChildren(select.options[0], ...options.map(([label, group]) => element("optgroup", { label }, ...group.map((name) => new Option(name, name)))));
}

function ionRow(ion, place) {
  const row = byId("ion-row").content.firstElementChild.cloneNode(true);
  for (const control of controlsIn(row)) control.ariaLabel = `Ion ${place + 1}: ${control.parentNode.dataset.label}`;
  Object.assign(row.querySelector("button"), {
    ariaLabel: `Remove ion ${place + 1}`,
    onclick() {
      change(() => draft.chosen.ions.splice(place, 1), "remove the ion");
      byId("add-ion").focus();
    },
  });
  fill(row, ion);
  return row;
}

function markFilledParts() {
  const isSet = (value) => (value instanceof Object ? Object.keys(value).length > 0 : Boolean(value) || value === 0);
  for (const part of panel.querySelectorAll("[data-holds]")) {
    part.classList.toggle("set", part.dataset.holds.split(" ").some((field) => isSet(draft.chosen[field])));
  }
}

function showPreset() {
  const { acceptance = "default", curve = "linear", calibrator_percent, qcs_passing_percent } = draft.chosen;
  const limits = { ...offered.presets[`${acceptance} ${curve}`] };
  if (acceptance === "default" && calibrator_percent) limits.lowest_calibrator_percent = calibrator_percent;
  if (acceptance === "default" && String(qcs_passing_percent ?? "")) limits.qcs_passing_a_level_percent = 0;
  for (const [field, value] of Object.entries(limits)) byId(`f-${field}`).placeholder = value.toFixed ? +value.toFixed(1) : value;
}

function drawOwnFindings() {
  if (!draft.chosen) return;
  const findings = findingsOf(draft.chosen);
  const paths = faultyPaths(findings);
  byId("analyte-findings").replaceChildren(...findings.map(findingLine));
  for (const part of parts) markInvalid(part, "", paths);
  for (const row of ionRows.rows) markInvalid(row, `ions.${row.sectionRowIndex}.`, paths);
  for (const control of panel.querySelectorAll("details [aria-invalid=true]")) control.closest("details").open = true;
}

on("redraw", () => {
  const analyte = draft.chosen;
  [panel.hidden, byId("no-analyte").hidden] = [!analyte, Boolean(analyte)];
  if (!analyte) return;
  const name = analyte.name?.trim();
  const hasTwin = draft.method.analytes.some((other) => other !== analyte && other.name?.trim() === name);
  followers = name && !hasTwin ? draft.method.analytes.filter((other) => other.internal_standard === name) : [];
  offerInternalStandards(analyte);
  for (const part of parts) fill(part, analyte);
  ionRows.replaceChildren(...analyte.ions.map(ionRow));
  markFilledParts();
  showPreset();
  drawOwnFindings();
});
on("findings", drawOwnFindings);

for (const part of parts) {
  part.addEventListener("input", ({ target }) => {
    read(target, draft.chosen);
    if (target.dataset.field === "name") for (const other of followers) other.internal_standard = nameOf(draft.chosen);
    markFilledParts();
    showPreset();
    typed();
  });
}

ionRows.addEventListener("input", ({ target }) => {
  const { ions } = draft.chosen;
  if (target.dataset.field === "quantifier") {
    for (const ion of ions) delete ion.quantifier;
    for (const tick of ionRows.querySelectorAll("[data-field=quantifier]")) tick.checked &&= tick === target;
  }
  read(target, ions[target.closest("tr").sectionRowIndex]);
  typed();
});

function addIon() {
  const { precursor_mz, polarity, tolerance_ppm } = draft.chosen.ions.at(-1) ?? {};
  change(() => draft.chosen.ions.push({ precursor_mz, polarity, tolerance_ppm }));
  ionRows.lastChild.querySelector("[data-field=mz]").focus();
}

ionRows.addEventListener("keydown", ({ key, target }) => {
  if (key !== "Enter" || target.tagName !== "INPUT") return;
  const next = target.closest("tr").nextSibling;
  if (next) next.querySelector(`[data-field=${target.dataset.field}]`).focus();
  else addIon();
});
byId("add-ion").addEventListener("click", addIon);
byId("copy-analyte").addEventListener("click", () => {
  const copy = { ...structuredClone(draft.chosen), name: `${nameOf(draft.chosen)} (copy)` };
  addAnalyte(copy, draft.method.analytes.indexOf(draft.chosen) + 1);
});
byId("remove-analyte").addEventListener("click", () => {
  change(({ analytes }) => analytes.splice(analytes.indexOf(draft.chosen), 1), "remove the analyte");
});
