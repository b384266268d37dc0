// Keeps a plot's labels off one another. Only the browser knows how many pixels they and the plot have.

const LEADING_PX = 2; // a text's box is that much taller than its letters
const cover = (one, other) =>
  one.left < other.right && other.left < one.right && one.top + LEADING_PX < other.bottom && other.top + LEADING_PX < one.bottom;

// A label that covers an earlier one moves by up to a line. Failing that it is hidden, and pointing at its ion still tells it.
export function spreadLabels(plot) {
  const frame = plot.getBoundingClientRect();
  const captions = [...plot.querySelectorAll(".annotation text")].map((text) => ({ text, away: 1, needed: true }));
  const zero = plot.querySelector(".yzl")?.getBoundingClientRect().top ?? frame.bottom;
  // Later traces hold the more telling ions; among equals, the taller ion comes first.
  const ions = [...plot.querySelectorAll(".trace")].reverse().flatMap((trace) => {
    const texts = [...trace.querySelectorAll(".textpoint text")];
    const height = (text) => zero - text.parentElement.getBoundingClientRect().top;
    for (const { style } of texts) style.translate = "";
    return texts.map((text) => ({ text, height: height(text) })).sort((a, b) => Math.abs(b.height) - Math.abs(a.height));
  });
  for (const { text } of captions) text.style.translate = "";
  const labels = [...captions, ...ions.map(({ text, height }) => ({ text, away: height > 0 ? -1 : 1 }))];
  const [boxes, placed] = [labels.map(({ text }) => text.getBoundingClientRect()), []];
  for (const [place, { text, away, needed }] of labels.entries()) {
    const { x, y, width, height } = boxes[place];
    const moved = (by) => new DOMRect(x, y + by, width, height);
    const fits = (by) => !placed.some((box) => cover(box, moved(by))) && (!by || (y + by >= frame.top && y + by + height <= frame.bottom));
    const by = (needed ? [0, 1, 2] : [0, -0.4, 0.5, 1]).map((lines) => away * lines * (height - LEADING_PX + 0.5)).find(fits);
    Object.assign(text.style, { translate: by ? `0 ${by}px` : "", visibility: by === undefined && !needed ? "hidden" : "" });
    if (by !== undefined) placed.push(moved(by));
  }
}
