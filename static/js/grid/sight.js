// Which tiles have been on the screen. Only those can be selected together.
// A tile is seen when each of its edges has stayed in view from one glance to the next, so scrolling past is not enough.

const GLANCE_MS = 200;
const seenEdges = new Set();
let inViewBefore = new Set();

const edgesOf = (tile) => [`${tile.dataset.state} top`, `${tile.dataset.state} bottom`];

export const isSeen = (tile) => edgesOf(tile).every((edge) => seenEdges.has(edge));

// `bar` stays at the top of the window, and hides what is under it. So do the messages in its corner.
export function watch(tiles, bar, onGlance) {
  setInterval(() => {
    const inView = new Set();
    if (!document.hidden && !document.querySelector("dialog[open]")) {
      const [from, to] = [bar.getBoundingClientRect().bottom - 1, innerHeight + 1];
      const toasts = document.getElementById("toasts").getBoundingClientRect();
      for (const tile of tiles().filter((tile) => !isSeen(tile))) {
        const { top, bottom, right } = tile.getBoundingClientRect();
        const lowest = toasts.height && right > toasts.left ? toasts.top : to;
        const [topEdge, bottomEdge] = edgesOf(tile);
        if (from <= top && top <= lowest) inView.add(topEdge);
        if (from <= bottom && bottom <= lowest) inView.add(bottomEdge);
      }
    }
    const stayed = [...inView].filter((edge) => inViewBefore.has(edge) && !seenEdges.has(edge));
    stayed.forEach((edge) => seenEdges.add(edge));
    inViewBefore = inView;
    if (stayed.length) onGlance();
  }, GLANCE_MS);
}
