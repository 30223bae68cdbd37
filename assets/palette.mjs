// The theme's colours, as plain values for Plotly and for canvases.
import { setAttribute } from "./dom.mjs";
import { emit } from "./events.mjs";

const dark = matchMedia("(prefers-color-scheme: dark)");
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

// Paper is white in either theme. The page is laid out for print straight after `beforeprint`.
function setPrinting(printing) {
  setAttribute(document.documentElement, "data-printing", printing ? "" : null);
  emit("palette");
}

export function start() {
  dark.addEventListener("change", () => emit("palette"));
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
}
