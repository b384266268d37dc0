// Copying and exporting. Figures leave unrounded, and text stays text.

import { counted, element } from "../dom.js";
import { csrfToken, toast } from "../site.js";
import { words } from "./values.js";
import { titleOf } from "./view.js";

// As in reports/spreadsheet.py, and a quotation mark too: a spreadsheet takes it off, and may find a formula within.
const FORMULA_START = /^\s*[=+\-@＝＋－＠"]/;

function pasteable(column, value) {
  if (typeof value !== "string") return value ?? "";
  const text = (column.kind === "state" ? words(value) : value).replace(/[\p{Cc}\u2028\u2029]/gu, " ");
  return FORMULA_START.test(text) ? `'${text}` : text;
}

// As in an export, a replaced result does not leave without its mark. With no heading, the cell must explain itself.
export function copy(chosen, rows, { headed }) {
  const isUnmarked = rows.some((row) => row.replaced_by) && !chosen.some(({ key }) => key === "replaced_by");
  const columns = isUnmarked ? [...chosen, { key: "replaced_by", title: "Replaced by" }] : chosen;
  const valueOf = (row, key) => (key === "replaced_by" && row[key] && !headed ? `Replaced by ${row[key]}` : row[key]);
  const lines = rows.map((row) => columns.map((column) => pasteable(column, valueOf(row, column.key))));
  const text = [...(headed ? [columns.map(titleOf)] : []), ...lines].map((cells) => cells.join("\t")).join("\n");
  const fill = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  // The clipboard API is missing on plain HTTP, which closed laboratory networks do use.
  document.addEventListener("copy", fill);
  const copied = document.execCommand("copy");
  document.removeEventListener("copy", fill);
  if (copied) toast(`Copied ${counted(rows.length, "row")}.`, "success");
  else toast("The browser did not allow copying. Export the table instead.", "error");
}

export async function download(address, columns, rows, seen) {
  const body = new FormData();
  body.set("columns", columns.map(({ key }) => key).join(" "));
  body.set("results", rows.map(({ id }) => id).join(" "));
  body.set("seen", seen);
  const headers = { Accept: "application/json", "X-CSRFToken": csrfToken() };
  const response = await fetch(address, { method: "POST", body, headers }).catch(() => null);
  if (!response?.ok) {
    const refusal = await response?.json().catch(() => null);
    return toast(refusal?.error ?? "The export failed. Check the connection and try again.", "error");
  }
  const [, name] = response.headers.get("Content-Disposition").match(/filename="(.*)"/);
  const link = element("a", { href: URL.createObjectURL(await response.blob()), download: name });
  link.click();
  URL.revokeObjectURL(link.href);
}
