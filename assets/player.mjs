// Plays the frames of the plots on show. Every frame comes from a reply that is already here.
import { all, setAttribute, setHidden, setText } from "./dom.mjs";
import { emit, on, onAction } from "./events.mjs";

let captions = [];
let step = 0;
let timer;

const last = () => Math.max(captions.length - 1, 0);

// A trace with `frames` shows the slice of its points that belongs to the current step.
export function atStep(trace) {
  const frames = trace.meta?.frames;
  if (!frames?.length) return trace;
  const range = frames[Math.min(step, frames.length - 1)];
  const cut = (values) => (range[0] < range[1] ? values.slice(...range) : [null]);
  return { ...trace, x: cut(trace.x), y: cut(trace.y), ...(Array.isArray(trace.text) && { text: cut(trace.text) }) };
}

export const isFinished = () => step === last();
export const isPlaying = () => timer !== undefined;

function showCaption() {
  setAttribute(document.documentElement, "data-finished", isFinished());
  for (const player of all(".player")) {
    const caption = player.querySelector(".player-caption");
    setHidden(player, !captions.length);
    setAttribute(caption, "aria-live", timer ? "off" : "polite");
    setText(caption, captions[step] ?? "");
    setText(player.querySelector("[data-action=play]"), timer ? "Pause" : "Play");
  }
}

function stop() {
  clearTimeout(timer);
  timer = undefined;
}

function goTo(target) {
  step = Math.min(Math.max(target, 0), last());
  showCaption();
  emit("step");
}

function run(from) {
  const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const pace = calm ? 1200 : Math.min(Math.max(12000 / last(), 150), 700);
  timer = from < last() ? setTimeout(() => run(step + 1), pace) : undefined;
  goTo(from);
}

// A new route shows whole, unless the page's data say `rewound`. Nothing moves until it is asked to.
function load(reply) {
  if (JSON.stringify(reply.captions) === JSON.stringify(captions) && captions.length) return;
  stop();
  captions = reply.captions;
  step = reply.data.rewound ? 0 : last();
  showCaption();
}

function jump(target) {
  stop();
  goTo(target);
}

// Runs on from the current step, or from the start if it has finished.
export function play() {
  stop();
  run(isFinished() ? 0 : step);
}

export const finish = () => jump(last());
export const rewind = () => jump(0);

export function start() {
  on("reply", load);
  onAction("play", () => (timer ? jump(step) : play()));
  onAction("rewind", rewind);
  onAction("back", () => jump(step - 1));
  onAction("forward", () => jump(step === last() ? 0 : step + 1));
}
