// The list of analytes, its filter, and the arrow keys in it.
import { byId, element, ionLabel } from "../dom.js";
import { change, choose, draft, on } from "./draft.js";
import { badge, nameOf } from "./findings.js";

const body = byId("analyte-rows");
const STATES = { fault: "✕ Fault", error: "! Error" };
let listed = [];

const isMarker = (analyte) => String(analyte.marker_index ?? "") !== "";
export const isTarget = (analyte) => !analyte.is_internal_standard && !isMarker(analyte);

function worstLevels() {
  const levels = new Map();
  for (const level of ["error", "fault"]) {
    for (const finding of draft.findings) if (finding.level === level) finding.analytes.forEach((one) => levels.set(one, level));
  }
  return levels;
}

export function shownAnalytes() {
  const [words, levels] = [byId("filter").value.trim().toLowerCase(), worstLevels()];
  const wanted = {
    all: () => true,
    targets: isTarget,
    standards: (analyte) => analyte.is_internal_standard,
    markers: isMarker,
    findings: (analyte) => levels.has(analyte),
  }[byId("show").value];
  const text = (analyte) => `${analyte.name} ${analyte.ions.map(ionLabel).join(" ")}`.toLowerCase();
  return draft.method.analytes.filter((analyte) => wanted(analyte) && text(analyte).includes(words));
}

function row(analyte, level) {
  const chosen = analyte === draft.chosen;
  const name = element("button", { type: "button", className: "link", tabIndex: chosen || !listed.includes(draft.chosen) ? 0 : -1 }, nameOf(analyte));
  const role = [analyte.is_internal_standard && "IS", isMarker(analyte) && "marker"].filter(Boolean).join(", ");
  return element(
    "tr",
    { className: chosen ? "selected" : "", ariaCurrent: chosen ? "true" : null },
    element("th", { scope: "row" }, name, role && element("span", { className: "muted small" }, role)),
    element("td", { className: "num nowrap" }, analyte.rt_min || (analyte.stored_rti && `RTi ${analyte.stored_rti}`)),
    element("td", { className: "num" }, analyte.ions.length),
    element("td", { className: "tight" }, level && badge(level, STATES[level])),
  );
}

function draw() {
  const [levels, hadFocus] = [worstLevels(), body.contains(document.activeElement)];
  listed = shownAnalytes();
  body.replaceChildren(...listed.map((analyte) => row(analyte, levels.get(analyte))));
  byId("analyte-count").textContent = draft.method.analytes.length;
  if (hadFocus) body.querySelector(".selected button")?.focus({ preventScroll: true });
}

function drawChosen() {
  const level = worstLevels().get(draft.chosen);
  body.rows[listed.indexOf(draft.chosen)]?.replaceWith(row(draft.chosen, level));
}

export function addAnalyte(analyte, place = draft.method.analytes.length) {
  [byId("filter").value, byId("show").value] = ["", "all"];
  change(({ analytes }) => analytes.splice(place, 0, (draft.chosen = analyte)));
  byId("f-name").select();
}

on("redraw", () => {
  draw();
  body.querySelector(".selected")?.scrollIntoView({ block: "nearest" });
});
on("findings", draw);
on("typed", drawChosen);
for (const id of ["filter", "show"]) {
  byId(id).addEventListener("input", () => {
    const shown = shownAnalytes();
    choose(shown.includes(draft.chosen) ? draft.chosen : shown[0]);
  });
}
// On the press, since the rows may be drawn anew before the release.
body.addEventListener("pointerdown", (event) => {
  if (event.pointerType !== "mouse" || event.button) return;
  event.preventDefault();
  choose(listed[event.target.closest("tr").sectionRowIndex]);
  body.querySelector(".selected button").focus({ preventScroll: true });
});
body.addEventListener("click", ({ target }) => target.closest("tr") && choose(listed[target.closest("tr").sectionRowIndex]));
body.addEventListener("keydown", (event) => {
  const place = listed.indexOf(draft.chosen);
  const next = listed[{ ArrowUp: place - 1, ArrowDown: place + 1, Home: 0, End: listed.length - 1 }[event.key]];
  if (!next) return;
  event.preventDefault();
  choose(next);
});
byId("add-analyte").addEventListener("click", () => addAnalyte({ name: "", ions: [{}] }));
