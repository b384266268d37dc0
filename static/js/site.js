// What every page shares. Import from "/static/js/site.js":
//   postJSON(url, body), getJSON(url, {background})   resolve to the answer, or throw RequestError
//   csrfToken(), toast(message, tone)
// Polling passes {background: true}, so that it does not hold off the idle timeout.
// In markup: data-open="ID" and data-close on buttons, for dialogs; data-copy="ID" on a button; data-autosubmit on a
// control; data-confirm="Question?" on a form. forms/ keeps what is typed, and makes a second click harmless.
import { withKey } from "./forms/once.js";
import "./line-breaks.js";

export class RequestError extends Error {
  constructor(status, body) {
    super(body.error ?? `The server answered with status ${status}.`);
    this.status = status; // 0 if the server was not reached
    this.kind = body.kind ?? ""; // refused, input, forbidden, conflict, stale or logged_out
    this.field = body.field ?? "";
    this.body = body;
  }
}

export function csrfToken() {
  // The cookie first: logging in again in another tab replaces the token that the page was drawn with.
  return document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? document.body.dataset.csrf;
}

async function request(url, options, headers, { background = false, signal } = {}) {
  let response;
  try {
    headers = { Accept: "application/json", ...headers, ...(background && { "X-Background": "1" }) };
    response = await fetch(url, { ...options, headers, signal });
  } catch (error) {
    if (error.name === "AbortError") throw error;
    throw new RequestError(0, { error: "The server cannot be reached. Check the connection and try again." });
  }
  if (response.status === 401) coverPage();
  if (!response.ok) throw new RequestError(response.status, await response.json().catch(() => ({})));
  return response.status === 204 ? null : response.json();
}

export function getJSON(url, settings) {
  return request(url, {}, {}, settings);
}

// A FormData body is sent as a form, anything else as JSON.
export function postJSON(url, body = {}, settings) {
  const isForm = body instanceof FormData;
  const headers = { "X-CSRFToken": csrfToken(), ...(!isForm && { "Content-Type": "application/json" }) };
  const options = { method: "POST", body: isForm ? withFreshToken(body) : JSON.stringify(body) };
  return withKey(url, (key) => request(url, options, { ...headers, "Idempotency-Key": key }, settings));
}

function withFreshToken(formData) {
  if (formData.has("csrfmiddlewaretoken")) formData.set("csrfmiddlewaretoken", csrfToken());
  return formData;
}

// The tone is info, success, warning or error. An error stays until it is dismissed.
export function toast(message, tone = "info") {
  const notice = Object.assign(document.createElement("div"), { className: `notice ${tone}`, textContent: message });
  if (tone === "error") {
    const dismiss = Object.assign(document.createElement("button"), { className: "link push", textContent: "Dismiss" });
    dismiss.addEventListener("click", () => notice.remove());
    notice.append(dismiss);
  } else {
    setTimeout(() => notice.remove(), 5000);
  }
  document.getElementById("toasts").append(notice);
}

// A page whose session has ended is covered rather than left, so that nothing typed is lost.
const SESSION_CHECK_MS = 60_000;
const cover = document.getElementById("logged-out");
let usedSinceCheck = false;
let covered = false;

function coverPage() {
  covered = true;
  if (cover && !cover.open) cover.showModal();
}

async function checkSession() {
  const background = covered || !usedSinceCheck;
  usedSinceCheck = false;
  const session = await getJSON(cover.dataset.session, { background }).catch(() => null);
  if (!session) return;
  if (String(session.user) !== cover.dataset.user) return coverPage(); // someone else has logged in
  covered = false;
  cover.close();
  const count = document.getElementById("unread-count");
  count.textContent = session.unread;
  count.hidden = !session.unread;
}

if (cover) {
  setInterval(checkSession, SESSION_CHECK_MS);
  for (const type of ["keydown", "pointerdown", "wheel"]) {
    addEventListener(type, () => (usedSinceCheck = true), { capture: true, passive: true });
  }
  addEventListener("focus", () => covered && checkSession());
  cover.addEventListener("close", () => covered && coverPage());
  cover.addEventListener("keydown", (event) => event.stopPropagation()); // keeps the page's shortcuts off
  cover.querySelector("button").addEventListener("click", checkSession);
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) menu.open = menu.contains(except);
}

async function copy(button) {
  const source = document.getElementById(button.dataset.copy);
  source.select();
  // The clipboard API is missing on plain HTTP, which closed laboratory networks do use.
  if (navigator.clipboard) await navigator.clipboard.writeText(source.value);
  else document.execCommand("copy");
  toast("Copied.", "success");
}

document.addEventListener("click", ({ target }) => {
  closeMenus(target);
  const button = target.closest("[data-open], [data-close], [data-copy]");
  if (!button) return;
  if ("open" in button.dataset) document.getElementById(button.dataset.open).showModal();
  else if ("close" in button.dataset) button.closest("dialog").close();
  else copy(button);
});

document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus(null));

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-autosubmit]")) target.form.requestSubmit();
});

document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.dataset.confirm && !confirm(form.dataset.confirm)) event.preventDefault();
  if (form.elements.csrfmiddlewaretoken) form.elements.csrfmiddlewaretoken.value = csrfToken();
});
