// Accepting and flagging the selected tiles.

import { byId, counted } from "../dom.js";
import { keepTyped } from "../forms/typed.js";
import { toast } from "../site.js";
import { clear, has, reveal, selectAll, selected, tiles } from "./selection.js";
import { exclusively, redraw, send, showFault } from "./sending.js";
import { isSeen } from "./sight.js";

const NOTHING = "Select tiles first: click them, or press E for all that you have seen and that are not doubtful.";
const flagging = byId("flagging");
if (flagging) keepTyped(flagging.querySelector("form"), `flag ${location.pathname}`);

async function goOn(message) {
  clear(message);
  await redraw();
  const left = tiles().filter((tile) => has(tile, "openReview"));
  if (!left.length && byId("onward")) return location.assign(byId("onward").href);
  const next = left.find((tile) => !isSeen(tile));
  if (next) reveal(next, "start");
}

async function accept() {
  const chosen = selected();
  if (!chosen.length) return toast(NOTHING);
  const unseen = chosen.find((tile) => !isSeen(tile));
  if (unseen) {
    reveal(unseen);
    return toast("This selected tile has not been fully visible on the screen. Look at it, then accept again.", "warning");
  }
  const { count } = await send(byId("accept").dataset.url);
  await goOn(`Accepted ${counted(count, "result")}.`);
}

byId("select-all")?.addEventListener("click", selectAll);

byId("accept")?.addEventListener("click", ({ detail: clicks }) => {
  if (clicks < 2) exclusively(accept, (message) => toast(message, "error"));
});

byId("flag")?.addEventListener("click", () => {
  if (!selected().length) return toast(NOTHING);
  flagging.querySelector("h2").textContent = `Flag ${counted(selected().length, "result")}`;
  showFault(flagging, "");
  flagging.showModal();
});

flagging?.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = event.target;
  const flag = async () => {
    const { count } = await send(form.action, new FormData(form));
    flagging.close();
    form.reset();
    await goOn(`Flagged ${counted(count, "result")}.`);
  };
  exclusively(flag, (message) => (flagging.open ? showFault(flagging, message) : toast(message, "error")));
});
