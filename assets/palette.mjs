// The theme's colours, as plain values for Plotly and for canvases.
import { setAttribute } from "./dom.mjs";
import { emit } from "./events.mjs";

const DARK = "(prefers-color-scheme: dark)";
// Two lists, because Chromium sends no event from one that has been read since the change.
const [dark, darkNews] = [matchMedia(DARK), matchMedia(DARK)];
let cached = { key: null, colours: {} };

// Reads the variable itself. An element's computed colour would be replaced under forced colours.
export function colour(name) {
  const root = document.documentElement;
  const key = `${dark.matches} ${root.dataset.theme} ${isPrinting()}`;
  if (cached.key !== key) cached = { key, colours: {} };
  if (!cached.colours[name]) cached.colours[name] = getComputedStyle(root).getPropertyValue(`--${name}`).trim();
  return cached.colours[name];
}

export const isPrinting = () => document.documentElement.hasAttribute("data-printing");

// Does something in the colours of paper, without the page being drawn in them.
export function onWhite(work) {
  setAttribute(document.documentElement, "data-printing", "");
  try {
    return work();
  } finally {
    setAttribute(document.documentElement, "data-printing", null);
  }
}

// Paper is white in either theme. The page is laid out for print straight after `beforeprint`.
function setPrinting(printing) {
  setAttribute(document.documentElement, "data-printing", printing ? "" : null);
  emit("palette");
}

export function start() {
  darkNews.addEventListener("change", () => emit("palette"));
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
}
