// The draft being edited. Every change is sent to the server, which keeps it and answers with its findings.
// Events: "redraw" after the analytes or the choice among them changed, "typed" after a value, "findings".
import { postJSON } from "../site.js";
import { button, byId, notice } from "../dom.js";

const PAUSE_MS = 250;
const RETRY_MS = 5000;

export const offered = JSON.parse(byId("state").textContent);
export const addresses = byId("editor").dataset;
export const draft = { method: offered.content, name: offered.name, revision: offered.revision, chosen: null, findings: [] };

const events = new EventTarget();
export const on = (type, listener) => events.addEventListener(type, listener);
const tell = (type) => events.dispatchEvent(new Event(type));

let unsent = false;
let sending = null;
let unanswered = null;
let timer;

function takeFindings(findings, analytes) {
  draft.findings = findings.map((finding) => ({ ...finding, analytes: finding.analytes.map((place) => analytes[place]) }));
}

async function send() {
  // What had no answer may have been kept all the same. It goes again as it was, to learn the draft's revision.
  unsent = Boolean(unanswered);
  const { body, analytes } = (unanswered ??= {
    body: structuredClone({ content: draft.method, name: draft.name, revision: draft.revision }),
    analytes: [...draft.method.analytes], // findings go by position, which may change meanwhile
  });
  try {
    const answer = await postJSON(addresses.keep, body);
    unanswered = null;
    draft.revision = answer.revision;
    takeFindings(answer.findings, analytes);
    byId("trouble").replaceChildren();
    if (!unsent) byId("kept").textContent = "Draft kept";
    tell("findings");
  } catch (error) {
    if (error.status && error.status < 500) unanswered = null;
    unsent = true;
    showTrouble(error);
    throw error;
  }
}

function showTrouble(error) {
  byId("kept").textContent = "Draft not kept";
  const remedies = [];
  if (error.kind === "stale") {
    remedies.push(" ", button("Keep what this window shows", () => ((draft.revision = null), keepSoon())));
  } else if (!error.kind || error.kind === "logged_out") {
    clearTimeout(timer);
    timer = setTimeout(keepSoon, RETRY_MS);
  }
  byId("trouble").replaceChildren(notice("error", `${error.message} What you typed is still on this page.`, ...remedies));
}

// Resolves once the server has all that was typed.
export async function keep() {
  while (sending || unsent) await (sending ??= send().finally(() => (sending = null)));
}

function keepSoon() {
  unsent = true;
  byId("kept").textContent = "Checking…";
  clearTimeout(timer);
  timer = setTimeout(() => keep().catch(() => {}), PAUSE_MS);
}

export function typed() {
  byId("undo").hidden = true; // undoing now would take this with it
  keepSoon();
  tell("typed");
}

export function choose(analyte) {
  draft.chosen = analyte ?? null;
  tell("redraw");
}

// For a change of structure. With a `label`, it can be undone until the next change.
export function change(apply, label) {
  const [before, place] = [structuredClone(draft.method), draft.method.analytes.indexOf(draft.chosen)];
  apply(draft.method);
  const { analytes } = draft.method;
  Object.assign(byId("undo"), { hidden: !label, textContent: `Undo: ${label}` });
  byId("undo").onclick = () => change(() => Object.assign(draft, { method: before, chosen: before.analytes[place] }));
  keepSoon();
  choose(analytes.includes(draft.chosen) ? draft.chosen : analytes[Math.min(Math.max(place, 0), analytes.length - 1)]);
}

takeFindings(offered.findings, draft.method.analytes);
addEventListener("beforeunload", (event) => (unsent || sending) && event.preventDefault());
