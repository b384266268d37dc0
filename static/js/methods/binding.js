// Controls with data-field show and change the property of that name. Text stays as typed; the server reads it.

export const controlsIn = (container) => container.querySelectorAll("[data-field]");

export function fill(container, record) {
  for (const control of controlsIn(container)) {
    const value = record[control.dataset.field];
    if (control.type === "checkbox") control.checked = Boolean(value);
    else control.value = value ?? "";
    if (control.selectedIndex < 0) control.selectedIndex = 0; // the default, spelt out
  }
}

export function read(control, record) {
  const value = control.type === "checkbox" ? control.checked : control.value;
  if (value) record[control.dataset.field] = value;
  else delete record[control.dataset.field];
}

export function markInvalid(container, prefix, paths) {
  for (const control of controlsIn(container)) control.ariaInvalid = String(paths.has(prefix + control.dataset.field));
}
