// Rows that can be added and removed: data-row, inside data-rows, with buttons data-add-row and data-remove-row.

function emptied(row) {
  for (const input of row.querySelectorAll("input")) input.value = "";
  return row;
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-add-row], [data-remove-row]");
  if (!button) return;
  const group = button.closest("[data-rows]");
  const rows = [...group.querySelectorAll("[data-row]")];
  if ("addRow" in button.dataset) {
    const added = emptied(rows.at(-1).cloneNode(true));
    rows.at(-1).after(added);
    added.querySelector("input").focus();
    return;
  }
  if (rows.length > 1) button.closest("[data-row]").remove();
  else emptied(rows[0]);
  group.querySelector("[data-add-row]").focus();
  group.dispatchEvent(new Event("change", { bubbles: true }));
});
