// The result on the page. Another one is fetched and swapped in, so that Plotly is loaded only once.
//
// #result has data-drawn="ID" once that result is fully drawn. Events on `page`:
//   leaving   cancelable, before anything replaces the result
//   shown     new content is in place
//   drawn     its plots are too
//   redraw    cancelable, before the plots are fetched for another view

import { byId } from "../dom.js";
import { getJSON } from "../site.js";
import { draw } from "./plot.js";

const FETCHED_AHEAD_FOR_MS = 60_000;

export const root = byId("result");
export const page = Object.assign(new EventTarget(), { content: JSON.parse(byId("result-state").textContent) });
page.view = page.content.view;

const [addressStart] = page.content.url.match(/.*\/(?=\d+\/$)/);
let ahead = null;
let turn = 0;
let zoomResets = 0;
let figures = page.content.figures;

export const resultAddress = (id) => `${addressStart}${id}/`;
export const allowed = (type) => page.dispatchEvent(new Event(type, { cancelable: true }));
export const isDrawn = () => root.dataset.drawn === String(page.content.id);

// Keeps the address bar on what is shown, so that it can be sent to a colleague.
export function setParameter(name, value) {
  const address = new URL(location);
  address.searchParams.set(name, value);
  history.replaceState(history.state, "", address);
}

const contentAddress = (id) => `${resultAddress(id)}content/?view=${page.view}`;

export function fetchAhead(id) {
  const address = contentAddress(id);
  ahead = { address, at: performance.now(), answer: getJSON(address, { background: true }).catch(() => null) };
}

async function fetchContent(id) {
  const [address, early] = [contentAddress(id), ahead];
  ahead = null;
  const usable = early?.address === address && performance.now() - early.at < FETCHED_AHEAD_FOR_MS;
  return (usable && (await early.answer)) || getJSON(address);
}

export async function open(id = page.content.id) {
  const own = ++turn;
  delete root.dataset.drawn;
  try {
    const content = await fetchContent(id);
    if (own === turn) await show(content);
  } catch (error) {
    if (own === turn) holdStill();
    throw error;
  }
}

// Drops an answer that is on its way, which would replace what the analyst has just entered.
export function holdStill() {
  turn += 1;
  root.dataset.drawn = page.content.id;
}

export async function show(content) {
  const own = ++turn;
  if (location.pathname !== content.url) history.pushState(null, "", content.url + location.search);
  page.content = content;
  ahead = null;
  document.title = `${content.title} · MS Confirm`;
  swap(content.regions ?? {});
  page.dispatchEvent(new Event("shown"));
  await drawFigures(content.figures);
  if (own !== turn) return;
  Object.assign(root.dataset, { drawn: content.id, revision: content.revision });
  page.dispatchEvent(new Event("drawn"));
}

export function swap(regions) {
  for (const [name, html] of Object.entries(regions)) root.querySelector(`[data-region=${name}]`).innerHTML = html;
}

export async function drawFigures(next) {
  figures = next;
  byId("further").hidden = !figures.spectra && !figures.isotopes && !figures.markers;
  for (const name of ["spectra", "isotopes", "markers"]) byId(name).parentElement.hidden = !figures[name];
  root.classList.toggle("mirrored", figures.chromatograms.layout.meta.mirrored);
  const zoomKey = `${page.content.id} ${page.view} ${zoomResets}`;
  await Promise.all(Object.entries(figures).map(([name, figure]) => figure && draw(byId(name), figure, zoomKey)));
  byId("chromatograms").dispatchEvent(new Event("plotted"));
}

export function unzoom() {
  zoomResets += 1;
  return drawFigures(figures);
}
