// What is wrong with a page's layout, a line for each fault.
() => {
  const LONGEST_WORD = 32; // letters; a longer run may have to break somewhere
  const faults = new Set();
  const root = document.documentElement;
  const named = (part) => `${part.parentElement.className} > ${part.localName}.${part.getAttribute("class") ?? ""}`;
  const around = (part) => (part && part !== document.body ? [part, ...around(part.parentElement)] : []);
  const cutter = (part) => around(part).find((each) => getComputedStyle(each).overflowX !== "visible");
  const isShown = (part) => part.checkVisibility({ visibilityProperty: true }) && !part.closest(".visually-hidden, .skip-link, svg, select, textarea");

  for (const part of root.scrollWidth > root.clientWidth ? document.querySelectorAll("body *") : []) {
    const sticksOut = (each) => each.getBoundingClientRect().right > root.clientWidth + 1;
    if (isShown(part) && sticksOut(part) && !sticksOut(part.parentElement) && !cutter(part.parentElement)) faults.add(`too wide: ${named(part)}`);
  }
  if (root.scrollWidth > root.clientWidth && !faults.size) faults.add("too wide: the page");

  const [texts, range] = [document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), new Range()];
  for (let text; (text = texts.nextNode()); ) {
    const part = text.parentElement;
    if (!text.data.trim() || !isShown(part)) continue;
    for (const word of text.data.matchAll(/[\p{L}\d]+/gu)) {
      range.setStart(text, word.index);
      range.setEnd(text, word.index + word[0].length);
      const lines = new Set([...range.getClientRects()].filter(({ width }) => width).map(({ top }) => Math.round(top)));
      if (lines.size > 1 && word[0].length <= LONGEST_WORD && !part.closest(".mono, code")) faults.add(`broken word in ${named(part)}: ${word[0]}`);
    }
    const frame = cutter(part);
    if (!frame || getComputedStyle(frame).overflowX !== "hidden" || getComputedStyle(frame).textOverflow === "ellipsis") continue;
    range.selectNodeContents(text);
    if (range.getBoundingClientRect().right > frame.getBoundingClientRect().right + 2) faults.add(`cut off by ${named(frame)}: ${text.data.trim().slice(0, 30)}`);
  }

  const labels = [...document.querySelectorAll("#spectra :is(.textpoint, .annotation) text")].filter((label) => label.checkVisibility({ visibilityProperty: true }));
  const boxes = labels.map((label) => label.getBoundingClientRect());
  for (const [place, one] of boxes.entries()) {
    const covers = (other) => Math.min(one.right, other.right) - Math.max(one.left, other.left) > 1 && Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 3;
    if (boxes.slice(0, place).some(covers)) faults.add(`spectrum label covers another: ${labels[place].textContent}`);
  }
  return [...faults];
}
