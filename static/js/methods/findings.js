// What the server found: faults bar saving, errors mean that the standard cannot be met.
import { button, byId, counted, element } from "../dom.js";
import { choose, draft, on } from "./draft.js";

const LEVELS = {
  fault: ["bad", "✕ Fault"],
  error: ["warn", "! Cannot meet the standard"],
  advice: ["info", "Advice"],
  departure: ["manual", "Departure"],
};
const NAMES_SHOWN = 12;

export const nameOf = (analyte) => analyte.name?.trim() || "Unnamed";
export const badge = (level, text = LEVELS[level][1]) => element("span", { className: `badge ${LEVELS[level][0]}` }, text);
export const findingsOf = (analyte) => draft.findings.filter(({ analytes }) => (analyte ? analytes.includes(analyte) : !analytes.length));
export const faultyPaths = (findings) => new Set(findings.map(({ path }) => path));

export function findingLine({ level, clause, message }) {
  const source = clause && element("span", { className: "muted nowrap" }, ` (${clause})`);
  return element("div", { className: "finding" }, badge(level), element("span", {}, message, source));
}

export function showTab(id) {
  for (const tab of byId("tabs").querySelectorAll("[data-tab]")) {
    tab.ariaCurrent = tab.dataset.tab === id ? "true" : null;
    byId(tab.dataset.tab).hidden = tab.dataset.tab !== id;
  }
  choose(draft.chosen); // two tabs show the unit and the cut-off
}

function goTo(analyte) {
  showTab("analytes-tab");
  choose(analyte);
}

function findingRow({ level, clause, message, analytes }) {
  const links = analytes.slice(0, NAMES_SHOWN).map((analyte) => button(nameOf(analyte), () => goTo(analyte), "link"));
  const rest = analytes.length > NAMES_SHOWN ? `and ${analytes.length - NAMES_SHOWN} more` : !analytes.length && "The whole method";
  const cells = [[badge(level)], [clause], [message], [...links, rest]];
  return element("tr", {}, ...cells.map((parts, column) => element("td", { className: column < 2 ? "tight" : "" }, ...parts)));
}

function drawStanding() {
  const of = (level) => draft.findings.filter((finding) => finding.level === level);
  const faults = of("fault").reduce((sum, { analytes }) => sum + (analytes.length || 1), 0);
  const failing = new Set(of("error").flatMap(({ analytes }) => analytes)).size;
  const badges = [
    faults && badge("fault", `✕ ${counted(faults, "fault")} to correct before saving`),
    of("error").length && badge("error", `! ${failing ? counted(failing, "analyte") : "The method"} cannot meet the standard`),
    of("advice").length && badge("advice", `Advice: ${of("advice").length}`),
    of("departure").length && badge("departure", counted(of("departure").length, "departure")),
  ].filter(Boolean);
  if (!faults && !of("error").length) badges.unshift(element("span", { className: "badge good" }, "✓ Can meet the standard"));
  byId("standing").replaceChildren(...badges);
}

export function drawFindings() {
  drawStanding();
  const head = element("tr", {}, ...["Kind", "Clause", "Finding", "Applies to"].map((text) => element("th", {}, text)));
  const rows = element("tbody", {}, ...draft.findings.map(findingRow));
  byId("findings-tab").replaceChildren(
    draft.findings.length
      ? element("table", { className: "compact top" }, element("thead", {}, head), rows)
      : element("div", { className: "empty" }, "No faults, advice or departures."),
  );
}

on("findings", drawFindings);
byId("tabs").addEventListener("click", ({ target }) => {
  const tab = target.closest("[data-tab]")?.dataset.tab ?? (target.closest(".badge") && "findings-tab");
  if (tab) showTab(tab);
});
