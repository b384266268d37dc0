// Next and previous, and the list that they lead through. Its order stays, whatever is accepted or flagged.

import { byId, element } from "../dom.js";
import { getJSON, toast } from "../site.js";
import { allowed, fetchAhead, open, page, resultAddress, root, setParameter } from "./page.js";

const LISTED_AROUND = 40;
const SYMBOLS = { identified: "◆", indicated: "◇", not_identified: "≠", not_detected: "–", inconclusive: "?" };
const FINDING_SYMBOLS = { positive: "+", negative: "–", unconfirmed: "!", invalid: "⊘" };
const REVIEW_MARKS = { accepted: "✓", accepted_together: "✓", accepted_in_grid: "✓", flagged: "⚑", returned: "⚑" };
const [list, chooser] = [byId("walk-list"), byId("walk-name")];
let items = [];
let aim = page.content.id; // ahead of the page while keys come faster than results
let direction = 1;
let loaded;
let skipped = new Set(); // what was reviewed before this walk began

const awaitsReview = ({ verdict, review }) => (review ? REVIEW_MARKS[review] === "⚑" : Boolean(verdict));
const placeOf = (id) => items.findIndex((item) => item.id === id);
const words = (value) => value.replaceAll("_", " ");

async function load(keepOrder) {
  const { rows, replaced } = await getJSON(`${page.content.url}walk/?walk=${chooser.value}`);
  const fresh = rows.map(([id, analyte, sample, verdict, review, finding]) => ({ id, analyte, sample, verdict, review, finding, replaced: replaced.includes(id) }));
  // A review goes through just the results that the batch's page counts. From a reviewed result, the whole queue is listed.
  if (!keepOrder) {
    const isReviewing = chooser.value === "queue" && awaitsReview(page.content);
    skipped = new Set(isReviewing ? fresh.filter((item) => !awaitsReview(item) && item.id !== page.content.id).map((item) => item.id) : []);
  }
  for (const item of fresh.filter(awaitsReview)) skipped.delete(item.id);
  items = [...new Map([...(keepOrder ? items : []), ...fresh.filter((item) => !skipped.has(item.id))].map((item) => [item.id, item])).values()];
  render();
}

export function refreshWalk(keepOrder = true) {
  loaded = load(keepOrder);
  return loaded;
}

const span = (className, ...children) => element("span", { className }, ...children);

function listed({ id, analyte, sample, verdict, review, finding, replaced }) {
  const link = element("a", {},
    finding ? span(`badge finding-${finding}`, FINDING_SYMBOLS[finding]) : span(`badge verdict-${verdict}`, SYMBOLS[verdict] ?? "·"),
    span("", span("truncate", analyte), span("truncate muted", replaced ? `Replaced: ${sample}` : sample)),
    span(REVIEW_MARKS[review] === "⚑" ? "text-bad" : "text-good", REVIEW_MARKS[review] ?? ""));
  Object.assign(link, { href: resultAddress(id), title: [`${analyte} in ${sample}`, finding, words(verdict), words(review), replaced && "replaced"].filter(Boolean).join(", ") });
  link.setAttribute("aria-label", link.title);
  link.dataset.result = id;
  if (id === page.content.id) link.setAttribute("aria-current", "page");
  return element("li", {}, link);
}

function render() {
  const place = placeOf(page.content.id);
  if (place < 0) return;
  Object.assign(items[place], { verdict: page.content.verdict, finding: page.content.finding, review: page.content.review });
  byId("walk-place").textContent = `${place + 1} of ${items.length}`;
  if (list.hidden) return;
  const left = items.filter(awaitsReview).length;
  byId("walk-left").textContent = left ? `${left} to review` : "All reviewed";
  const rows = list.querySelector("ol");
  rows.replaceChildren(...items.slice(Math.max(place - LISTED_AROUND, 0), place + LISTED_AROUND).map(listed));
  rows.querySelector("[aria-current]").scrollIntoView({ block: "nearest" });
}

function showList(shown) {
  list.hidden = !shown;
  byId("walk-place").setAttribute("aria-expanded", shown);
  render();
}

async function go(id) {
  aim = id;
  try {
    await open(id);
  } finally {
    if (aim === id) aim = page.content.id;
  }
}

async function step(by) {
  await loaded;
  direction = by;
  const item = items[placeOf(aim) + by];
  if (!item) toast(`This is the ${by > 0 ? "last" : "first"} result of the list.`);
  else if (allowed("leaving")) await go(item.id);
}

// After a review: on to the next result that awaits one, or else this one again in its new state.
export async function goOn(review) {
  await loaded;
  direction = 1;
  page.content.review = review;
  render();
  const place = placeOf(page.content.id);
  const next = [...items.slice(place + 1), ...items.slice(0, place)].find(awaitsReview);
  await go(next?.id ?? page.content.id);
  byId("walk-done").hidden = items.some(awaitsReview);
}

export function startWalk() {
  chooser.value = root.dataset.walk;
  setParameter("walk", chooser.value);
  const remembered = localStorage.getItem("result-list");
  showList(remembered ? remembered === "true" : innerWidth >= 1700);
  refreshWalk(false).then(fetchNext);
}

function fetchNext() {
  const place = placeOf(page.content.id);
  if (place >= 0 && items[place + direction]) fetchAhead(items[place + direction].id);
}

page.addEventListener("shown", () => {
  byId("walk-done").hidden = true;
  if (items.length && placeOf(page.content.id) < 0) refreshWalk(false);
  render();
});
page.addEventListener("drawn", fetchNext);

byId("next").addEventListener("click", () => step(1));
byId("previous").addEventListener("click", () => step(-1));
byId("walk-place").addEventListener("click", () => {
  localStorage.setItem("result-list", list.hidden);
  showList(list.hidden);
});
chooser.addEventListener("change", () => {
  setParameter("walk", chooser.value);
  chooser.blur(); // or it would take the keys
  refreshWalk(false);
});

root.addEventListener("click", (event) => {
  const link = event.target.closest("a[data-result]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (allowed("leaving")) go(Number(link.dataset.result));
});

addEventListener("popstate", () => {
  if (location.pathname === page.content.url) return;
  if (allowed("leaving")) go(Number(location.pathname.match(/(\d+)\/$/)[1]));
  else history.pushState(null, "", page.content.url + location.search);
});
