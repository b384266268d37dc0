// Accepting, flagging and commenting.

import { byId } from "../dom.js";
import { keepTyped } from "../forms/typed.js";
import { postJSON, toast } from "../site.js";
import { allowed, isDrawn, open, page } from "./page.js";
import { goOn } from "./walk.js";

const NOTES = {
  flag: { title: "Flag this result", label: "Why (optional)", button: "Flag" },
  comment: { title: "Comment on this result", label: "Comment", button: "Save the comment" },
};
const dialog = byId("note");
const [text, fault] = [byId("note-text"), dialog.querySelector(".notice")];
let noting = { kind: "", id: null };
let busy = false;

async function send(action, note = "") {
  const body = new FormData();
  body.set("revision", page.content.revision);
  body.set("seen", page.content.seen ?? "");
  body.set("text", note);
  busy = true;
  try {
    const { review } = await postJSON(`${page.content.url}${action}/`, body);
    if (action !== "accept") {
      dialog.close();
      text.value = "";
    }
    await (action === "comment" ? open() : goOn(review));
  } catch (error) {
    if (error.kind !== "stale") throw error;
    await open();
    throw Object.assign(error, { message: `${error.message}\nThe page now shows that change. Check the result again first.` });
  } finally {
    busy = false;
  }
}

// Only a saved result that is on the screen can be reviewed.
const mayReview = () => !busy && isDrawn() && allowed("leaving") && !byId("preview-mark");

// Neither a double click nor a held Enter may accept the next result unseen.
byId("accept").addEventListener("keydown", (event) => event.repeat && event.key === "Enter" && event.preventDefault());
byId("accept").addEventListener("click", ({ detail: clicks }) => {
  if (clicks < 2 && mayReview()) send("accept").catch((error) => toast(error.message, "error"));
});

for (const [kind, wording] of Object.entries(NOTES)) {
  byId(kind).addEventListener("click", () => {
    if (!mayReview()) return;
    if (noting.id !== page.content.id) text.value = "";
    keepTyped(text.form, `${page.content.url} note`);
    noting = { kind, id: page.content.id };
    dialog.querySelector("h2").textContent = wording.title;
    dialog.querySelector("label").textContent = wording.label;
    dialog.querySelector(".primary").textContent = wording.button;
    text.required = kind === "comment";
    fault.hidden = true;
    dialog.showModal();
  });
}

text.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.shiftKey || event.isComposing) return;
  event.preventDefault();
  text.form.requestSubmit();
});

text.form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (busy) return;
  send(noting.kind, text.value).catch(({ message }) => {
    if (dialog.open) Object.assign(fault, { textContent: message, hidden: false });
    else toast(message, "error");
  });
});

page.addEventListener("shown", () => {
  byId("review-actions").hidden = !page.content.editable;
  byId("accept").hidden = !page.content.acceptable;
});
