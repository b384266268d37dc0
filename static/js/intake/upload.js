// Turns a plain upload form into one that sends its files one by one, so that a broken one costs only itself.
// With data-creates, the form's own fields go first, and the answer says where the files go.
import { postJSON } from "../site.js";
import { droppedFiles, grouped } from "./dropped.js";
import { Uploads, sizeText } from "./file-list.js";
import { sendFile } from "./send.js";

const KINDS = { data: "✓ Data file", worklist: "✓ Worklist", other: "✓ Kept, not used", vendor: "✓ Vendor's file", damaged: "✕ Damaged" };

function enhance(form) {
  const uploads = new Uploads(form);
  const input = form.querySelector("input[type=file]");
  const [drop, problem, submit] = [".drop", "[data-problem]", ".actions > button"].map((part) => form.querySelector(part));
  const creates = "creates" in form.dataset;
  let addresses = creates ? null : { files: form.action, next: form.dataset.next };
  let busy = false;

  function fields() {
    const body = new FormData(form);
    body.delete("files");
    body.delete("csrfmiddlewaretoken");
    return body;
  }

  function choose(files) {
    const chosen = grouped(files);
    if (!input.multiple && !busy) uploads.items.forEach((item) => uploads.remove(item));
    uploads.add(input.multiple ? chosen : chosen.slice(0, busy ? 0 : 1));
    input.value = "";
    problem.hidden = true;
  }

  async function send(item) {
    uploads.mark(item, "sending");
    item.row.scrollIntoView({ block: "nearest" });
    const body = fields();
    for (const { file, path } of item.parts) {
      body.append("path", path);
      body.append("files", file);
    }
    try {
      if (item.parts.some(({ file }) => file.size > uploads.limitBytes)) throw new Error(`It is larger than the limit of ${sizeText(uploads.limitBytes)}.`);
      const { received } = await sendFile(addresses.files, body, (share) => uploads.advance(item, share));
      uploads.mark(item, "sent", received.length === 1 ? KINDS[received[0].kind] : `✓ ${received.length} files`);
    } catch (error) {
      if (error.seen) form.elements.seen.value = error.seen; // the message has told the news, so Retry may go ahead
      uploads.mark(item, "broken", "✕ Failed", error.message);
    }
  }

  async function sendAll() {
    if (!uploads.items.length) throw new Error("Choose at least one file.");
    addresses ??= await postJSON(form.action, fields());
    if (creates) form.querySelector("[data-details]").disabled = true;
    for (let item; (item = uploads.inState("waiting")[0]); ) await send(item);
    const [broken] = uploads.inState("broken");
    if (broken) {
      broken.row.querySelector("[data-retry]").focus();
      throw new Error("Not every file arrived. Retry those that failed, or remove them and go on.");
    }
    const { next } = addresses.finish ? await postJSON(addresses.finish, fields()) : addresses;
    busy = false;
    location.assign(next);
  }

  async function run() {
    if (busy) return;
    busy = submit.disabled = problem.hidden = true;
    try {
      await sendAll();
    } catch (error) {
      problem.textContent = error.message;
      busy = submit.disabled = problem.hidden = false;
      if (uploads.inState("sent").length) submit.textContent = "Go on";
    }
  }

  form.classList.add("scripted");
  input.required = false;
  input.addEventListener("change", () => choose([...input.files].map((file) => ({ file, path: file.name }))));
  // The whole window takes a drop, since a near miss would otherwise open the file in place of the page.
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    drop.classList.add("over");
  });
  addEventListener("dragleave", () => drop.classList.remove("over"));
  addEventListener("drop", async (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    drop.classList.remove("over");
    choose(await droppedFiles(event.dataTransfer));
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    for (const item of uploads.inState("broken")) uploads.mark(item, "waiting");
    run();
  });
  uploads.list.addEventListener("click", ({ target }) => {
    if (target.matches("[data-remove]")) uploads.remove(uploads.of(target));
    if (!target.matches("[data-retry]")) return;
    uploads.mark(uploads.of(target), "waiting");
    run();
  });
  addEventListener("beforeunload", (event) => busy && event.preventDefault());
}

document.querySelectorAll("form[data-upload]").forEach(enhance);
