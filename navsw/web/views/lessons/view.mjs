// Turns the steps of the lecture, by button or by clicker.
import { byId, setAttribute } from "../../../../assets/dom.mjs";
import { emit, on, onAction } from "../../../../assets/events.mjs";
import { thisTab } from "../../../../assets/memory.mjs";
import { isMoving, isResting, open, reply } from "../../../../assets/page.mjs";
import { finish, isFinished, isPlaying, play } from "../../../../assets/player.mjs";
import * as join from "./join.mjs";
import * as picture from "./picture.mjs";
import * as question from "./question.mjs";

const ALWAYS = { PageDown: "next", PageUp: "previous" };
const ARROWS = { ArrowRight: "next", ArrowDown: "next", ArrowLeft: "previous", ArrowUp: "previous" };
const USES_ARROWS = "input, textarea, select, [role=slider], [data-takes-arrows], .sheet";
const SMALLEST_TYPE = 15; // pixels
let postponed; // a turn made while the reply to a vote or a slider was on its way

let hasJustEnded = false; // whether the catalogue was reached by turning a last step
let lastStep;

const isShown = () => reply().view === "lessons";

// A prediction is still there when the reader turns back into its lesson.
function withPrediction(link) {
  const query = new URLSearchParams(link);
  const guess = thisTab.get("predictions")?.[query.get("lesson")];
  if (guess && query.get("lesson") !== reply().settings.lesson) query.set("guess", guess);
  return query.toString();
}

function isTaken(way) {
  const press = { way, taken: false };
  emit("press", press);
  return press.taken;
}

// A clicker has no Play button, so it first starts the step's animation, and then skips to its end.
function turn(way, byClicker) {
  // Presses made while a step is on its way are the same press: replayed, they would skip steps that nobody saw.
  if (!isShown() || isMoving()) return;
  if (!isResting()) postponed = [way, byClicker];
  else if (byClicker && isTaken(way)) return;
  else if (byClicker && way === "next" && !isFinished()) (isPlaying() ? finish : play)();
  else if (hasJustEnded && way === "previous") open(withPrediction(lastStep));
  else if (reply().data.links[way]) open(withPrediction(reply().data.links[way]));
}

function catchUp() {
  const made = postponed;
  postponed = undefined;
  if (made) turn(...made);
}

function pressed(event) {
  const { lesson, present } = reply().settings;
  if (!isShown() || !(lesson || present === "1" || (hasJustEnded && event.key === "PageUp")) || event.altKey || event.ctrlKey || event.metaKey) return;
  const way = ALWAYS[event.key] ?? (event.target.closest?.(USES_ARROWS) ? undefined : ARROWS[event.key]);
  if (!way) return;
  event.preventDefault();
  event.stopPropagation();
  if (!event.repeat && !join.putAway()) turn(way, true);
}

function showPlace(_, previous) {
  const { lesson, guess } = reply().settings;
  if (lesson) thisTab.set("predictions", { ...thisTab.get("predictions"), [lesson]: Number(guess) });
  if (previous?.query !== reply().query) hasJustEnded = !lesson && previous?.data.links?.next === "view=lessons";
  if (hasJustEnded) lastStep = previous.data.links.join;
  const hasFigure = reply().figures.lesson || reply().data.picture || reply().withheld?.length;
  const { shows, links } = reply().data; // a lesson whose file has a mistake leaves the catalogue on show
  setAttribute(document.documentElement, "data-lesson", isShown() && shows ? lesson : null);
  setAttribute(document.documentElement, "data-catalogue", isShown() && !shows ? "" : null);
  setAttribute(document.documentElement, "data-words-only", isShown() && shows && !hasFigure ? "" : null);
  setAttribute(document.documentElement, "data-plays-elsewhere", reply().withheld && reply().data.rewound ? "" : null);
  if (isShown()) for (const way of ["previous", "next"]) byId(`${way}-step`).disabled = !links[way];
}

// A projector cannot scroll, so words that are too many for it are set smaller, though never too small to read.
function fitWords() {
  const words = byId("lesson-words");
  words.style.fontSize = "";
  if (!isShown() || reply().settings.present !== "1" || innerWidth <= 760) return;
  const overflow = () => document.documentElement.scrollHeight - innerHeight;
  const before = overflow();
  let size = parseFloat(getComputedStyle(words).fontSize);
  while (overflow() > 0 && size > SMALLEST_TYPE) {
    size -= 1;
    words.style.fontSize = `${size}px`;
  }
  if (overflow() === before) words.style.fontSize = ""; // in a low window it is the figure that does not fit
}

export function start() {
  onAction("next-step", () => turn("next", false));
  onAction("previous-step", () => turn("previous", false));
  addEventListener("keydown", pressed, true); // before a slider with the focus hears of it
  on("rest", catchUp);
  on("arrive", () => {
    postponed = undefined;
  });
  on("reply", showPlace);
  for (const name of ["written", "reworded"]) on(name, fitWords);
  addEventListener("resize", fitWords);
  showPlace();
  picture.start();
  question.start();
  fitWords();
  join.start();
}
