// What is typed into a form stays in the tab's sessionStorage until the server has taken it, and is put back when the
// form is drawn again. Every <form method="post"> has this. Fields that a script draws get it from keepTyped.
// In markup: data-unkept on a field or around some; data-with="ID" on a form that sends another's fields too;
// data-paged on a form whose fields are spread over pages; data-together around fields that a script sets from one another.
import { button, byId, element } from "../dom.js";
import { canTake, drawnValuesOf, fieldsOf, nameOf, setValues, valuesOf } from "./fields.js";

const user = byId("logged-out")?.dataset.user; // nothing is kept before a login, where a password may land in any box
const OURS = "typed ";
const watched = new Map(); // holder → { id, drawn }
let puttingBack = false;

const same = (one, other) => JSON.stringify(one) === JSON.stringify(other);
const storedIds = () => Object.keys(storage() ?? {}).filter((id) => id.startsWith(OURS));

function storage() {
  try {
    return sessionStorage;
  } catch {
    return null; // the browser's policy forbids it
  }
}

// { sentAs: the key that it was last sent with, fields: { NAME: { values, over: the drawn values that it replaced } } }
const load = (id) => JSON.parse(storage()?.getItem(id) ?? '{"fields": {}}');

function store(id, kept) {
  try {
    if (Object.keys(kept.fields).length) storage()?.setItem(id, JSON.stringify(kept));
    else storage()?.removeItem(id);
  } catch {
    storage().removeItem(id); // it is full, and an older text must not come back as the latest
  }
}

function note({ target }) {
  const holder = watched.has(target.form) ? target.form : [...watched.keys()].find((each) => each.contains(target));
  if (!holder || puttingBack) return;
  const { id, drawn } = watched.get(holder);
  const [kept, touched] = [load(id), target.closest("[data-rows], [data-together]") ?? target];
  for (const [name, controls] of fieldsOf(holder)) {
    if (!controls.some((control) => touched.contains(control))) continue;
    if (!drawn.has(name)) drawn.set(name, drawnValuesOf(controls));
    const [values, over] = [valuesOf(controls), kept.fields[name]?.over ?? []];
    if (!over.some((earlier) => same(earlier, drawn.get(name)))) over.push(drawn.get(name));
    if (over.length === 1 && same(values, over[0])) delete kept.fields[name];
    else kept.fields[name] = { values, over };
  }
  target.classList.remove("put-back");
  store(id, kept);
}

function fill(holder, controls, values) {
  const changed = setValues(holder, controls, values);
  puttingBack = true;
  for (const control of changed.filter((one) => !one.matches("[data-autosubmit]"))) {
    for (const type of ["input", "change"]) control.dispatchEvent(new Event(type, { bubbles: true }));
  }
  puttingBack = false;
  return changed;
}

function labelOf(control) {
  return (control.ariaLabel ?? control.closest("fieldset.field")?.querySelector("legend")?.textContent ?? control.labels[0]?.textContent ?? nameOf(control)).trim();
}

// Puts back what was typed under this name, and keeps what is typed from now on. A field whose stored value has changed
// meanwhile stays as it is, or a colleague's change would be undone unseen.
export function keepTyped(holder, name) {
  const outcome = { changed: [], overtaken: [], elsewhere: 0 };
  if (!user) return outcome;
  const [id, fields] = [`${OURS}${user} ${name}`, fieldsOf(holder)];
  const drawn = new Map([...fields].map(([field, controls]) => [field, drawnValuesOf(controls)]));
  watched.set(holder, { id, drawn });
  const kept = load(id);
  for (const [field, { values, over }] of Object.entries(kept.fields)) {
    const controls = fields.get(field);
    if (!controls) {
      if (!("paged" in holder.dataset) || !values[0]) continue;
      holder.append(element("input", { type: "hidden", name: field, value: values[0], className: "from-another-page" }));
      outcome.elsewhere += 1;
    } else if (same(values, drawn.get(field))) {
      continue; // a refused form, drawn again with it
    } else if (over.some((earlier) => same(earlier, drawn.get(field))) && canTake(controls, values)) {
      outcome.changed.push(...fill(holder, controls, values));
    } else {
      outcome.overtaken.push(`${labelOf(controls[0])}: “${values.join(", ")}”`);
      delete kept.fields[field];
    }
  }
  store(id, kept);
  return outcome;
}

