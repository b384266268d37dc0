// Saving the draft as a version, once its author has seen what that changes.
import { getJSON, postJSON, toast } from "../site.js";
import { byId, notice } from "../dom.js";
import { keepTyped } from "../forms/typed.js";
import { addresses, draft, keep } from "./draft.js";
import { showTab } from "./findings.js";

const dialog = byId("saving");
const confirm = byId("confirm-save");
let seenLatest = null;

keepTyped(byId("note").form, addresses.save);

async function summarize() {
  const { html, latest } = await getJSON(addresses.save);
  byId("saving-summary").innerHTML = html;
  seenLatest = latest;
  confirm.textContent = `Save as version ${(latest ?? 0) + 1}`;
}

byId("save").addEventListener("click", async () => {
  try {
    await keep();
    if (draft.findings.some(({ level }) => level === "fault")) {
      showTab("findings-tab");
      return toast("Correct the faults first. The draft is kept.", "warning");
    }
    if (!draft.name.trim()) {
      byId("method-name").focus();
      return toast("Give the method a name.", "warning");
    }
    await summarize();
    byId("saving-refusal").replaceChildren();
    dialog.showModal();
    byId("note").focus();
  } catch (error) {
    toast(error.message, "warning");
  }
});

dialog.addEventListener("submit", async (event) => {
  event.preventDefault();
  confirm.disabled = true;
  try {
    const { next } = await postJSON(addresses.save, { revision: draft.revision, note: byId("note").value, based_on: seenLatest });
    location.replace(next); // the draft's address is gone
  } catch (error) {
    byId("saving-refusal").replaceChildren(notice("error", `Not saved. ${error.message}`));
    if (error.kind === "stale") await summarize().catch(() => {});
    confirm.disabled = false;
  }
});
