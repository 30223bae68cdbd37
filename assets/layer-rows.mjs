// How far each slower layer has come, and its button: inside the figure or the sentence that waits for it, or else
// in a row below.
import { all, byId, make, setAttribute, setHidden, setText } from "./dom.mjs";
import { on } from "./events.mjs";
import { figureOf, isEmpty } from "./figures.mjs";
import { gettext, gettext_noop } from "./language.mjs";
import { awaitedBy, everyLayer, isComing, isJob, press, shown } from "./layers.mjs";
import { go, reply } from "./page.mjs";

const BUTTONS = { queued: gettext_noop("Cancel"), running: gettext_noop("Cancel"), failed: gettext_noop("Try again") };

function makeRow(parent, attributes, layerOf) {
  const button = make("button");
  button.addEventListener("click", () => {
    const layer = layerOf();
    if (layer.offer) go(layer.offer.query);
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

function buttonWords(layer) {
  if (layer.offer) return layer.offer.label;
  if (layer.state === "offer") return layer.button ?? gettext("Compute");
  return layer.state in BUTTONS ? gettext(BUTTONS[layer.state]) : "";
}

const asItIs = (layer) => ({ words: layer.words, caption: buttonWords(layer) });

const named = (name) => everyLayer().find((layer) => layer.name === name);
const placeholders = () => all("[data-view]:not([hidden]) [data-awaits]");
const hasStopped = (layer) => layer.state !== "done" && !isComing(layer);
const wasAskedFor = (layer) => isJob(layer) && !layer.startsItself; // the reader may watch such a job, and cancel it
const isHeldUp = (layer) => hasStopped(layer) || layer.state === "busy" || wasAskedFor(layer);

// Whether a sentence on show has this layer's row already.
const isSaidInSentence = (layer) =>
  isHeldUp(layer) && placeholders().some((place) => place.dataset.awaits === layer.name && place.offsetParent);

// Words such as "Finding the best α…" must not outlast the search.
function showInSentences() {
  for (const place of placeholders()) {
    const current = () => named(place.dataset.awaits);
    const layer = current();
    const heldUp = Boolean(layer) && isHeldUp(layer);
    let row = place.querySelector(".held-up");
    if (heldUp) row ??= makeRow(place, { class: "held-up" }, current);
    if (row) setHidden(row, !heldUp);
    if (heldUp) fillRow(row, layer, asItIs(layer));
    setHidden(place.firstElementChild, heldUp);
  }
}

// Or the switch would seem to be broken.
function showNoCheck(strip) {
  const hasSwitch = strip.closest("[data-view]").querySelector("[data-toggle=checks]:not([hidden])");
  const isIdle = hasSwitch && reply().settings.checks === "1" && !everyLayer().some((layer) => layer.isCheck);
  const note = strip.querySelector(":scope > p");
  if (isIdle && !note) strip.append(make("p", { role: "status" }, "There is no further check at these settings."));
  if (!isIdle) note?.remove();
}

function showRows() {
  const strip = byId(`${reply().view}-layers`);
  if (!strip) return;
  const layers = everyLayer().filter((layer) => !layer.fills.length || (layer.state === "done" && layer.words));
  for (const row of all("[data-layer]", strip)) if (!layers.some((layer) => layer.name === row.dataset.layer)) row.remove();
  const visible = shown();
  for (const layer of layers) {
    const current = () => named(layer.name);
    const row = strip.querySelector(`[data-layer="${layer.name}"]`) ?? makeRow(strip, { "data-layer": layer.name }, current);
    const replaced = layer.state === "done" && !visible.includes(layer);
    setHidden(row, !layer.words || replaced || isSaidInSentence(layer) || (layer.state === "pending" && !layer.isCheck));
    fillRow(row, layer, asItIs(layer));
  }
  showNoCheck(strip);
}

// The row lies over an empty plot. It goes below one that has curves, so as to hide none of them.
function showWaiting() {
  for (const panel of all("[data-plot]")) {
    const current = () => awaitedBy(panel.dataset.plot);
    const layer = current();
    let row = panel.querySelector(".waiting");
    if (!layer) {
      if (row) setHidden(row, true);
      continue;
    }
    const plot = panel.querySelector(".plot");
    row ??= makeRow(plot, { class: "waiting" }, current);
    const figure = figureOf(panel.dataset.plot);
    const hasCurves = Boolean(figure) && !isEmpty(figure);
    if (hasCurves && row.parentElement === plot) plot.after(row);
    if (!hasCurves && row.parentElement !== plot) plot.append(row);
    setHidden(row, hasCurves && isSaidInSentence(layer));
    // What comes by itself needs no button.
    const unasked = isComing(layer) && (layer.startsItself || !layer.long);
    const words = layer.state === "offer" ? gettext("Computing…") : layer.words;
    setAttribute(row, "data-passing", unasked ? "" : null);
    fillRow(row, layer, unasked ? { words, caption: "" } : asItIs(layer));
  }
}

export function start() {
  on("layers", showRows);
  on("layers", showWaiting);
  on("layers", showInSentences);
}
