// The fields that make up a decision, and what the analyst has changed in them.

import { byId, element } from "../dom.js";

const ROUNDING_MIN = 0.0015;

export const form = byId("correction");
export const field = (name) => form.elements[name];
const controls = () => [...form.querySelectorAll("#decision [name]")];
const ticks = (control) => ["checkbox", "radio"].includes(control.type);

function savedValue(control) {
  if (control.type === "select-one") return control.querySelector("[selected]")?.value ?? "";
  return ticks(control) ? control.defaultChecked : control.defaultValue;
}

const isChanged = (control) => (ticks(control) ? control.checked : control.value) !== savedValue(control);
const partnerOf = (time) => [...time.closest("[data-interval]").querySelectorAll("input")].find((other) => other !== time);
const keyOf = (control) => (ticks(control) ? `${control.name} ${control.value}` : control.name);
const timeFields = () => [...form.querySelectorAll("[data-interval] input")];
const isLeftOpen = (time) => !time.value.trim() && Boolean(partnerOf(time).value.trim());

// An empty time shows the automatic one in grey. Whoever moves one bound stores the other too, where it already was.
const inEffect = (control) => (control.closest("[data-interval]") ? Number(control.defaultValue || control.dataset.saved) : savedValue(control));
const same = (one, other) => one === other || (typeof one === "number" && Math.abs(one - other) < ROUNDING_MIN);

function nameOf(control) {
  const part = control.closest("fieldset.part")?.querySelector("legend").textContent;
  if (control.type === "radio") return part;
  if (control.type === "checkbox") return `${part}: ${control.parentElement.textContent.trim()}`;
  return control.getAttribute("aria-label") ?? control.parentElement.firstElementChild.textContent;
}

export function changes() {
  return controls().filter(isChanged).map((control) => {
    const { name, value, checked, parentElement } = control;
    return { key: keyOf(control), name, value, checked, label: parentElement.textContent };
  });
}

// Notes what the analyst has entered. The function that it returns puts that into the form once it shows a colleague's
// revision, and names the colleague's changes that this replaces, and the entries that no longer have a field.
export function carryOver() {
  const before = new Map(controls().map((control) => [keyOf(control), inEffect(control)]));
  const own = controls().filter((control) => isChanged(control) && (control.type !== "radio" || control.checked));
  const entered = own.map((control) => ({ control, title: nameOf(control), label: control.parentElement.textContent }));
  const times = timeFields();
  return () => {
    const lost = [];
    for (const { control: old, title, label } of entered) {
      const control = controls().find((one) => keyOf(one) === keyOf(old));
      if (control) {
        Object.assign(control, ticks(control) ? { checked: old.checked } : { value: old.value });
        reconcile(control);
      } else if (old.name === "set_aside" && old.checked) setAside(old.value, label);
      else if (!ticks(old) || old.checked) lost.push(title);
    }
    // Without a peak there is no automatic time to complete a pair with.
    for (const { name, value } of times) if (field(name) && isLeftOpen(field(name)) && !field(name).placeholder) field(name).value = value;
    const theirs = controls().filter((control) => savedValue(control) && !same(inEffect(control), before.get(keyOf(control))));
    return { replaced: [...new Set(theirs.filter(isChanged).map(nameOf))], lost };
  };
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

// The server completes a pair of which only one time is given, since it alone knows the peak that the other fields give.
export function entries() {
  const body = new FormData(form);
  for (const time of timeFields().filter(isLeftOpen)) body.set(time.name, "auto");
  return body;
}

// `times` has the start and the end of the previewed peak, by the name of the pair.
export function showTimesInEffect(times) {
  for (const time of timeFields()) {
    const pair = times[time.closest("[data-interval]").dataset.interval];
    time.placeholder = pair?.[time.name.endsWith("_end") ? 1 : 0].toFixed(3) ?? "";
  }
}

// Only the sides that were `moved` are filled in.
export function setTimes(name, [start, end], moved = ["start", "end"]) {
  for (const side of moved) field(`${name}_${side}`).value = (side === "start" ? start : end).toFixed(3);
  field(`${name}_start`).closest("details")?.setAttribute("open", "");
  allowPeak();
  dropFit();
}

// Bounds contradict "No peak". Chromium cannot choose a radio button by an empty value, so the first is ticked.
function allowPeak() {
  if (field("peak").value === "none") field("peak")[0].checked = true;
}

// A fit sets its own bounds and noise region, so it gives way to the analyst's.
function dropFit() {
  if (field("overlap")?.value === "fit") field("overlap")[0].checked = true;
}

// Keeps the other fields in keeping with one that was changed.
export function reconcile(changed) {
  const interval = changed.closest("[data-interval]");
  if (changed.name === "peak") {
    const overruled = changed.value === "none" ? "[data-interval]" : "[data-interval*=bounds]";
    for (const time of form.querySelectorAll(`${overruled} input`)) time.value = "";
    if (changed.value === "none" && field("overlap")) field("overlap")[0].checked = true;
  } else if (changed.name === "overlap" && changed.value) {
    allowPeak();
    if (changed.value === "fit") for (const time of form.querySelectorAll("[data-interval] input")) time.value = "";
  } else if (interval) {
    if (changed.value.trim()) {
      allowPeak();
      dropFit();
    } else if (!isChanged(partnerOf(changed))) partnerOf(changed).value = ""; // a saved pair is removed as a whole
  }
}

// One half of a pair is still to be filled in, and has no automatic value.
export function halfFilled() {
  const pairs = [...form.querySelectorAll(".line:not([data-interval])")].map((line) => [...line.querySelectorAll("[name]")]);
  const lacksTime = timeFields().some((time) => isLeftOpen(time) && !time.placeholder);
  return lacksTime || pairs.some(([one, other]) => other && !one.value.trim() !== !other.value.trim());
}

// What is typed replaces a time, and is never run together with it.
form.addEventListener("focusin", ({ target }) => target.matches("[data-interval] input") && target.select());

export function markInvalid(name) {
  const named = (control) => name && (control.name === name || control.closest("[data-interval]")?.dataset.interval === name);
  for (const control of form.querySelectorAll("[name]")) control.setAttribute("aria-invalid", Boolean(named(control)));
}
