// A correction in the making: previewed on every change, and saved only once its effect has been shown.
// #result has data-previewed while the page shows the effect of the fields as they are.

import { byId } from "../dom.js";
import { forgetTyped, keepTyped } from "../forms/typed.js";
import { postJSON, toast } from "../site.js";
import { carryOver, changes, entries, field, form, halfFilled, markInvalid, reconcile, showTimesInEffect } from "./fields.js";
import { isTyping } from "./keys.js";
import { drawFigures, holdStill, open, page, root, show, swap } from "./page.js";
import { refreshWalk } from "./walk.js";
import { openTab } from "./view.js";

const explanation = form.querySelector(".correction-save");
let turn = 0;
let previewed = null; // the decision whose effect is shown
let saving = false;

const isDirty = () => Boolean(field("restore").value || changes().length);
const decision = () => JSON.stringify([page.content.id, page.content.revision, field("restore").value, changes()]);

function post(action) {
  const body = entries();
  body.set("revision", page.content.revision);
  body.set("seen", page.content.seen ?? "");
  return postJSON(`${page.content.url}${action}/?view=${page.view}`, body);
}

function say(id, message = "") {
  Object.assign(byId(id), { textContent: message, hidden: !message });
}

function complain(message, name) {
  say("correction-error", message);
  markInvalid(name);
}

function forgetPreview() {
  turn += 1;
  previewed = null;
  say("correction-unsaved");
  delete root.dataset.previewed;
}

export async function preview() {
  forgetPreview();
  const [own, asked] = [turn, decision()];
  openTab("correct");
  complain();
  if (!isDirty()) {
    byId("effect").hidden = true;
    return open();
  }
  holdStill();
  try {
    const { regions, figures, times } = await post("preview");
    if (own !== turn) return;
    swap(regions);
    showTimesInEffect(times);
    byId("effect").hidden = false;
    await drawFigures(figures);
    if (own === turn) [previewed, root.dataset.previewed] = [asked, ""];
  } catch (error) {
    if (own === turn) await refused(error);
  }
}

async function refused(error) {
  if (error.kind !== "stale") {
    byId("effect").hidden = !previewed;
    byId("chromatograms").dispatchEvent(new Event("plotted")); // puts a dragged handle back
    if (error.field === "dropping") await preview(); // a colleague has corrected another result since the last one
    return complain(error.message, error.field);
  }
  const [putBack, revision] = [carryOver(), page.content.revision];
  await open();
  let outcome = "What you entered is kept.";
  if (field("restore").value) {
    byId("decision").disabled = true;
    if (revision !== page.content.revision) outcome = "Reverting to the revision that you chose also undoes that change.";
  } else {
    const clashes = putBack();
    if (revision !== page.content.revision) outcome = mergedWords(clashes);
  }
  say("correction-stale", `${error.message}\n${outcome} Check the effect, then save.`);
  await preview();
}

function mergedWords({ replaced, lost }) {
  if (!replaced.length && !lost.length) return "What you entered is kept, in addition to that change.";
  const sentences = [];
  if (replaced.length) sentences.push(`What you entered replaces their change to: ${replaced.join("; ")}.`);
  if (lost.length) sentences.push(`These entries are no longer possible, and were not kept: ${lost.join("; ")}.`);
  return sentences.join(" ");
}

function clear() {
  forgetPreview();
  field("restore").value = field("reason").value = field("comment").value = "";
  forgetTyped(explanation);
  byId("effect").hidden = true;
  say("correction-stale");
  complain();
  document.activeElement.blur();
  openTab("checks");
}

function discard() {
  if (field("comment").value.trim() && !confirm("Discard this correction and its explanation?")) return;
  clear();
  return open();
}

function firstGap() {
  if (!isDirty()) return ["Nothing has changed yet. Drag a bound, or change a field above."];
  if (field("dropping")?.checked === false) return ["Agree to remove the corrections named below, or discard this one.", "dropping"];
  if (!field("reason").value) return ["Choose a reason.", "reason"];
  if (!field("comment").value.trim()) return ["Explain the change in a few words.", "comment"];
}

// Nothing is saved whose effect was not on the screen.
async function previewInstead() {
  await preview();
  if (previewed) say("correction-unsaved", "Not saved yet. Check the effect above, then save again.");
}

async function save() {
  if (isDirty() && previewed !== decision()) return previewInstead();
  say("correction-unsaved");
  const gap = firstGap();
  if (gap) {
    complain(...gap);
    return field(gap[1])?.focus();
  }
  saving = true;
  try {
    const content = await post("correct");
    clear();
    await show(content);
    toast(`Saved as revision ${content.revision}.`, "success");
    refreshWalk();
  } catch (error) {
    await refused(error);
  } finally {
    saving = false;
  }
}

form.addEventListener("change", ({ target }) => {
  if (!target.closest("#decision")) return previewed && complain();
  reconcile(target);
  if (halfFilled()) forgetPreview();
  else if (previewed !== decision()) preview(); // leaving a field after Enter changes nothing more
});
form.addEventListener("input", ({ target }) => target.closest("#decision") && holdStill());
form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!saving) save();
});
byId("discard").addEventListener("click", discard);

root.addEventListener("click", ({ target }) => {
  const revision = target.closest("[data-restore]")?.dataset.restore;
  if (revision === undefined) return;
  field("restore").value = revision;
  byId("decision").disabled = true;
  preview();
});

document.addEventListener("keydown", (event) => {
  if (event.defaultPrevented || document.querySelector("dialog[open]")) return;
  const correcting = isDirty() || !byId("correct").hidden;
  if (correcting && event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    openTab("correct");
    form.requestSubmit();
  } else if (event.key === "Enter" && event.target.matches("#decision input")) {
    event.preventDefault();
    if (previewed !== decision()) event.target.dispatchEvent(new Event("change", { bubbles: true }));
  } else if (event.key === "Escape") {
    if (isTyping(event.target)) event.target.blur();
    else if (correcting) discard();
  }
});

page.addEventListener("shown", () => {
  if (!page.content.editable) return;
  const { changed } = keepTyped(explanation, `${page.content.url} explanation`);
  if (!changed.includes(field("comment"))) return;
  openTab("correct");
  say("correction-stale", "Your explanation was restored. The correction itself was not saved: make it again, or discard this.");
});
page.addEventListener("leaving", (event) => {
  if (!isDirty() && !field("comment").value.trim()) return;
  event.preventDefault();
  openTab("correct");
  complain("Save or discard this correction first.");
});
page.addEventListener("redraw", (event) => {
  if (!isDirty()) return;
  event.preventDefault();
  preview();
});
addEventListener("beforeunload", (event) => isDirty() && event.preventDefault());
