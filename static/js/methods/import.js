// Shows a list's preview as soon as it is chosen, and again after each choice. The file is sent once.
import { postJSON } from "../site.js";
import { notice } from "../dom.js";

const form = document.getElementById("import");
const preview = document.getElementById("preview");
const refusal = document.getElementById("refusal");
const file = document.getElementById("file");
const levels = document.getElementById("levels");
const { name } = form.elements;
let asking;

// The server now holds the file. With a stand-in here, choosing it again after a correction counts as a change.
function keepOnlyTheName(file) {
  const standIn = new DataTransfer();
  standIn.items.add(new File([], file.files[0].name));
  file.files = standIn.files;
  file.name = "";
}

async function showPreview() {
  asking?.abort();
  const { signal } = (asking = new AbortController());
  const body = new FormData(form);
  body.set("action", "preview");
  preview.ariaBusy = "true";
  try {
    const { html } = await postJSON(location.pathname, body, { signal });
    const [focused, scrolled] = [document.activeElement.id, document.getElementById("columns")?.scrollLeft];
    preview.innerHTML = html;
    document.getElementById("columns")?.scrollTo(scrolled ?? 0, 0);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    refusal.replaceChildren();
    for (const input of [file, levels]) if (body.get(input.id)?.name) keepOnlyTheName(input);
  } catch (error) {
    if (signal.aborted) return;
    refusal.replaceChildren(notice("error", error.message));
    if (file.name) preview.replaceChildren(); // it is of the file that was chosen before
  }
  preview.ariaBusy = "false";
}

form.addEventListener("change", ({ target }) => {
  if (target === levels) {
    levels.name = "levels";
    form.elements.kept_levels?.remove();
  }
  if (target === file && file.files.length) {
    file.name = "file";
    if (name && !name.value) name.value = file.files[0].name.replace(/\.\w+$/, "").slice(0, name.maxLength);
    // Answers about units and windows were given for the other file.
    for (const answer of preview.querySelectorAll("input[type=radio]")) answer.checked = false;
    document.getElementById("code-page")?.remove();
  }
  if (target !== name && (file.files.length || form.elements.kept)) showPreview();
});
