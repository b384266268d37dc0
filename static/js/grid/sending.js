// Sending the selection, and showing what is stored afterwards.

import { byId } from "../dom.js";
import { getJSON, postJSON } from "../site.js";
import { replaceTiles, selected } from "./selection.js";

export async function redraw() {
  replaceTiles((await getJSON(location.href)).html);
  const { waiting, onward } = byId("tiles").dataset;
  byId("waiting").textContent = waiting;
  if (byId("onward")) byId("onward").href = onward;
}

export async function send(url, body = new FormData()) {
  body.set("results", selected().map((tile) => tile.dataset.shown).join(" "));
  body.set("seen", byId("tiles").dataset.seen);
  try {
    return await postJSON(url, body);
  } catch (error) {
    if (error.kind !== "stale") throw error;
    await redraw();
    throw Object.assign(error, { message: `${error.message}\nThe grid now shows that change, and the result is no longer selected.` });
  }
}

// Runs one piece of work at a time, so that a second click or a held key does nothing.
export async function exclusively(work, onFault) {
  const grid = byId("grid");
  if (grid.ariaBusy === "true") return;
  grid.ariaBusy = "true";
  try {
    await work();
  } catch (error) {
    onFault(error.message);
  } finally {
    grid.ariaBusy = "false";
  }
}

// An empty message hides the notice.
export function showFault(dialog, message) {
  Object.assign(dialog.querySelector("form > .notice"), { textContent: message, hidden: !message });
}
