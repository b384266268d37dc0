// How a column's values are shown, sorted and filtered.

const NUMBER = String.raw`\s*(-?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)\s*`;
const COMPARISON = new RegExp(`^\\s*(<=|>=|<|>|=)?${NUMBER}$`, "i");
const BETWEEN = new RegExp(`^${NUMBER}$`, "i");
const OPERATORS = { "<": (a, b) => a < b, "<=": (a, b) => a <= b, ">": (a, b) => a > b, ">=": (a, b) => a >= b };
const collator = new Intl.Collator("en", { numeric: true });
const formats = new Map();

export const words = (state) => state.replaceAll("_", " ").replace(/^./, (letter) => letter.toUpperCase());
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const typedNumber = (text) => Number(text.replace(",", "."));

// The concentration is shown as the report prints it, such as "< 10 ng/mL", but is ordered by the figure behind that.
export const isNumeric = (column) => column.kind === "number" || column.key === "reported";
const valueOf = (column, row) => row[column.key === "reported" ? "concentration" : column.key];

// Thousands are set apart by a space, so that a comma in a filter can only be a decimal one.
export function shown({ kind, decimals }, value) {
  if (value === null) return "";
  if (kind !== "number") return kind === "state" ? words(value) : value;
  if (!formats.has(decimals)) {
    const digits = decimals === null ? { maximumSignificantDigits: 6 } : { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
    formats.set(decimals, new Intl.NumberFormat("en", digits));
  }
  return formats.get(decimals).format(value).replaceAll(",", "\u202f");
}

// Empty cells come last in both directions. Tabulator swaps the rows for a descending order.
export function sorterOf(column) {
  const compare = isNumeric(column) ? (one, other) => one - other : collator.compare;
  const ordered = (row) => (column.key === "reported" && row.range === "above" ? (row.concentration ?? Number.MAX_VALUE) : valueOf(column, row));
  return (_one, _other, oneRow, otherRow, _column, direction) => {
    const [one, other] = [ordered(oneRow.getData()), ordered(otherRow.getData())];
    if (one !== null && other !== null) return compare(one, other);
    return ((one === null) - (other === null)) * (direction === "asc" ? 1 : -1);
  };
}

// A test of a row, or null if the text is no filter for this column.
export function filterOf(column, text) {
  if (column.kind === "state") return (row) => row[column.key] === text;
  if (!isNumeric(column)) {
    const wanted = folded(text.trim());
    return (row) => folded(row[column.key] ?? "").includes(wanted);
  }
  const passes = numberFilter(text);
  return passes && ((row) => valueOf(column, row) !== null && passes(valueOf(column, row)));
}

function numberFilter(text) {
  const ends = text.split("..").map((end) => end.match(BETWEEN)?.[1]);
  if (ends.length === 2 && ends.every(Boolean)) {
    const [low, high] = ends.map(typedNumber).sort((one, other) => one - other);
    return (value) => low <= value && value <= high;
  }
  const [, operator, digits] = text.match(COMPARISON) ?? [];
  if (!digits) return null;
  const limit = typedNumber(digits);
  if (operator in OPERATORS) return (value) => OPERATORS[operator](value, limit);
  const halfStep = 0.5 / 10 ** (digits.match(/[.,](\d*)/)?.[1].length ?? 0); // 4.1 is whatever rounds to 4.1
  return (value) => Math.abs(value - limit) <= halfStep;
}
