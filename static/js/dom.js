// Building elements. Strings become text, never markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter((child) => child || child === 0));
  return made;
}

export function notice(tone, ...children) {
  return element("div", { className: `notice prewrap ${tone}`, role: "alert" }, ...children);
}

export function button(label, onclick, className = "small") {
  return element("button", { type: "button", className, onclick }, label);
}

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const ionLabel = (ion) => (ion.precursor_mz ? `${ion.precursor_mz} > ${ion.mz}` : `${ion.mz}`);
