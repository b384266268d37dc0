// Reading and setting the fields of a form, or of any element that holds some. Fields of one name make one list.

const NEVER_KEPT = [
  "[type=password], [type=hidden], [type=file], [readonly], [autocomplete$=password], [autocomplete=one-time-code]",
  "[type=url]", // a webhook's address can hold a secret
  "[data-unkept], [data-unkept] *",
].join(", ");

const isTick = (control) => ["checkbox", "radio"].includes(control.type);
export const nameOf = (control) => control.name || control.id;

export function fieldsOf(holder) {
  const controls = [...(holder.matches("form") ? holder.elements : holder.querySelectorAll("*"))];
  const signs = controls.some(({ type }) => type === "password"); // there a tick is a declaration, to be made afresh
  const fields = new Map();
  for (const control of controls) {
    if (!control.matches("input, select, textarea") || control.matches(NEVER_KEPT) || !nameOf(control)) continue;
    if (signs && control.type === "checkbox") continue;
    if (!fields.has(nameOf(control))) fields.set(nameOf(control), []);
    fields.get(nameOf(control)).push(control);
  }
  return fields;
}

export const valuesOf = (controls) => controls.filter((one) => !isTick(one) || one.checked).map(({ value }) => value);

// What the page was drawn with, whatever the browser or a script has filled in since.
export function drawnValuesOf(controls) {
  return controls.flatMap((one) => {
    if (isTick(one)) return one.defaultChecked ? [one.value] : [];
    return one.options ? ((one.querySelector("[selected]") ?? one.options[0])?.value ?? "") : one.defaultValue;
  });
}

export function canTake(controls, values) {
  const choices = isTick(controls[0]) ? controls : controls[0].options;
  if (!isTick(controls[0]) && controls.length !== values.length && !controls[0].closest("[data-row]")) return false;
  return !choices || values.every((value) => [...choices].some((choice) => choice.value === value));
}

// Returns the controls that changed. Rows that can be added and removed (criteria/rows.js) follow the list's length.
export function setValues(holder, controls, values) {
  const row = (control) => control.closest("[data-row]");
  if (!isTick(controls[0]) && row(controls[0])) {
    const name = nameOf(controls[0]);
    controls = fieldsOf(holder).get(name);
    for (const spare of controls.slice(Math.max(values.length, 1))) row(spare).remove();
    for (let count = controls.length; count < values.length; count++) row(controls.at(-1)).after(row(controls.at(-1)).cloneNode(true));
    controls = fieldsOf(holder).get(name);
  }
  return controls.filter((control, place) => {
    const [property, wanted] = isTick(control) ? ["checked", values.includes(control.value)] : ["value", values[place]];
    const differs = control[property] !== wanted;
    control[property] = wanted;
    return differs;
  });
}
