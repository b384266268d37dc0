// Filling the grid of levels from a spreadsheet. Bare cells go where they are pasted; the server reads a whole table.
import { postJSON } from "../site.js";
import { byId, counted, notice } from "../dom.js";
import { addresses, change, draft, keep } from "./draft.js";
import { nameOf } from "./findings.js";
import { addLevel, inputAt, levels, listed, OWN_COLUMNS, placeOf, removeLevels, setCell, takeAmounts } from "./levels.js";

const say = (tone, text) => byId("level-notice").replaceChildren(text ? notice(tone, text) : "");
const folded = (name) => name.trim().toLowerCase().replace(/\s+/g, " ");
const named = (name) => draft.method.analytes.find((analyte) => folded(nameOf(analyte)) === folded(name));
const isAmount = (cell) => /^([-−+]?[.,]?\d.*|[-–—x]|)$/i.test(cell);

function takeTable({ levels: read, units }) {
  const concerned = new Set(read.flatMap(({ amounts }) => amounts.map(([name]) => named(name))));
  for (const { name, amounts } of read) {
    let place = levels().findIndex((level) => folded(level.name ?? "") === folded(name));
    if (place < 0) place = addLevel(name);
    for (const analyte of concerned) if (analyte) setCell(analyte, OWN_COLUMNS.length + place, "");
    takeAmounts(place, amounts);
  }
  for (const [name, unit] of units) if (named(name)) named(name).unit = unit;
}

async function readTable(file, replacing) {
  const body = new FormData();
  body.set("file", file);
  try {
    await keep(); // the table is read against the draft's analytes
    const table = await postJSON(addresses.levels, body);
    const count = counted(table.levels.length, "level");
    change((method) => (replacing && removeLevels(method), takeTable(table)), `take ${count}`);
    say("success", [`Took ${count}.`, ...table.notes].join(" "));
  } catch (error) {
    say("error", `Nothing was changed. ${error.message}`);
  }
}

function fill(rows, analytes, column) {
  const width = Math.max(...rows.map((cells) => cells.length));
  change(() => {
    while (OWN_COLUMNS.length + levels().length < column + width) addLevel();
    rows.forEach((cells, row) =>
      cells.forEach((cell, offset) => {
        if (analytes[row]) setCell(analytes[row], column + offset, cell);
        else levels()[column + offset - OWN_COLUMNS.length].name = cell;
      }),
    );
  }, "paste");
  say();
}

document.addEventListener("paste", (event) => {
  if (byId("levels-tab").hidden || event.target.closest?.("dialog, #method-name")) return;
  const text = event.clipboardData.getData("text/plain");
  const rows = text.replace(/\r?\n$/, "").split(/\r?\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
  if (rows.flat().length < 2) return;
  event.preventDefault();
  const inCell = event.target.matches?.("#level-grid input");
  const { row, column } = inCell ? placeOf(event.target) : { row: 0, column: OWN_COLUMNS.length };
  const hasNames = rows.flat().some(named);
  const isBare = (cells) => cells.every((cell, offset) => isAmount(cell) || column + offset === 0);

  if (rows.every(([name, ...cells]) => named(name) && cells.length && cells.every(isAmount))) {
    fill(rows.map((cells) => cells.slice(1)), rows.map(([name]) => named(name)), column);
  } else if (!inCell || hasNames || !rows.slice(row < 0 ? 1 : 0).every(isBare)) {
    return readTable(new File([text], "The pasted table"), false);
  } else if (row + rows.length > listed.length) {
    return say("error", `Nothing was changed. The ${rows.length} pasted rows reach past the last analyte.`);
  } else {
    fill(rows, rows.map((_, offset) => listed[row + offset]), column);
  }
  inputAt(row, column)?.focus();
});

byId("levels-file").addEventListener("change", async ({ target }) => {
  if (target.files.length) await readTable(target.files[0], true);
  target.value = ""; // so that the same file can be chosen again once it is corrected
});
