// Links each symbol that a figure lists in its `terms`, such as K, to the view that explains it.
import { all, make, setAttribute, setChildren } from "./dom.mjs";
import { gettext } from "./language.mjs";
import { reply } from "./page.mjs";

const shown = new WeakMap();

// The symbol on its own, as the divisor in "1/K", or times the distance in "Kr".
const patternOf = (symbol) => new RegExp(`((?:1/)?\\b${symbol}r?\\b)`);

// A saved lesson, and a figure in a frame of its own, have no other views to go to.
function usable(terms = {}) {
  const { saved, figure } = document.documentElement.dataset;
  if (saved !== undefined || figure !== undefined) return [];
  return Object.entries(terms).filter(([, view]) => view !== reply().view);
}

const linkTo = (view, words) => make("a", { class: "term", href: `?view=${view}`, "data-tab": view }, words);

function withLinks(pieces, symbol, view) {
  const pattern = patternOf(symbol);
  const isText = (piece) => typeof piece === "string";
  if (!pieces.some((piece) => isText(piece) && pattern.test(piece))) return [...pieces, " ", linkTo(view, gettext("What is {symbol}?", { symbol }))];
  // Splitting by a group leaves the matches at the odd places.
  const split = (text) => text.split(pattern).map((part, n) => (n % 2 ? linkTo(view, part) : part));
  return pieces.flatMap((piece) => (isText(piece) ? split(piece) : [piece]));
}

export function writeCaption(caption, { summary, terms, captionMarkup }) {
  const signature = JSON.stringify([summary, captionMarkup, usable(terms)]);
  if (shown.get(caption) === signature) return;
  shown.set(caption, signature);
  if (captionMarkup) {
    caption.innerHTML = captionMarkup; // escaped by the server
    return;
  }
  let pieces = [summary];
  for (const [symbol, view] of usable(terms)) pieces = withLinks(pieces, symbol, view);
  setChildren(caption, ...pieces);
}

// For a pointer. A keyboard or a screen reader has the caption's link.
export function linkTextInPlot(graph, { terms }) {
  for (const text of all(".xtitle, .ytitle, .labels > span", graph)) {
    const [, view = null] = usable(terms).find(([symbol]) => patternOf(symbol).test(text.textContent)) ?? [];
    setAttribute(text, "data-tab", view);
  }
}
