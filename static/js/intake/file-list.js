// The files of an upload form, each a row that is waiting, sending, sent or broken.

const UNITS = ["bytes", "KB", "MB", "GB"];
const isTable = (item) => /\.(csv|tsv|txt|xlsx?)$/i.test(item.path);
const byName = new Intl.Collator(undefined, { numeric: true });

export function sizeText(bytes) {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(bytes || 1) / 10));
  return `${(bytes / 1024 ** power).toFixed(power ? 1 : 0)} ${UNITS[power]}`;
}

export class Uploads {
  items = [];

  constructor(form) {
    this.list = form.querySelector(".uploads");
    this.template = form.querySelector("template").content.firstElementChild;
    this.total = form.querySelector("[data-total]");
    this.limitBytes = Number(this.list.dataset.limitBytes);
  }

  // Choosing a file again replaces it, unless it has gone already. Worklists go last, to meet all their files at once.
  add(chosen) {
    for (const { parts, path } of chosen) {
      const earlier = this.items.find((item) => item.path === path);
      if (earlier && ["sending", "sent"].includes(earlier.state)) continue;
      if (earlier) this.remove(earlier);
      const item = { parts, path, size: parts.reduce((sum, { file }) => sum + file.size, 0), row: this.template.cloneNode(true), share: 0 };
      item.row.querySelector("[data-name]").textContent = item.row.title = path;
      item.row.querySelector("[data-size]").textContent = sizeText(item.size);
      item.row.querySelector("progress").ariaLabel = path;
      this.items.push(item);
      this.mark(item, "waiting");
    }
    this.items.sort((a, b) => isTable(a) - isTable(b) || byName.compare(a.path, b.path));
    this.list.append(...this.items.map((item) => item.row));
    this.showTotal();
  }

  remove(item) {
    this.items = this.items.filter((other) => other !== item);
    item.row.remove();
    this.showTotal();
  }

  of(element) {
    return this.items.find((item) => item.row.contains(element));
  }

  inState(state) {
    return this.items.filter((item) => item.state === state);
  }

  mark(item, state, label = "", error = "") {
    item.state = item.row.className = state;
    item.row.querySelector("[data-state]").textContent = label;
    item.row.querySelector("[data-error]").textContent = error;
    this.advance(item, state === "sent" ? 1 : 0);
  }

  advance(item, share) {
    item.row.querySelector("progress").value = item.share = share;
    if (item.state === "sending") item.row.querySelector("[data-state]").textContent = share < 1 ? `${Math.floor(share * 100)} %` : "Storing…";
    if (item.state !== "waiting") this.showTotal();
  }

  showTotal() {
    const bytes = this.items.reduce((sum, item) => sum + item.size, 0);
    const sent = this.items.reduce((sum, item) => sum + item.size * item.share, 0);
    const broken = this.inState("broken").length;
    const text = `${this.inState("sent").length} of ${this.items.length} sent${broken ? `, ${broken} failed` : ""} · ${sizeText(bytes)}`;
    const label = this.total.querySelector("span");
    if (label.textContent !== text) label.textContent = text;
    this.total.querySelector("progress").value = sent / (bytes || 1);
    this.list.hidden = this.total.hidden = !this.items.length;
  }
}
