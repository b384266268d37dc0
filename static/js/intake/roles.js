// Marks what was edited in the table of injections, and asks before unsaved edits are left behind.
const form = document.querySelector("[data-roles]");
let saving = false;

const initial = (control) => (control.options ? control.querySelector("[selected]").value : control.defaultValue);

form?.addEventListener("input", ({ target }) => {
  if (target.closest("td")) target.classList.toggle("edited", target.value !== initial(target));
});
form?.addEventListener("submit", () => (saving = true));
addEventListener("beforeunload", (event) => {
  if (!saving && form?.querySelector(".edited")) event.preventDefault();
});
