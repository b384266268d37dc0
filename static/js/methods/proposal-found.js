// What was found in a reference injection, each with its peak, for the analyst to tick and name.
import { byId, counted, element, ionLabel } from "../dom.js";
import { keepTyped } from "../forms/typed.js";
import { addresses, change } from "./draft.js";
import { nameOf } from "./findings.js";

const part = byId("proposal-found");
const COLOURS = 8;
let offers = [];
let isOfTimes = false;

function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function plot(analyte, outlines) {
  const svg = shape("svg", { viewBox: "0 -104 100 108", preserveAspectRatio: "none", role: "img", "aria-label": `Chromatograms of ${analyte.name}` });
  svg.append(shape("line", { x1: 50, x2: 50, y1: 4, y2: -104 }));
  for (const [place, points] of outlines.entries()) {
    const line = shape("polyline", { points: points.map(([x, y]) => `${x},${-y}`).join(" ") });
    line.style.stroke = `var(--series-${(place % COLOURS) + 1})`;
    svg.append(line);
  }
  return svg;
}

function offer({ analyte, outlines, doubt }, place) {
  const hasPeak = Boolean(analyte.rt_min);
  const tick = element("input", { type: "checkbox", name: `take-${place}`, defaultChecked: hasPeak && !doubt, disabled: !hasPeak, ariaLabel: `Take ${analyte.name}` });
  const name = isOfTimes ? analyte.name : element("input", { name: `name-${place}`, defaultValue: analyte.name, ariaLabel: `Name of ${analyte.name}` });
  const ions = analyte.ions.flatMap((ion) => [element("span", { className: "ion" }, ionLabel(ion), ion.collision_energy ? ` at ${ion.collision_energy} eV` : ""), " "]);
  const row = element(
    "tr",
    {},
    element("td", { className: "tight" }, tick),
    element("td", {}, name),
    element("td", { className: "num" }, analyte.rt_min),
    element("td", {}, hasPeak ? plot(analyte, outlines) : "No clear peak, or an isomer has the same ions"),
    element("td", {}, ...ions, doubt ? element("div", { className: "text-warn small" }, doubt) : ""),
  );
  return { analyte, tick, name, row };
}

const ticked = () => offers.filter(({ tick }) => tick.checked);

function count() {
  const taken = ticked().length;
  Object.assign(byId("take"), { textContent: `Take ${counted(taken, isOfTimes ? "time" : "analyte")}`, disabled: !taken });
  byId("take-all").checked = taken > 0 && offers.every(({ tick }) => tick.checked || tick.disabled);
}

export function offerFound({ purpose, file, found }) {
  isOfTimes = purpose === "times";
  offers = found.map(offer);
  part.querySelector("p").textContent = isOfTimes
    ? `Found in ${file}. Tick the times whose peak is the analyte's.`
    : `Found in ${file}. The file does not say which compound a peak is: tick and name those that you know.`;
  part.querySelector("tbody").replaceChildren(...offers.map(({ row }) => row));
  // Times are part of the name, so that what was typed for one proposal never lands on another's peaks.
  keepTyped(part, `${addresses.proposal} ${purpose} ${file} ${found.map(({ analyte }) => analyte.rt_min)}`);
  count();
}

export function takeFound() {
  change(({ analytes }) => {
    for (const { analyte, name } of ticked()) {
      if (!isOfTimes) analytes.push({ ...analyte, name: name.value });
      const untimed = isOfTimes && analytes.find((one) => nameOf(one) === analyte.name && !String(one.rt_min ?? "").trim());
      if (untimed) untimed.rt_min = analyte.rt_min;
    }
  }, "take the proposal");
}

part.addEventListener("change", ({ target }) => {
  if (target.id === "take-all") for (const { tick } of offers) tick.checked = target.checked && !tick.disabled;
  count();
});
