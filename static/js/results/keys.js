// A key presses the control that names it:
//   data-key="j ArrowRight"   a visible control
//   data-anywhere-key="b"     also one in a tab that is not open
//   data-toggle-key="o"       a group of buttons, of which the one that is off is pressed

const TYPING = "textarea, select, input:not([type=checkbox], [type=radio])";
const MAY_REPEAT = ["j", "k", "ArrowLeft", "ArrowRight"]; // a held key must never accept what was not seen

export function isTyping(element) {
  return element.matches(TYPING);
}

function controlFor(key) {
  const name = `"${CSS.escape(key)}"`;
  const visible = [...document.querySelectorAll(`[data-key~=${name}]`)].find((control) => control.offsetParent);
  return visible ?? document.querySelector(`[data-anywhere-key=${name}], [data-toggle-key=${name}] > [aria-pressed=false]`);
}

document.addEventListener("keydown", (event) => {
  if (!event.key || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (isTyping(event.target) || document.querySelector("dialog[open]")) return;
  if (key.startsWith("Arrow") && event.target.matches("[type=radio]")) return;
  const control = controlFor(key);
  if (!control) return;
  event.preventDefault();
  if (!event.repeat || MAY_REPEAT.includes(key)) control.click();
});
