// Keeps each slider, each text box and the server's settings in step, without echoes.
import { all, byId, make, setAttribute, whenTrue } from "./dom.mjs";
import { on } from "./events.mjs";
import { change, enter, isUnsent, reply, wasRefused } from "./page.mjs";

const positions = {}; // where each slider was last seen or put
const meanings = {}; // the number that position stands for
const shapes = {};
let handled = ""; // the slider whose next move is the reader's, and not ours
const editing = new Set(); // boxes whose text has been changed but not yet entered

const thumbs = () => all(".control [role=slider]");

// The style sheet fits the box to its letters, since a number that is cut short reads as another.
function fitBox(box) {
  setAttribute(box.parentElement, "style", `--letters: ${Math.max(box.value.length, 1)}`);
}

function writeBox(box, text) {
  box.value = text;
  fitBox(box);
}

function slid(name, position) {
  if (position === positions[name]) return;
  positions[name] = position;
  const { log } = document.querySelector(`.control[data-part="${name}"]`).dataset;
  let value = log === "true" ? Number((10 ** position).toPrecision(3)) : position;
  if (name === "L") value = Math.round(value);
  meanings[name] = value;
  const text = String(value).length > 6 ? value.toExponential().replace("e+", "e") : String(value);
  editing.delete(name);
  writeBox(byId(`${name}-box`), text);
  change({ [name]: text });
}

// A move is read off the thumb, since a callback would hear of it only once Dash had updated the whole page.
function watchSlider(control) {
  const name = control.dataset.part;
  const handle = (event) => {
    if (event.target.closest(`#${name}-slider`) && (event.type !== "pointermove" || event.buttons)) handled = name;
  };
  for (const type of ["keydown", "pointerdown", "pointermove", "click"]) control.addEventListener(type, handle, true);
  new MutationObserver(([{ target }]) => {
    if (handled === name) slid(name, Number(target.getAttribute("aria-valuenow")));
  }).observe(control, { subtree: true, attributeFilter: ["aria-valuenow"] });
}

// Plain text, because number inputs turn 0,5 into 5. It counts on Enter or on leaving.
function addBox(holder) {
  const { box: name, hint } = holder.dataset;
  const options = { id: `${name}-box`, type: "text", placeholder: hint, autocomplete: "off", spellcheck: "false" };
  const box = holder.appendChild(make("input", options));
  const finish = () => editing.delete(name) && enter(name, box.value);
  box.addEventListener("input", () => {
    editing.add(name);
    fitBox(box);
  });
  box.addEventListener("keydown", (event) => event.key === "Enter" && finish());
  box.addEventListener("blur", finish);
  // On some phones, pressing a button leaves the focus in the box.
  document.addEventListener("click", ({ target }) => target !== box && finish(), true);
}

// Dash gives a slider's thumb no name or value text.
function labelThumbs() {
  for (const thumb of thumbs()) {
    const parent = thumb.closest(".control");
    setAttribute(thumb, "aria-label", parent.querySelector("label").textContent);
    setAttribute(thumb, "aria-valuetext", reply()?.settings[parent.dataset.part] ?? null);
  }
}

function showSliders({ sliders, settings }) {
  for (const [name, { value, ...shape }] of Object.entries(sliders)) {
    const reshaped = shapes[name] !== JSON.stringify(shape);
    const update = reshaped ? shape : {};
    shapes[name] = JSON.stringify(shape);
    if (!isUnsent(name) && (reshaped || meanings[name] !== Number(settings[name]))) {
      meanings[name] = Number(settings[name]);
      positions[name] = value;
      update.value = value;
    }
    if (!Object.keys(update).length) continue;
    if (handled === name) handled = "";
    window.dash_clientside.set_props(`${name}-slider`, update);
  }
  labelThumbs();
}

function showBoxes({ settings }) {
  for (const { box: name } of all("[data-box]").map((holder) => holder.dataset)) {
    const box = byId(`${name}-box`);
    const wrong = wasRefused(name, box.value); // refused text stays in its box, to be corrected
    const awaited = editing.has(name) || isUnsent(name, box.value);
    if (!wrong && !awaited && box.value !== settings[name]) writeBox(box, settings[name]);
    setAttribute(box, "aria-invalid", wrong ? "true" : null);
  }
}

function fillStores({ view, settings }) {
  for (const { dataset } of all(`[data-view=${view}] [data-store]`)) {
    window.dash_clientside.set_props(dataset.store, { data: settings });
  }
}

export function start() {
  all("[data-box]").forEach(addBox);
  all(".control").forEach(watchSlider);
  whenTrue(() => thumbs().length === all(".control").length).then(labelThumbs);
  on("reply", showSliders);
  on("reply", showBoxes);
  on("reply", fillStores);
}
