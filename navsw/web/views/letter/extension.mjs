// Puts the game where it belongs: in its own view, or in a lesson's step. Lays the player's letters over their plot.
import { byId, setAttribute } from "../../../../assets/dom.mjs";
import { on } from "../../../../assets/events.mjs";
import { showLive } from "../../../../assets/layers.mjs";
import { reply } from "../../../../assets/page.mjs";
import { call } from "./calls.mjs";
import * as game from "./game.mjs";
import { forServer, sent } from "./letters.mjs";

let hasStarted = false;
let isProjector = false;
let drawnFor = "";

const isGameStep = () => Boolean(reply().data.shows?.game);

// The name of the plot on show that letters are laid over, if there is one.
export function lettersPlot() {
  const { data, figures } = reply();
  if (data.shows?.plot === "letters" && figures.lesson) return "lesson";
  return figures.letters ? "letters" : "";
}

async function showOwnLetters() {
  if (isProjector) return;
  const letters = sent().filter(({ path }) => path.length).map(forServer);
  const plot = isGameStep() ? "" : lettersPlot();
  const wanted = plot && letters.length ? JSON.stringify([plot, letters]) : "";
  if (wanted === drawnFor) return;
  drawnFor = wanted;
  if (!wanted) return showLive();
  const { traces } = await call("figure", { letters }).catch(() => ({}));
  if (wanted !== drawnFor) return;
  if (traces) showLive({ [plot]: traces });
  else drawnFor = "";
}

function show() {
  const playsHere = isGameStep() && !isProjector;
  setAttribute(document.documentElement, "data-game", playsHere ? "" : null);
  if (playsHere) game.showIn(byId("lesson-figure"));
  else if (reply().view === "letter") game.showIn(byId("letter-holder"));
  else game.element.remove();
  showOwnLetters();
}

// Called when a class is entered or left. On a projector the class's letters take the place of the game.
export function setProjector(is) {
  [isProjector, drawnFor] = [is, ""];
  if (hasStarted) show();
}

export function start() {
  hasStarted = true;
  game.start();
  on("reply", show);
  on("letter", showOwnLetters);
  show();
}
