// How far each slower layer has come, and its button: inside the figure that waits for it, or else in a row below.
import { all, byId, make, setAttribute, setHidden, setText } from "./dom.mjs";
import { on } from "./events.mjs";
import { awaitedBy, everyLayer, isComing, isJob, press, shown } from "./layers.mjs";
import { change, reply } from "./page.mjs";

const BUTTONS = { offer: "Compute", queued: "Cancel", running: "Cancel", failed: "Try again" };

function makeRow(parent, attributes, layerOf) {
  const button = make("button");
  button.addEventListener("click", () => {
    const layer = layerOf();
    if (layer.offer) change(layer.offer.query);
    else press(layer);
  });
  const words = make("p", { role: "status" }, make("strong"), " ", make("span"));
  return parent.appendChild(make("div", attributes, words, make("progress"), button));
}

function fillRow(row, layer, { words, caption }) {
  const [label, sentence, bar, button] = row.querySelectorAll("strong, span, progress, button");
  setAttribute(row, "data-state", layer.state);
  setText(label, `${layer.label}.`);
  setText(sentence, words);
  setText(button, caption);
  setHidden(button, !caption);
  setAttribute(button, "aria-label", `${caption}: ${layer.label}`);
  setHidden(bar, !isJob(layer));
  setAttribute(bar, "aria-label", layer.label);
  setAttribute(bar, "value", layer.progress ?? 0);
}

const asItIs = (layer) => ({ words: layer.words, caption: layer.offer?.label ?? BUTTONS[layer.state] ?? "" });

function showRows() {
  const strip = byId(`${reply().view}-layers`);
  if (!strip) return;
  const layers = everyLayer().filter((layer) => !layer.fills.length || (layer.state === "done" && layer.words));
  for (const row of [...strip.children]) if (!layers.some((layer) => layer.name === row.dataset.layer)) row.remove();
  const visible = shown();
  for (const layer of layers) {
    const current = () => everyLayer().find((candidate) => candidate.name === layer.name);
    const row = strip.querySelector(`[data-layer="${layer.name}"]`) ?? makeRow(strip, { "data-layer": layer.name }, current);
    setHidden(row, layer.state === "pending" || !layer.words || (layer.state === "done" && !visible.includes(layer)));
    fillRow(row, layer, asItIs(layer));
  }
}

function showWaiting() {
  for (const panel of all("[data-plot]")) {
    const current = () => awaitedBy(panel.dataset.plot);
    const layer = current();
    let row = panel.querySelector(".waiting");
    if (layer) row ??= makeRow(panel.querySelector(".plot"), { class: "waiting" }, current);
    if (row) setHidden(row, !layer);
    if (!layer) continue;
    // What comes by itself needs no button.
    const unasked = isComing(layer) && (layer.startsItself || !layer.long);
    const words = layer.state === "offer" ? "Computing…" : layer.words;
    fillRow(row, layer, unasked ? { words, caption: "" } : asItIs(layer));
  }
}

export function start() {
  on("layers", showRows);
  on("layers", showWaiting);
}
