// The table of a whole batch. Tabulator draws only the rows in sight. #batch-table has data-ready once they are there.

import { TabulatorFull as Tabulator } from "../../vendor/tabulator/tabulator_esm.min.js";
import { byId, element } from "../dom.js";
import { getJSON } from "../site.js";
import { copy, download } from "./handing-out.js";
import { filterOf, isNumeric, shown, sorterOf, words } from "./values.js";
import { offerColumns, shownColumns, storeView, titleOf, view } from "./view.js";

const TYPING_PAUSE_MS = 150;
const [LEAST_LETTERS, MOST_LETTERS] = [9, 34];
const root = byId("batch-table");
const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
let table, rows, seen, typing;

const addressOf = (row) => `${root.dataset.result.replace("/0/", `/${row.id}/`)}?walk=analyte`;
const filtered = () => table.getData("active");

function filterField(column) {
  const text = view.filters.get(column.key) ?? "";
  let field = element("input", { type: "search", value: text, autocomplete: "off" });
  if (column.kind === "state") {
    const states = [...new Set([...rows.map((row) => row[column.key]), text])].filter(Boolean).sort();
    field = element("select", {}, new Option("Any", ""), ...states.map((state) => new Option(words(state), state, false, state === text)));
  }
  field.ariaLabel = `Filter ${titleOf(column)}`;
  field.dataset.filter = column.key;
  for (const type of ["click", "mousedown", "keydown"]) field.addEventListener(type, (event) => event.stopPropagation()); // or it would sort
  return field;
}

// Tabulator takes a string for markup, so cells are always given as elements.
function cellOf(column, row) {
  const text = shown(column, row[column.key]);
  if (column.key === "analyte") return element("a", { href: addressOf(row), title: text, tabIndex: -1, draggable: false }, text);
  const cell = element("span", { title: text }, text);
  if (text && ["verdict", "finding"].includes(column.key)) cell.className = `badge ${column.key}-${row[column.key]}`;
  if (row.replaced_by && column.key === "name") cell.prepend(element("span", { className: "badge replaced" }, "Replaced"), " ");
  if (row.replaced_by && ["verdict", "finding", "reported"].includes(column.key)) cell.classList.add("struck");
  if (column.ion && column.key.endsWith(`${column.ion}_ratio`) && row[`${column.key}_status`] === "fail") {
    Object.assign(cell, { className: "text-bad", textContent: `✕ ${text}`, title: "Outside its window" });
  }
  return cell;
}

function widthOf(column) {
  const most = (size) => rows.reduce((largest, row) => Math.max(largest, size(row[column.key])), 0);
  const longest = column.kind === "number" ? shown(column, most(Math.abs)).length + 1 : most((text) => text?.length ?? 0);
  const letters = Math.min(Math.max(longest + 3 * (column.kind === "state"), column.title.length + 2, LEAST_LETTERS), MOST_LETTERS);
  const badge = column.key === "name" && rows.some((row) => row.replaced_by) ? 5 : 0;
  return Math.round((0.52 * letters + badge + 1.4) * rem);
}

function definitionOf(column, place) {
  const heading = element("button", { className: "heading", ariaLabel: `Sort by ${titleOf(column)}` },
    element("small", {}, column.ion ? `Ion ${column.ion}` : "\u00a0"), column.title);
  return {
    field: column.key,
    titleFormatter: () => element("div", {}, heading, filterField(column)),
    formatter: (cell) => cellOf(column, cell.getData()),
    sorter: sorterOf(column),
    hozAlign: isNumeric(column) ? "right" : "left",
    width: widthOf(column),
    frozen: place < 2 && innerWidth > 60 * rem,
  };
}

// A filter that cannot be read lets nothing pass, so that it is never taken for one that holds.
function applyFilters() {
  storeView();
  const columns = shownColumns().filter(({ key }) => view.filters.has(key));
  const tests = columns.map((column) => filterOf(column, view.filters.get(column.key)));
  const unread = columns.find((_, place) => !tests[place]);
  for (const field of root.querySelectorAll("[data-filter]")) field.ariaInvalid = field.dataset.filter === unread?.key;
  table.setFilter((row) => !unread && tests.every((test) => test(row)));
  const count = `${tests.length ? `${table.getDataCount("active").toLocaleString("en")} of ` : ""}${rows.length.toLocaleString("en")} results`;
  byId("table-count").textContent = unread ? `The filter of “${titleOf(unread)}” must be a figure, such as >5 or 2..5.` : count;
  byId("clear-filters").hidden = !tests.length;
}

