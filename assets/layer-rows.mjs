// A row for each layer of the view on show: what it is, how far it has come, and its button.
import { byId, make, setAttribute, setHidden, setText } from "./dom.mjs";
import { on } from "./events.mjs";
import { everyLayer, isJob, press, shown } from "./layers.mjs";
import { change, reply } from "./page.mjs";

const BUTTONS = { offer: "Compute", queued: "Cancel", running: "Cancel", failed: "Try again" };

function makeRow(strip, name) {
  const button = make("button");
  button.addEventListener("click", () => {
    const layer = everyLayer().find((candidate) => candidate.name === name);
    if (layer.offer) change(layer.offer.query);
    else press(layer);
  });
  const words = make("p", { role: "status" }, make("strong"), " ", make("span"));
  return strip.appendChild(make("div", { "data-layer": name }, words, make("progress"), button));
}

function showRows() {
  const strip = byId(`${reply().view}-layers`);
  if (!strip) return;
  const layers = everyLayer();
  for (const row of [...strip.children]) if (!layers.some((layer) => layer.name === row.dataset.layer)) row.remove();
  const visible = shown();
  for (const layer of layers) {
    const row = strip.querySelector(`[data-layer="${layer.name}"]`) ?? makeRow(strip, layer.name);
    const [label, words, bar, button] = row.querySelectorAll("strong, span, progress, button");
    const caption = layer.offer?.label ?? BUTTONS[layer.state] ?? "";
    setAttribute(row, "data-state", layer.state);
    setHidden(row, layer.state === "pending" || !layer.words || (layer.state === "done" && !visible.includes(layer)));
    setText(label, `${layer.label}.`);
    setText(words, layer.words);
    setText(button, caption);
    setHidden(button, !caption);
    setAttribute(button, "aria-label", `${caption}: ${layer.label}`);
    setHidden(bar, !isJob(layer));
    setAttribute(bar, "aria-label", layer.label);
    setAttribute(bar, "value", layer.progress ?? 0);
  }
}

export const start = () => on("layers", showRows);
