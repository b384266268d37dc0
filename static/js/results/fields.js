// The fields that make up a decision, and what the analyst has changed in them.

import { byId, element } from "../dom.js";

export const form = byId("correction");
export const field = (name) => form.elements[name];
const controls = () => [...form.querySelectorAll("#decision [name]")];
const ticks = (control) => ["checkbox", "radio"].includes(control.type);

function savedValue(control) {
  if (control.type === "select-one") return control.querySelector("[selected]")?.value ?? "";
  return ticks(control) ? control.defaultChecked : control.defaultValue;
}

export function changes() {
  return controls()
    .filter((control) => (ticks(control) ? control.checked : control.value) !== savedValue(control))
    .map(({ name, type, value, checked, parentElement }) => ({ name, type, value, checked, label: parentElement.textContent }));
}

// Puts changes back into a form that was drawn anew.
export function applyChanges(earlier) {
  for (const change of earlier) {
    const control = controls().find((own) => own.name === change.name && (!ticks(own) || own.value === change.value));
    if (control) Object.assign(control, ticks(control) ? { checked: change.checked } : { value: change.value });
    else if (change.name === "set_aside" && change.checked) setAside(change.value, change.label);
  }
}

export function setAside(value, text) {
  const ions = byId("set-aside-ions");
  let box = [...ions.elements].find((own) => own.value === value);
  if (!box) {
    box = element("input", { type: "checkbox", name: "set_aside", value });
    ions.append(element("label", { className: "check" }, box, text));
  }
  box.checked = true;
  ions.hidden = false;
  box.scrollIntoView({ block: "nearest" });
}

// Rounded outwards, so that a bound which was not moved keeps its scan.
export function setTimes(name, [start, end]) {
  field(`${name}_start`).value = (Math.floor(start * 1000 + 1e-6) / 1000).toFixed(3);
  field(`${name}_end`).value = (Math.ceil(end * 1000 - 1e-6) / 1000).toFixed(3);
  field(`${name}_start`).closest("details")?.setAttribute("open", "");
  if (field("peak").value === "none") field("peak").value = "";
}

// Keeps the other fields in keeping with one that was changed.
export function reconcile(changed) {
  const interval = changed.closest("[data-interval]");
  if (changed.name === "peak") {
    const overruled = changed.value === "none" ? "[data-interval]" : "[data-interval*=bounds]";
    for (const time of form.querySelectorAll(`${overruled} input`)) time.value = "";
  } else if (interval) {
    const other = [...interval.querySelectorAll("input")].find((time) => time !== changed);
    other.value = changed.value.trim() ? other.value || other.placeholder : "";
    if (changed.value.trim() && field("peak").value === "none") field("peak").value = "";
  }
}

// One half of a pair is still to be filled in.
export function halfFilled() {
  const pairs = [...form.querySelectorAll(".line")].map((line) => [...line.querySelectorAll("[name]")]);
  return pairs.some(([one, other]) => other && !one.value.trim() !== !other.value.trim());
}

export function markInvalid(name) {
  const named = (control) => name && (control.name === name || control.closest("[data-interval]")?.dataset.interval === name);
  for (const control of form.querySelectorAll("[name]")) control.setAttribute("aria-invalid", Boolean(named(control)));
}
