// Shows the parts of the view that apply, and asks for a new first paint whenever a job on an upload ends.
import { all, byId, setAttribute, setHidden } from "../../../../assets/dom.mjs";
import { on } from "../../../../assets/events.mjs";
import { everyLayer, press } from "../../../../assets/layers.mjs";
import { change, isResting, reply } from "../../../../assets/page.mjs";
import * as ends from "./ends.mjs";
import * as guesses from "./guesses.mjs";
import * as intake from "./intake.mjs";

const MOST_REPEATS = 4;
const NO_ROOM = "The server is too short of room to keep the results. Try again later.";
const noticed = new WeakSet(); // the layers whose end has been acted on
let repeats = 0;

function showParts() {
  const { view, data, figures } = reply();
  if (view !== "network") return;
  setAttribute(byId("network-layers"), "data-stage", data.network.stage);
  setAttribute(byId("network-results"), "data-own", data.network.own);
  setHidden(byId("network-results"), !figures["network-map"]);
  setHidden(document.querySelector("#network-results .more"), !data.network.measured);
  setHidden(byId("network-frame"), !data.network.framed);
}

// Until the reader chooses, the data do.
function showHubs() {
  for (const button of all("#network-hubs button")) {
    setAttribute(button, "aria-pressed", button.dataset.set === `hubs=${reply().data.network?.hubs}`);
  }
}

function carryOn() {
  const { view, data } = reply();
  if (view !== "network" || !data.network.own || !isResting()) return;
  if (data.network.stage === "done") repeats = 0;
  const layer = everyLayer().find(({ name }) => name === data.network.stage);
  if (!["done", "failed"].includes(layer?.state)) {
    noticed.delete(layer);
  } else if (!noticed.has(layer)) {
    noticed.add(layer); // after a failure too, since the files may have expired
    change();
  } else if (layer.state === "done") {
    // Its result has made way for others.
    if (repeats++ < MOST_REPEATS) press(layer);
    else intake.say(NO_ROOM);
  }
}

export function start() {
  on("reply", showParts);
  for (const name of ["layers", "rest"]) on(name, () => setTimeout(carryOn));
  for (const name of ["written", "rest"]) on(name, showHubs);
  showParts();
  showHubs();
  for (const part of [ends, guesses, intake]) part.start();
}