// The scrolling part takes the focus, so for a screen reader it must be the group of rows itself.
function nameRowGroup() {
  byId("table").removeAttribute("aria-owns");
  root.querySelector(".tabulator-tableholder").role = "rowgroup";
  root.querySelector(".tabulator-table").role = "none";
}

function draw() {
  storeView();
  delete root.dataset.ready;
  table?.destroy();
  table = new Tabulator(byId("table"), {
    data: rows,
    columns: shownColumns().map(definitionOf),
    initialSort: view.sort,
    height: "100%",
    rowHeight: Math.round(1.9 * rem),
    columnDefaults: { headerSortTristate: true, resizable: "header" },
    renderVerticalBuffer: Math.round(12 * rem),
    selectableRange: 1,
    selectableRangeAutoFocus: false,
    keybindings: { navNext: false, navPrev: false }, // Tab must lead out of the table
  });
  table.on("tableBuilt", () => {
    nameRowGroup();
    applyFilters();
    table.on("dataSorted", (sorters) => {
      view.sort = sorters.map(({ field, dir }) => ({ column: field, dir }));
      storeView();
    });
    root.dataset.ready = "";
  });
  table.on("cellDblClick", (_, cell) => location.assign(addressOf(cell.getData())));
}

root.addEventListener("input", ({ target }) => {
  if (!target.dataset.filter) return;
  view.filters.set(target.dataset.filter, target.value);
  clearTimeout(typing);
  typing = setTimeout(applyFilters, target.matches("select") ? 0 : TYPING_PAUSE_MS);
});

byId("clear-filters").addEventListener("click", () => {
  view.filters.clear();
  for (const field of root.querySelectorAll("[data-filter]")) field.value = "";
  applyFilters();
});

root.addEventListener("keydown", (event) => {
  if (!event.target.matches(".tabulator-tableholder")) return;
  const [opens, copies] = [event.key === "Enter", event.key === "c" && (event.ctrlKey || event.metaKey)];
  // Tabulator would try to edit a cell, or to move in a table without rows.
  if (opens || !table.getDataCount("active")) event.stopPropagation();
  const [range] = table.getRanges();
  const selected = range && (opens || copies) ? range.getRows().map((row) => row.getData()) : [];
  if (!selected.length) return;
  event.preventDefault();
  if (opens) return location.assign(addressOf(selected[0]));
  const keys = range.getColumns().map((column) => column.getField());
  copy(shownColumns().filter(({ key }) => keys.includes(key)), selected, { headed: false });
}, { capture: true });

// Tabulator would leave the selected cell under the fixed columns.
root.addEventListener("keydown", ({ key, target }) => {
  if (key !== "ArrowLeft" || !target.matches(".tabulator-tableholder")) return;
  const heading = table.getRanges()[0]?.getColumns()[0]?.getElement();
  const fixed = [...root.querySelectorAll(".tabulator-col.tabulator-frozen")];
  if (!heading || fixed.includes(heading)) return;
  target.scrollLeft = Math.min(target.scrollLeft, heading.offsetLeft - fixed.reduce((sum, each) => sum + each.offsetWidth, 0));
});

byId("copy-table").addEventListener("click", () => copy(shownColumns(), filtered(), { headed: true }));

for (const button of root.querySelectorAll("[data-export]")) {
  button.addEventListener("click", async () => {
    button.disabled = true;
    await download(button.dataset.export, shownColumns(), filtered(), seen).finally(() => (button.disabled = false));
  });
}

try {
  const answer = await getJSON(root.dataset.rows);
  seen = answer.seen;
  rows = answer.rows.map(([id, values]) => Object.fromEntries([["id", id], ...answer.keys.map((key, place) => [key, values[place]])]));
  offerColumns(draw);
  draw();
  byId("table-tools").disabled = false;
} catch (error) {
  Object.assign(byId("table-count"), { className: "text-bad grow", textContent: error.message });
}
