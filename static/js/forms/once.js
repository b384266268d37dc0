// The browser's half of web/once.py: a second click sends nothing, and a script's retry is known as one.
import { forgetTyped } from "./typed.js";

const SECOND_CLICK_MS = 3000; // after that the server tells a repeat, and a load that was stopped can be tried again
const unanswered = new Map();
const sentAt = new WeakMap();
let submitted = null;

// crypto.randomUUID is missing on plain HTTP.
const newKey = () => Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");

// `send` takes the key. An address keeps its key until an answer comes; an error without a `status` had none.
export async function withKey(url, send) {
  const [key, form] = [unanswered.get(url) ?? newKey(), submitted];
  unanswered.set(url, key);
  try {
    const answer = await send(key);
    unanswered.delete(url);
    if (form) forgetTyped(form);
    return answer;
  } catch (error) {
    if (error.status && error.status < 500) unanswered.delete(url);
    throw error;
  }
}

// A post that a form's own handler makes at once is taken to be that form's.
addEventListener("submit", ({ target }) => {
  submitted = target;
  setTimeout(() => (submitted = null));
}, { capture: true });

addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (performance.now() - (sentAt.get(form) ?? -Infinity) < SECOND_CLICK_MS) event.preventDefault();
  else sentAt.set(form, performance.now());
});

// The second half of a double click can land on the next page, on a button that nobody meant.
addEventListener("click", (event) => {
  const button = event.target.closest("button");
  if (event.detail > 1 && button?.type === "submit" && button.form?.getAttribute("method") === "post") event.preventDefault();
}, { capture: true });
