// Lets a long name wrap after its underscores, slashes and points, where CSS could only break it at any letter.
// A table's columns can then be as wide as their longest word, and no wider. Copied text is unchanged.

const LONG_NAME = /[^\s-]{20}/;
const BREAK = /(?<=[_\\/])(?=[^\s_\\/])|(?<=\p{L}{3}\.)(?=\p{L})/u;
const ENDLESS = /([^\s-]{16})(?=[^\s-]{17})/; // longer than any compound's name

const piecesOf = (word) => word.split(BREAK).flatMap((piece) => piece.split(ENDLESS)).filter(Boolean);

function longTextsIn(node) {
  const [walker, found] = [document.createTreeWalker(node, NodeFilter.SHOW_TEXT), []];
  for (let text = node; text; text = walker.nextNode()) {
    if (text.nodeType !== Node.TEXT_NODE || !text.isConnected || !LONG_NAME.test(text.data)) continue;
    if (text.parentElement.closest("script, style, textarea, select, svg")) continue;
    if (!["nowrap", "pre"].includes(getComputedStyle(text.parentElement).whiteSpace)) found.push(text);
  }
  return found;
}

function allowBreaks(nodes) {
  for (const text of new Set(nodes.flatMap(longTextsIn))) {
    const parts = text.data.split(/(\s+)/).flatMap((word) => {
      return LONG_NAME.test(word) ? piecesOf(word).flatMap((piece, place) => (place ? [document.createElement("wbr"), piece] : piece)) : word;
    });
    const wrapped = document.createElement("span"); // or each piece would be an item of a flex or grid parent
    wrapped.append(...parts);
    wrapped.normalize();
    const isItem = /flex|grid/.test(getComputedStyle(text.parentElement).display);
    if (wrapped.children.length) text.replaceWith(...(isItem ? [wrapped] : wrapped.childNodes));
  }
  changes.takeRecords();
}

const changes = new MutationObserver((records) => allowBreaks(records.flatMap(({ addedNodes }) => [...addedNodes])));
const main = document.querySelector("main");
changes.observe(main, { childList: true, subtree: true });
allowBreaks([main]);
