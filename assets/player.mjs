// Plays the frames of the plots on show. Every frame comes from a reply or a layer that is already here.
//
// A page's data may say `rewound`, to open at step 0, or name a `poster` step to open at; a layer's data may bring
// the `captions`. An element with data-when="finished" or "unfinished" shows only then. Every move emits "step".
import { all, setAttribute, setHidden, setText } from "./dom.mjs";
import { emit, on, onAction } from "./events.mjs";
import { gettext } from "./language.mjs";
import { content } from "./layers.mjs";
import { reply } from "./page.mjs";

let captions = [];
let loaded = "";
let step = 0;
let atPoster = false;
let timer;

const last = () => Math.max(captions.length - 1, 0);
export const isFinished = () => step === last();
export const isPlaying = () => timer !== undefined;

// A still is a level for each cell, in runs: a letter, from a for 0, and a length if that is more than 1.
function developed(trace, still) {
  const levels = [];
  for (const run of still.match(/[a-z]\d*/g)) {
    for (let left = Number(run.slice(1) || 1); left > 0; left--) levels.push(run.charCodeAt(0) - 97);
  }
  if (trace.type !== "heatmap") return { marker: { ...trace.marker, color: levels } };
  return { z: trace.y.map((_, row) => trace.x.map((_, column) => levels[column * trace.y.length + row])) };
}

// A trace with `frames` shows the slice of its points that belongs to the current step, and after the last of them
// its `lastLabel`. One with `stills` takes its colours from them. With no film, each shows the poster or its last frame.
export function atStep(trace, now = captions.length ? step : (content().data.poster ?? Infinity)) {
  const { frames, stills, lastLabel, ...meta } = trace.meta ?? {};
  if (stills) return { ...trace, meta, ...developed(trace, stills[Math.min(now, stills.length - 1)]) };
  if (!frames?.length) return trace;
  const range = frames[Math.min(now, frames.length - 1)];
  const cut = (values) => (range[0] < range[1] ? values.slice(...range) : [null]);
  if (lastLabel && meta.label && now >= frames.length - 1) meta.label = lastLabel;
  const text = Array.isArray(trace.text) && { text: cut(trace.text) };
  return { ...trace, meta, x: cut(trace.x), y: cut(trace.y), ...text };
}

function show() {
  setAttribute(document.documentElement, "data-finished", isFinished());
  for (const part of all("[data-when]")) setHidden(part, (part.dataset.when === "finished") !== isFinished());
  for (const player of all(".player")) {
    const caption = player.querySelector(".player-caption");
    setHidden(player, !captions.length);
    setAttribute(caption, "aria-live", isPlaying() ? "off" : "polite");
    setText(caption, captions[step] ?? "");
    setText(player.querySelector("[data-action=play]"), isPlaying() ? gettext("Pause") : gettext("Play"));
  }
}

function stop() {
  clearTimeout(timer);
  timer = undefined;
}

function goTo(target) {
  step = Math.min(Math.max(target, 0), last());
  atPoster = false;
  show();
  emit("step");
}

function run(from) {
  const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const pace = calm ? 1200 : Math.min(Math.max(12000 / last(), 150), 700);
  timer = from < last() ? setTimeout(() => run(step + 1), pace) : undefined;
  goTo(from);
}

// Nothing moves until it is asked to. The same film keeps its place while other things change.
function load() {
  const { captions: brought = reply().captions, rewound = false, poster } = content().data;
  const film = JSON.stringify([brought, rewound]);
  if (film !== loaded) {
    stop();
    [captions, loaded, atPoster] = [brought, film, poster !== undefined];
    step = rewound ? 0 : Math.min(poster ?? Infinity, last());
  }
  show();
}

function jump(target) {
  stop();
  goTo(target);
}

// Runs on from the current step, or from the start if it has finished or not yet begun.
export function play() {
  stop();
  run(isFinished() || atPoster ? 0 : step);
}

export const finish = () => jump(last());
export const rewind = () => jump(0);

export function start() {
  on("content", load);
  onAction("play", () => (isPlaying() ? jump(step) : play()));
  onAction("rewind", rewind);
  onAction("back", () => jump(step - 1));
  onAction("forward", () => jump(isFinished() ? 0 : step + 1));
}
