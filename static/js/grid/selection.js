// Moving among the tiles and selecting them, by mouse and keyboard.

import { byId, counted } from "../dom.js";
import { isTyping } from "../results/keys.js";
import { isSeen, watch } from "./sight.js";

const [grid, bar] = [byId("grid"), byId("grid-bar")];
let anchor = null; // where a range begins
let done = ""; // what became of the last selection; as a toast it would cover tiles

export const tiles = () => [...byId("tiles").querySelectorAll(".tile")];
export const selected = () => tiles().filter((tile) => boxOf(tile)?.checked);
export const has = (tile, mark) => mark in tile.dataset;
const boxOf = (tile) => tile.querySelector("input");
const controlOf = (tile) => boxOf(tile) ?? tile.querySelector("a");

function select(some, checked = true) {
  for (const box of some.map(boxOf)) if (box) box.checked = checked;
  describe();
}

export function selectAll() {
  select(tiles().filter((tile) => has(tile, "clean") && isSeen(tile)));
}

export function clear(message = "") {
  done = message;
  select(tiles(), false);
}

function extendTo(tile) {
  const all = tiles();
  const [from, to] = [all.indexOf(anchor?.isConnected ? anchor : tile), all.indexOf(tile)].sort((a, b) => a - b);
  select(all.slice(from, to + 1).filter((other) => other === tile || isSeen(other)));
}

function describe() {
  const [all, chosen] = [tiles(), selected()];
  for (const tile of all) tile.toggleAttribute("data-seen", isSeen(tile));
  if (!byId("selection")) return;
  const doubted = chosen.filter((tile) => has(tile, "doubted")).length;
  const unseen = all.filter((tile) => has(tile, "openReview") && !isSeen(tile)).length;
  const parts = [(!chosen.length && done) || `${chosen.length} selected${doubted ? `, ${doubted} with a doubt` : ""}.`];
  if (unseen) parts.push(`${counted(unseen, "tile")} still to be seen.`);
  byId("selection").textContent = parts.join(" ");
}

export function reveal(tile, block = "nearest") {
  tile.style.scrollMargin = `${bar.offsetHeight + 4}px 0 4px`;
  tile.scrollIntoView({ block });
}

// The grid is one stop for Tab.
function makeTabStop(stop) {
  for (const tile of tiles()) for (const control of tile.querySelectorAll("input, a")) control.tabIndex = tile === stop ? 0 : -1;
}

// Puts new tiles in place of the old. One that has changed in any way is no longer selected.
export function replaceTiles(html) {
  const kept = new Set(selected().map((tile) => tile.dataset.state));
  const focused = document.activeElement.closest("#tiles .tile")?.dataset.shown;
  byId("tiles").outerHTML = html;
  const current = tiles().find((tile) => tile.dataset.shown === focused);
  makeTabStop(current ?? tiles()[0]);
  if (current) controlOf(current).focus({ preventScroll: true });
  select(tiles().filter((tile) => kept.has(tile.dataset.state)));
}

function destination(key, from) {
  const all = tiles();
  const columns = getComputedStyle(byId("tiles")).gridTemplateColumns.split(" ").length;
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[key];
  if (!from) return step && all.find((tile) => tile.getBoundingClientRect().top >= bar.getBoundingClientRect().bottom);
  if (step) return all[all.indexOf(from) + step] ?? (key === "ArrowDown" ? all.at(-1) : from);
  return { Home: all[0], End: all.at(-1) }[key];
}

grid.addEventListener("focusin", ({ target }) => target.closest(".tile") && makeTabStop(target.closest(".tile")));

grid.addEventListener("click", ({ target, shiftKey }) => {
  const tile = target.closest(".tile");
  if (!tile || target.closest("a")) return;
  const box = boxOf(tile);
  if (!box) return tile.querySelector("a").click();
  if (shiftKey) extendTo(tile);
  else select([(anchor = tile)], target === box ? box.checked : !box.checked);
  box.focus({ preventScroll: true });
});

document.addEventListener("keydown", (event) => {
  if (event.altKey || isTyping(event.target) || document.querySelector("dialog[open]")) return;
  const from = event.target.closest("#tiles .tile");
  if (event.ctrlKey || event.metaKey) {
    if (event.key !== "a" || !byId("select-all")) return;
    selectAll();
  } else if (event.key === "Escape") {
    return clear();
  } else if (event.key === "Enter" && from) {
    from.querySelector("a").click();
  } else {
    const to = destination(event.key, from);
    if (!to) return;
    if (event.shiftKey) select([from ?? to, to]);
    controlOf((anchor = to)).focus({ preventScroll: true });
    reveal(to);
  }
  event.preventDefault();
});

makeTabStop(tiles()[0]);
describe();
watch(tiles, bar, describe);
