// Dragging the bounds and the noise region over the chromatograms. The form's fields do the same by keyboard.

import { byId } from "../dom.js";
import { preview } from "./correction.js";
import { field, form, setTimes } from "./fields.js";
import { page } from "./page.js";
import { panelBox } from "./plot.js";
import { openTab } from "./view.js";

const LEAST_DRAG_PX = 3;
const PROMPTS = { bounds_min: "Drag across the peak", noise_region_min: "Drag across a stretch of noise" };
const [plot, layer, drawing] = [byId("chromatograms"), byId("handles"), byId("drawing")];
let dragging = false;

const panels = () => plot.layout.meta.panels.map((panel) => ({ ...panel, box: panelBox(plot, panel.suffix) }));
const correctable = () => Boolean(field("bounds_min_start")) && !field("restore").value;
const place = (element, sides) => Object.entries(sides).forEach(([side, pixels]) => (element.style[side] = `${pixels}px`));
const pointerX = (event, { left, right }) => Math.min(Math.max(event.clientX - layer.getBoundingClientRect().left, left), right);

// With `side`, only that one was dragged.
function change(name, times, side) {
  const moved = side === undefined || times[0] > times[1] ? undefined : [side ? "end" : "start"];
  setTimes(name, times.toSorted((one, other) => one - other), moved);
  preview();
}

// Calls `move` and then `drop` with where the pointer is and where it began, in pixels.
function drag(element, down, box, move, drop) {
  const from = pointerX(down, box);
  down.preventDefault();
  element.setPointerCapture(down.pointerId);
  element.classList.add("dragged");
  dragging = true;
  element.onpointermove = (event) => move(pointerX(event, box), from);
  element.onpointerup = element.onpointercancel = (event) => {
    element.onpointermove = element.onpointerup = element.onpointercancel = null;
    element.classList.remove("dragged");
    dragging = false;
    const to = pointerX(event, box);
    if (event.type === "pointerup" && Math.abs(to - from) >= LEAST_DRAG_PX) drop(to, from, event);
    else placeHandles();
  };
}

function handle(kind, title, sides) {
  const made = Object.assign(document.createElement("div"), { className: `handle ${kind}`, title });
  place(made, sides);
  return layer.appendChild(made);
}

function boundHandle({ box, bounds, ion, apart }, side) {
  const left = box.pixel(bounds[side]);
  if (left < box.left - 1 || left > box.right + 1) return;
  const title = `Drag the ${side ? "end" : "start"} of the peak${ion === null || apart ? "" : "; with Shift, of this ion alone"}`;
  const made = handle("bound", title, { left, top: box.top, height: box.bottom - box.top });
  const time = document.createElement("span");
  const move = (to) => {
    place(made, { left: to });
    made.appendChild(time).textContent = box.minute(to).toFixed(3);
  };
  const drop = (to, from, { shiftKey }) => {
    const alone = (apart || shiftKey) && field(`ion_bounds_min_${ion}_start`);
    change(alone ? `ion_bounds_min_${ion}` : "bounds_min", bounds.with(side, box.minute(to)), side);
  };
  made.onpointerdown = (event) => drag(made, event, box, move, drop);
}

function noiseHandle({ box, noise }) {
  const [left, right] = [Math.max(box.pixel(noise[0]), box.left), Math.min(box.pixel(noise[1]), box.right)];
  if (right <= left) return;
  const made = handle("noise", "Drag the noise region", { left, top: box.bottom, width: right - left });
  const move = (to, from) => place(made, { left: left + to - from });
  const drop = (to, from) => change("noise_region_min", noise.map((time) => time + box.minute(to) - box.minute(from)));
  made.onpointerdown = (event) => drag(made, event, box, move, drop);
}

function placeHandles() {
  if (dragging) return;
  layer.replaceChildren();
  if (!correctable()) return;
  for (const panel of panels()) {
    if (panel.noise) noiseHandle(panel);
    if (panel.bounds) [0, 1].forEach((side) => boundHandle(panel, side));
  }
}

plot.addEventListener("plotted", placeHandles);

plot.addEventListener("picked", ({ detail: point }) => {
  if (point.data.meta !== "candidate" || !correctable()) return;
  [...field("peak")].find((option) => Number(option.value) === point.x)?.click();
});

form.addEventListener("click", ({ target }) => {
  const name = target.closest("[data-draw]")?.dataset.draw;
  if (!name) return;
  openTab("correct");
  drawing.dataset.name = name;
  drawing.firstElementChild.textContent = `${PROMPTS[name]} (Esc cancels)`;
  drawing.hidden = false;
});

function stopDrawing() {
  drawing.hidden = drawing.lastElementChild.hidden = true;
}

drawing.addEventListener("pointerdown", (event) => {
  const { offsetX: x, offsetY: y } = event;
  const box = panels().map((panel) => panel.box).find((own) => own.left <= x && x <= own.right && own.top <= y && y <= own.bottom);
  if (!box) return;
  const range = drawing.lastElementChild;
  const move = (to, from) => {
    range.hidden = false;
    place(range, { left: Math.min(to, from), width: Math.abs(to - from), top: box.top, height: box.bottom - box.top });
  };
  drag(drawing, event, box, move, (to, from) => {
    stopDrawing();
    change(drawing.dataset.name, [box.minute(from), box.minute(to)]);
  });
});

addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || drawing.hidden || dragging) return;
  event.preventDefault();
  stopDrawing();
}, { capture: true });
page.addEventListener("shown", stopDrawing);
