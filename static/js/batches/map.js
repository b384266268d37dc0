// The map is one stop for Tab. Arrow keys move within it, and a caption explains the cell that is pointed at.
import { getJSON } from "../site.js";
import { Cells } from "./cells.js";

const PAGE_ROWS = 10;
const MOVES = {
  ArrowUp: [-1, 0, 1], ArrowDown: [1, 0, 1], ArrowLeft: [0, -1, 1], ArrowRight: [0, 1, 1],
  PageUp: [-1, 0, PAGE_ROWS], PageDown: [1, 0, PAGE_ROWS], Home: [0, -1, Infinity], End: [0, 1, Infinity],
};
const REASON_DELAY_MS = 100;
const map = document.querySelector(".map");
const cells = map && new Cells(map, JSON.parse(document.getElementById("map-cells").textContent));
const caption = document.getElementById("map-caption");
const reasons = new Map();
let tabStop, markedHeader, reasonTimer, described;

function placeOf(link) {
  const cell = link.parentElement;
  return [cell.parentElement.rowIndex, cell.cellIndex];
}

// The places with a link in a straight line from a place, nearest first.
function* along([row, column], down, right) {
  while ((row += down) >= 0 && row <= cells.lastRow && (column += right) >= 1 && column <= cells.lastColumn) {
    if (cells.has(row, column)) yield [row, column];
  }
}

function destination(key, place) {
  if (!(key in MOVES)) return null;
  const [down, right, steps] = MOVES[key];
  return cells.linkAt(...([...along(place, down, right)].slice(0, steps).at(-1) ?? place));
}

// The browser would leave the cell under the fixed names.
function reveal(link) {
  const scroller = map.parentElement;
  scroller.style.scrollPadding = `${map.tHead.offsetHeight}px 0 0 ${map.rows[0].cells[0].offsetWidth}px`;
  link.focus({ preventScroll: true });
  if (placeOf(link)[0] === 0) scroller.scrollTop = 0;
  link.parentElement.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function describe(link) {
  const [row, column] = placeOf(link);
  const header = map.rows[0].cells[column];
  markedHeader?.classList.remove("here");
  (markedHeader = header).classList.add("here");
  clearTimeout(reasonTimer);
  described = link;
  const title = document.createElement("strong");
  title.textContent = column ? header.firstChild.title : link.textContent;
  if (column === 0) return caption.replaceChildren(title, " across its analytes");
  if (row === 0) return caption.replaceChildren(title, " across the whole batch");
  title.append(` in ${map.rows[row].querySelector(".name").textContent}`);
  caption.replaceChildren(title, `: ${link.ariaLabel.replace(/^./, (letter) => letter.toLowerCase())}. `);
  reasonTimer = setTimeout(() => addReason(link), reasons.has(link) ? 0 : REASON_DELAY_MS);
}

async function addReason(link) {
  if (!reasons.has(link)) {
    const id = link.pathname.match(/(\d+)\/$/)[1];
    const answer = await getJSON(`${map.dataset.reasons}?result=${id}`).catch(() => null);
    if (!answer) return;
    reasons.set(link, answer.reason);
  }
  if (described === link && caption.childNodes.length === 2) caption.append(reasons.get(link));
}

function makeTabStop(link) {
  if (tabStop) tabStop.tabIndex = -1;
  (tabStop = link).tabIndex = 0;
}

// Back from a result, the map is where it was left.
function keepScrollPosition(scroller) {
  if (history.state?.mapScroll) scroller.scrollTo(...history.state.mapScroll);
  map.addEventListener("click", () => history.replaceState({ mapScroll: [scroller.scrollLeft, scroller.scrollTop] }, ""));
}

if (map) {
  keepScrollPosition(cells.scroller);
  cells.drawInView();
  cells.scroller.addEventListener("scroll", () => cells.drawInView(), { passive: true });
  new ResizeObserver(() => cells.drawInView()).observe(cells.scroller);
  addEventListener("beforeprint", () => cells.drawAll());
  makeTabStop(map.querySelector("td a") ?? map.querySelector("a"));
  map.addEventListener("focusin", ({ target }) => {
    makeTabStop(target);
    describe(target);
  });
  map.addEventListener("pointerover", ({ target }) => target.matches("a") && describe(target));
  map.addEventListener("keydown", (event) => {
    const link = !event.altKey && !event.metaKey && destination(event.key, placeOf(event.target));
    if (!link) return;
    event.preventDefault();
    reveal(link);
  });
  // After the first paint, for tests and the benchmark.
  requestAnimationFrame(() => setTimeout(() => (map.dataset.readyMs = Math.round(performance.now()))));
}
