// Shows beside each limit whether it is looser or stricter than the standard's, as the server judges it.
import { postJSON, toast } from "../site.js";
import "./rows.js";

const form = document.getElementById("profile");
let pending;

form.querySelector("table").addEventListener("change", async () => {
  pending?.abort();
  pending = new AbortController();
  try {
    const cells = await postJSON(form.dataset.preview, new FormData(form), { signal: pending.signal });
    for (const cell of form.querySelectorAll("[data-effect]")) {
      const markup = cells[cell.dataset.effect].trim();
      if (cell.innerHTML.trim() !== markup) cell.innerHTML = markup;
    }
  } catch (error) {
    if (error.name !== "AbortError") toast(error.message, "error");
  }
});
