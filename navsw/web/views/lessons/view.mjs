// Turns the steps of the lecture, by button or by clicker.
import { byId, setAttribute } from "../../../../assets/dom.mjs";
import { on, onAction } from "../../../../assets/events.mjs";
import { isMoving, isResting, open, reply } from "../../../../assets/page.mjs";
import { finish, isFinished, isPlaying, play } from "../../../../assets/player.mjs";
import * as join from "./join.mjs";

const ALWAYS = { PageDown: "next", PageUp: "previous" };
const ARROWS = { ArrowRight: "next", ArrowDown: "next", ArrowLeft: "previous", ArrowUp: "previous" };
const USES_ARROWS = "input, textarea, select, [role=slider], .sheet";
let postponed; // a turn made while the reply to a vote or a slider was on its way

const isShown = () => reply().view === "lessons";

// A clicker has no Play button, so it first starts the step's animation, and then skips to its end.
function turn(way, byClicker) {
  // Presses made while a step is on its way are the same press: replayed, they would skip steps that nobody saw.
  if (!isShown() || isMoving()) return;
  if (!isResting()) postponed = [way, byClicker];
  else if (byClicker && way === "next" && !isFinished()) (isPlaying() ? finish : play)();
  else if (reply().data.links[way]) open(reply().data.links[way]);
}

function catchUp() {
  const made = postponed;
  postponed = undefined;
  if (made) turn(...made);
}

function pressed(event) {
  const { lesson, present } = reply().settings;
  if (!isShown() || !(lesson || present === "1") || event.altKey || event.ctrlKey || event.metaKey) return;
  const way = ALWAYS[event.key] ?? (event.target.closest?.(USES_ARROWS) ? undefined : ARROWS[event.key]);
  if (!way) return;
  event.preventDefault();
  event.stopPropagation();
  if (!event.repeat && !join.putAway()) turn(way, true);
}

function showPlace() {
  const { lesson } = reply().settings;
  setAttribute(document.documentElement, "data-lesson", lesson || null);
  setAttribute(document.documentElement, "data-catalogue", isShown() && !lesson ? "" : null);
  if (isShown()) byId("previous-step").disabled = !reply().data.links.previous;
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
  showPlace();
  join.start();
}