export function forgetTyped(holder) {
  if (watched.has(holder)) storage()?.removeItem(watched.get(holder).id);
}

function discard(form) {
  const fields = fieldsOf(form);
  for (const [name, values] of watched.get(form).drawn) if (fields.has(name)) fill(form, fields.get(name), values);
  for (const control of [...form.elements]) {
    control.classList.remove("put-back");
    if (control.matches(".from-another-page")) control.remove();
  }
  forgetTyped(form);
}

function tell(tone, ...content) {
  if (!document.querySelector("main > .messages")) document.querySelector("main > .breadcrumbs").after(element("div", { className: "messages" }));
  const notice = element("div", { className: `notice ${tone}`, role: "status" }, ...content);
  document.querySelector("main > .messages").append(notice);
  return notice;
}

function forgetWhatWasTaken() {
  const taken = [...document.cookie.matchAll(/(?:^|; )taken-(\w+)=/g)].map(([, key]) => key);
  const keys = new Set();
  for (const id of storedIds()) {
    const { sentAs } = load(id);
    if (taken.includes(sentAs)) keys.add(sentAs);
    if (taken.includes(sentAs) || (user && !id.startsWith(`${OURS}${user} `))) storage().removeItem(id);
  }
  for (const key of keys) document.cookie = `taken-${key}=; max-age=0; path=/`;
}

// Forms of one address are told apart by their id, or else by their fields.
function nameOfForm(form) {
  const { pathname, search } = new URL(form.getAttribute("action") ?? "", location);
  const twins = document.querySelectorAll(`form[action="${CSS.escape(form.getAttribute("action"))}"]`).length > 1;
  return `${pathname}${search} ${form.getAttribute("id") ?? (twins ? [...fieldsOf(form).keys()] : "")}`;
}

function keepForms() {
  forgetWhatWasTaken();
  const outcomes = [...document.querySelectorAll("form[method=post]")].map((form) => ({ form, ...keepTyped(form, nameOfForm(form)) }));
  for (const control of outcomes.flatMap(({ changed }) => changed)) {
    control.classList.add("put-back");
    control.closest("details")?.setAttribute("open", "");
  }
  const restored = outcomes.filter(({ form, changed, elsewhere }) => (changed.length || elsewhere) && !form.closest("dialog"));
  const elsewhere = outcomes.reduce((sum, outcome) => sum + outcome.elsewhere, 0);
  if (restored.length) {
    const others = elsewhere ? `That includes ${elsewhere} field${elsewhere > 1 ? "s" : ""} on other pages of the list. ` : "";
    const discardAll = () => [...restored.map(({ form }) => discard(form)), notice.remove()];
    const notice = tell("", `What you typed here earlier was restored. It is not saved yet. ${others}`, button("Discard it", discardAll, "link"));
  }
  const overtaken = outcomes.flatMap((outcome) => outcome.overtaken);
  if (overtaken.length) tell("warning", `These have changed since you typed in them, so your entries were not restored.\n${overtaken.join("\n")}`);
}

const companionOf = (form) => byId(form.dataset.with);

addEventListener("DOMContentLoaded", keepForms);
for (const type of ["input", "change"]) addEventListener(type, note);

addEventListener("formdata", ({ target, formData }) => {
  const companion = companionOf(target);
  const own = new Set(formData.keys());
  for (const [name, value] of companion ? new FormData(companion) : []) if (!own.has(name)) formData.append(name, value);
}, { capture: true });

addEventListener("submit", ({ target: form }) => {
  if ("forgetsAll" in form.dataset) for (const id of storedIds()) storage().removeItem(id);
  for (const holder of [form, companionOf(form)].filter((each) => watched.has(each))) {
    const { id } = watched.get(holder);
    store(id, { ...load(id), sentAs: form.elements.once?.value });
  }
});
