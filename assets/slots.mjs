// Fills the page's text from the first paint and its layers. The server escapes every value in this markup.
import { all, byId, setAttribute } from "./dom.mjs";
import { emit, on } from "./events.mjs";
import { content } from "./layers.mjs";

const written = new WeakMap();

function write(element, markup) {
  if (written.get(element) === markup) return;
  written.set(element, markup);
  const focused = element.contains(document.activeElement) && document.activeElement.dataset.focus;
  element.innerHTML = markup;
  if (focused) (element.querySelector(`[data-focus="${focused}"]`) ?? element.querySelector("button"))?.focus();
}

function fill() {
  const { html } = content();
  for (const [name, markup] of Object.entries(html)) if (byId(name)) write(byId(name), markup);
  for (const inner of all("[data-view]:not([hidden]) [data-slot]")) {
    // Until its layer comes, a slot keeps what it had, and shows that this is old.
    setAttribute(inner, "data-stale", inner.dataset.slot in html ? null : "");
    if (inner.dataset.slot in html) write(inner, html[inner.dataset.slot]);
  }
  emit("written");
}

export const start = () => on("content", fill);
