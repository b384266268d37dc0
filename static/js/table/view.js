// Which columns are shown, and how they are sorted and filtered. All of it is in the address, to be sent to a colleague.

import { byId, element } from "../dom.js";

const ALWAYS = ["name", "analyte"];
const USUAL_IONS = 3;
const REMEMBERED = "table-columns";
const FILTER = "where.";
const all = JSON.parse(byId("table-columns").textContent);
const query = new URLSearchParams(location.search);

// One tick serves a figure of every ion, and one an ion's every figure.
const figureOf = (column) => column.key.replace(/^ion\d+/, "ion");
const ionOf = (column) => `ion${column.ion}`;
const usual = all.filter((column) => column.usual && column.ion <= USUAL_IONS).flatMap((column) => (column.ion ? [figureOf(column), ionOf(column)] : column.key));
// Only the user's own ticks are remembered, since the next batch may have other columns.
const remembered = JSON.parse(localStorage.getItem(REMEMBERED) ?? "{}");
const ticked = new Set(query.get("columns")?.split(" ") ?? [...usual, ...Object.keys(remembered)].filter((key) => remembered[key] ?? true));

export const shownColumns = () => all.filter((column) => ALWAYS.includes(column.key) || (ticked.has(figureOf(column)) && (!column.ion || ticked.has(ionOf(column)))));
export const titleOf = (column) => (column.ion ? `Ion ${column.ion}: ${column.title}` : column.title);

export const view = {
  sort: (query.get("sort") ?? "").split(" ").map((key) => ({ column: key.replace(/^-/, ""), dir: key.startsWith("-") ? "desc" : "asc" })),
  filters: new Map([...query].filter(([name]) => name.startsWith(FILTER)).map(([name, text]) => [name.slice(FILTER.length), text])),
};

// A hidden column neither sorts nor filters, since nobody would see why rows are missing.
export function storeView() {
  const keys = shownColumns().map(({ key }) => key);
  view.sort = view.sort.filter(({ column }) => keys.includes(column));
  view.filters = new Map([...view.filters].filter(([key, text]) => keys.includes(key) && text.trim()));
  const stored = new URLSearchParams({ columns: [...ticked].join(" ") });
  if (view.sort.length) stored.set("sort", view.sort.map(({ column, dir }) => (dir === "desc" ? "-" : "") + column).join(" "));
  for (const [key, text] of view.filters) stored.set(FILTER + key, text);
  history.replaceState(history.state, "", `?${stored}`);
}

export function offerColumns(changed) {
  const tick = ([value, title]) => element("label", { className: "check" }, element("input", { type: "checkbox", value, checked: ticked.has(value) }), title);
  const group = (legend, choices) => element("fieldset", {}, element("legend", {}, legend), ...[...new Map(choices)].map(tick));
  const [ofIons, ofResults] = [all.filter(({ ion }) => ion), all.filter(({ ion, key }) => !ion && !ALWAYS.includes(key))];
  byId("column-choice").append(
    group("Of the result", ofResults.map((column) => [column.key, column.title])),
    group("Of each ion", ofIons.map((column) => [figureOf(column), column.title])),
    group("Ions", ofIons.map((column) => [ionOf(column), `Ion ${column.ion}`])),
  );
  byId("column-choice").addEventListener("change", ({ target }) => {
    ticked[target.checked ? "add" : "delete"](target.value);
    remembered[target.value] = target.checked;
    localStorage.setItem(REMEMBERED, JSON.stringify(remembered));
    changed();
  });
}
