// How the chromatograms are drawn, and which tab is open. Both stay as they are from result to result.

import { byId } from "../dom.js";
import { allowed, open, page, root, setParameter, unzoom } from "./page.js";

const YEAR_S = 365 * 24 * 3600;
const groups = [...byId("view").querySelectorAll(".segmented")];
const tabs = [...root.querySelectorAll("[role=tab]")];
const nameOf = (tab) => tab.getAttribute("aria-controls");
let chosenTab = new URLSearchParams(location.search).get("tab");

function markView() {
  const words = page.view.split("-");
  for (const button of byId("view").querySelectorAll("[value]")) button.setAttribute("aria-pressed", words.includes(button.value));
}

groups.forEach((group, place) => group.addEventListener("click", ({ target }) => {
  if (!target.value) return;
  page.view = page.view.split("-").with(place, target.value).join("-");
  document.cookie = `result_view=${page.view}; path=/; max-age=${YEAR_S}; samesite=lax`;
  setParameter("view", page.view);
  markView();
  if (allowed("redraw")) open();
}));

byId("unzoom").addEventListener("click", unzoom);
root.addEventListener("unzoom", unzoom);

function markTab() {
  const selected = tabs.find((tab) => nameOf(tab) === chosenTab && !tab.hidden) ?? tabs[0];
  for (const tab of tabs) {
    tab.setAttribute("aria-selected", tab === selected);
    byId(nameOf(tab)).hidden = tab !== selected;
  }
}

export function openTab(name) {
  chosenTab = name;
  setParameter("tab", name);
  markTab();
}

for (const tab of tabs) tab.addEventListener("click", () => openTab(nameOf(tab)));

page.addEventListener("shown", () => {
  byId("tab-correct").hidden = !page.content.editable;
  byId("entries").textContent = page.content.entries;
  markTab();
});
markView();
