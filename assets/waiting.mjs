// While a reply is overdue, dims what is out of date, and says why in the middle of the screen.
import { byId, setAttribute, setText } from "./dom.mjs";
import { on } from "./events.mjs";
import { gettext } from "./language.mjs";

const OVERDUE = 300; // any sooner, and an ordinary drag would flicker
const LONG = 5000;
let timers = [];

function say(words, state = "slow") {
  setAttribute(document.documentElement, "data-waiting", words ? state : null);
  setAttribute(document.querySelector("main"), "aria-busy", words ? "true" : null);
  setText(byId("connection"), words);
}

function stopClock() {
  timers.forEach(clearTimeout);
  timers = [];
}

function startClock() {
  if (timers.length || document.documentElement.dataset.waiting === "failed") return;
  timers = [setTimeout(() => say(gettext("Loading…")), OVERDUE), setTimeout(() => say(gettext("Still waiting for the server…")), LONG)];
}

export function start() {
  on("change", startClock);
  // More replies may be on their way. What is dimmed stays so until the last, or a slow drag would flash.
  on("reply", () => {
    stopClock();
    if (document.documentElement.dataset.waiting) say(gettext("Loading…"));
    startClock();
  });
  on("silence", () => {
    stopClock();
    say(gettext("The server is not answering. Your settings are kept; trying again…"), "failed");
  });
  on("rest", () => {
    stopClock();
    say("");
  });
}
