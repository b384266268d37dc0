// Applying one result's bounds to the selected tiles. Only what was previewed can be saved.

import { byId, element } from "../dom.js";
import { keepTyped } from "../forms/typed.js";
import { toast } from "../site.js";
import { has, selected, tiles } from "./selection.js";
import { exclusively, send, showFault } from "./sending.js";

const [dialog, source, shown, save] = ["bounds", "bounds-source", "bounds-preview", "bounds-save"].map(byId);
const form = dialog?.querySelector("form");
let latest = 0;
if (form) keepTyped(form, `bounds ${location.pathname}`);

// A result whose bounds an analyst has set is the likeliest model.
function listSources() {
  const [all, chosen] = [tiles().filter((tile) => has(tile, "peak")), selected()];
  const corrected = all.filter((tile) => has(tile, "ownBounds"));
  const model = corrected.find((tile) => chosen.includes(tile)) ?? corrected[0];
  const option = (tile) => {
    const label = tile.querySelector("a").textContent + (has(tile, "ownBounds") ? " (set by hand)" : "");
    return element("option", { value: tile.dataset.shown, selected: tile === model }, label);
  };
  source.replaceChildren(element("option", { value: "" }, "Choose…"), ...all.map(option));
}

function refuse(message) {
  showFault(dialog, message);
  if ([...source.options].every(({ value }) => !value || byId("tiles").querySelector(`[data-shown="${value}"]`))) return;
  listSources(); // the grid was drawn again
  shown.replaceChildren();
  save.disabled = true;
}

async function preview() {
  const turn = ++latest;
  save.disabled = true;
  showFault(dialog, "");
  if (!source.value) return shown.replaceChildren();
  shown.replaceChildren(element("span", { className: "spinner" }));
  const answer = await send(form.dataset.preview, new FormData(form)).catch((error) => error);
  if (turn !== latest) return;
  shown.innerHTML = answer.html ?? "";
  if (answer.html) save.disabled = false;
  else refuse(answer.message);
}

byId("share-bounds")?.addEventListener("click", () => {
  if (!selected().length) return toast("First select the tiles to which you want to apply the bounds.");
  listSources();
  dialog.showModal();
  preview();
});

source?.addEventListener("change", preview);

form?.addEventListener("submit", (event) => {
  event.preventDefault();
  const apply = async () => {
    await send(form.action, new FormData(form));
    save.disabled = true;
    form.reset();
    location.reload(); // the trends have moved too
  };
  exclusively(apply, refuse);
});
