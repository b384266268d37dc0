// Asking a worker for analytes or times from a reference injection. Nothing enters the draft until it is confirmed.
import { sendFile } from "../intake/send.js";
import { getJSON, postJSON } from "../site.js";
import { byId, notice } from "../dom.js";
import { forgetTyped } from "../forms/typed.js";
import { addresses, keep } from "./draft.js";
import { offerFound, takeFound } from "./proposal-found.js";

const POLL_MS = 700;
const dialog = byId("proposal");
const form = byId("proposal-ask");
const PARTS = { none: form, failed: form, reading: byId("proposal-wait"), done: byId("proposal-found") };
let timer;

function show(proposal) {
  clearTimeout(timer);
  for (const part of Object.values(PARTS)) part.hidden = part !== PARTS[proposal.state];
  byId("proposal-refusal").replaceChildren(...(proposal.error ? [notice("error", proposal.error)] : []));
  if (proposal.state === "reading") {
    const waiting = proposal.no_worker ? " No worker is running. The file is read as soon as one starts." : "";
    PARTS.reading.querySelector("[role=status]").textContent = `Reading ${proposal.file}.${waiting}`;
    timer = setTimeout(followProposal, POLL_MS);
    return;
  }
  if (proposal.state === "done") offerFound(proposal);
  if (proposal.state !== "none" && !dialog.open) dialog.showModal();
}

const refuse = (error) => byId("proposal-refusal").replaceChildren(notice("error", error.message));

export function followProposal() {
  return getJSON(addresses.proposal, { background: true }).then(show, (error) => {
    refuse(error);
    timer = setTimeout(followProposal, 5 * POLL_MS);
  });
}

export function openProposal(purpose) {
  form.elements.purpose.value = purpose;
  dialog.showModal();
}

function dismiss() {
  const body = new FormData();
  body.set("dismiss", "yes");
  forgetTyped(PARTS.done);
  return postJSON(addresses.proposal, body).then(show, refuse);
}

form.addEventListener("change", ({ target }) => {
  const { file, injection } = form.elements;
  if (target === injection) file.value = "";
  else if (target === file && injection) injection.value = "";
});
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const [progress, submit] = [form.querySelector("progress"), form.querySelector(".primary")];
  [submit.disabled, progress.hidden] = [true, false];
  try {
    await keep(); // the worker reads the draft's ions
    show(await sendFile(addresses.proposal, new FormData(form), (share) => (progress.value = share)));
  } catch (error) {
    refuse(error);
  }
  [submit.disabled, progress.hidden] = [false, true];
});
for (const button of dialog.querySelectorAll("[data-dismiss]")) button.addEventListener("click", dismiss);
byId("take").addEventListener("click", () => {
  takeFound();
  show({ state: "none" });
  dialog.close();
  keep().then(dismiss, () => {}); // the proposal stays until the draft is known to hold it
});
