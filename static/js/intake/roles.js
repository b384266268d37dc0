// Marks what was edited in the table of injections, and asks before unsaved edits are left behind.
const form = document.querySelector("[data-roles]");
let saving = false;

const initial = (control) => (control.options ? control.querySelector("[selected]").value : control.defaultValue);

// Only references and positive controls have a level.
function offerLevel(row) {
  const level = row.querySelector(".level select");
  if (level) level.hidden = level.disabled = !["reference", "positive_control"].includes(row.querySelector("[name^=role-]").value);
}

form?.querySelectorAll("tbody tr").forEach(offerLevel);
form?.addEventListener("input", ({ target }) => {
  if (target.closest("td")) offerLevel(target.closest("tr"));
  if (target.closest("td")) target.classList.toggle("edited", target.value !== initial(target));
});
form?.addEventListener("submit", () => (saving = true));
addEventListener("beforeunload", (event) => {
  if (!saving && form?.querySelector(".edited")) event.preventDefault();
});
