// The grid of levels. Each analyte holds its own row in `amounts`, so the row follows it when it is renamed or removed.
import { isTarget } from "./analyte-list.js";
import { byId, counted, element } from "../dom.js";
import { change, draft, on, typed } from "./draft.js";
import { findingLine, nameOf } from "./findings.js";

export const OWN_COLUMNS = ["unit", "cutoff"]; // before the levels
const LABELS = { unit: "Unit", cutoff: "Cut-off" };
const FAULTS_SHOWN = 8;
const grid = byId("level-grid");

export const levels = () => (draft.method.levels ??= []);
export let listed = [];

// A stored level names its analytes.
export function takeAmounts(place, amounts) {
  const byName = new Map(amounts);
  for (const analyte of draft.method.analytes) {
    if (byName.has(nameOf(analyte))) (analyte.amounts ??= [])[place] = byName.get(nameOf(analyte)) ?? "x";
  }
}

export function addLevel(name) {
  const isTaken = (wanted) => levels().some((level) => level.name === wanted);
  let number = levels().length + 1;
  while (isTaken(`Level ${number}`)) number++;
  return levels().push({ name: name ?? `Level ${number}` }) - 1;
}

export function setCell(analyte, column, text) {
  if (column < OWN_COLUMNS.length) analyte[OWN_COLUMNS[column]] = text;
  else (analyte.amounts ??= [])[column - OWN_COLUMNS.length] = text;
}

// The heading's row is -1.
export const placeOf = (input) => ({ row: input.closest("tr").rowIndex - 1, column: input.closest("td, th").cellIndex - 1 });
export const inputAt = (row, column) => grid.rows[row + 1]?.cells[column + 1]?.querySelector("input");

const input = (value, ariaLabel) => element("input", { value: value ?? "", ariaLabel, autocomplete: "off", spellcheck: false });

function heading(level, place) {
  const remove = () => {
    levels().splice(place, 1);
    for (const analyte of draft.method.analytes) analyte.amounts?.splice(place, 1);
  };
  const ariaLabel = `Remove level ${place + 1}`;
  const cross = element("button", { type: "button", className: "small quiet", ariaLabel, tabIndex: 0 }, "✕");
  cross.onclick = ({ detail }) => detail < 2 && change(remove, "remove the level"); // the next level moves under the pointer
  return element("th", { scope: "col" }, element("div", { className: "level-name" }, input(level.name, `Name of level ${place + 1}`), cross));
}

function row(analyte) {
  const own = OWN_COLUMNS.map((field) => input(analyte[field], `${nameOf(analyte)}: ${LABELS[field]}`));
  const amounts = levels().map((_, place) => input(analyte.amounts?.[place], `${nameOf(analyte)} in level ${place + 1}`));
  const cells = [...own, ...amounts].map((control) => element("td", {}, control));
  return element("tr", {}, element("th", { scope: "row" }, nameOf(analyte)), ...cells);
}

function drawFaults() {
  const own = draft.findings.filter(({ path }) => /^(levels|amounts\.\d+|unit|cutoff)$/.test(path));
  const named = ({ message, analytes }) => {
    const more = analytes.length > 1 ? ` and ${analytes.length - 1} more` : "";
    return analytes.length ? `${nameOf(analytes[0])}${more}: ${message}` : message;
  };
  const lines = own.slice(0, FAULTS_SHOWN).map((finding) => findingLine({ ...finding, message: named(finding) }));
  byId("level-findings").replaceChildren(...lines, own.length > FAULTS_SHOWN ? "The others are under Findings." : "");
  for (const control of grid.querySelectorAll("[aria-invalid=true]")) control.ariaInvalid = null;
  for (const { path, analytes } of own.filter(({ level }) => level === "fault")) {
    const column = path.startsWith("amounts.") ? OWN_COLUMNS.length + Number(path.split(".")[1]) : OWN_COLUMNS.indexOf(path);
    for (const analyte of column < 0 ? [] : analytes.filter((one) => listed.includes(one))) {
      inputAt(listed.indexOf(analyte), column)?.setAttribute("aria-invalid", "true");
    }
  }
}

function draw() {
  byId("level-count").textContent = levels().length;
  if (byId("levels-tab").hidden) return; // it can have thousands of cells
  listed = draft.method.analytes.filter((one) => isTarget(one) || one.amounts?.some((cell) => cell || cell === 0));
  const names = ["Analyte", ...Object.values(LABELS)].map((text) => element("th", { scope: "col" }, text));
  grid.tHead.replaceChildren(element("tr", {}, ...names, ...levels().map(heading)));
  grid.tBodies[0].replaceChildren(...listed.map(row));
  byId("remove-levels").disabled = !levels().length;
  drawFaults();
}

export function removeLevels(method) {
  method.levels = [];
  for (const analyte of method.analytes) delete analyte.amounts;
}

grid.addEventListener("input", ({ target }) => {
  const { row, column } = placeOf(target);
  if (row < 0) levels()[column - OWN_COLUMNS.length].name = target.value;
  else setCell(listed[row], column, target.value);
  typed();
});
grid.addEventListener("keydown", (event) => {
  const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || event.target.tagName !== "INPUT") return;
  event.preventDefault();
  const { row, column } = placeOf(event.target);
  inputAt(row + step, column)?.select();
});
byId("add-level").addEventListener("click", () => {
  change(() => addLevel());
  inputAt(-1, OWN_COLUMNS.length + levels().length - 1).select();
});
byId("remove-levels").addEventListener("click", () => change(removeLevels, `remove ${counted(levels().length, "level")}`));
on("redraw", draw);
on("findings", drawFaults);

levels().forEach((level, place) => {
  takeAmounts(place, Object.entries(level.amounts ?? {}));
  delete level.amounts;
});
