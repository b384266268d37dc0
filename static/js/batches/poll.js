// Keeps the element with data-poll up to date. The server answers with its new HTML, or asks for a reload.
import { getJSON } from "../site.js";

const region = document.querySelector("[data-poll]");
let shown = null;

function show(html) {
  if (html === shown) return;
  shown = html;
  const focused = region.contains(document.activeElement) && document.activeElement.getAttribute("href");
  region.innerHTML = html;
  if (focused) region.querySelector(`[href="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
}

async function poll() {
  // A failed request is simply repeated: the site may be restarting.
  const answer = document.hidden ? null : await getJSON(region.dataset.poll, { background: true }).catch(() => null);
  if (answer?.reload) return location.reload();
  if (answer) show(answer.html);
  setTimeout(poll, region.dataset.everyMs);
}

if (region) setTimeout(poll, region.dataset.everyMs);
