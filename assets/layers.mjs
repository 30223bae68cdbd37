// The slower layers of the current view: fetches them one at a time once the sliders rest, and follows long jobs.
import { getLayer, postJob, uploadFor } from "./api.mjs";
import { pause } from "./dom.mjs";
import { emit, on } from "./events.mjs";
import { gettext } from "./language.mjs";
import { isResting, reply } from "./page.mjs";

const REST = 250;
const POLL = 400;
const RETRY = 1000;
const KEEP_EVERY = 5000;
const GIVE_UP_AFTER = 60000; // of silence from the server about a job
const LONGEST_CANCELLING = 5000; // erasing an upload matters more than ending its jobs
const MOST_RESTARTS = 3;
const MOST_REMEMBERED = 60;
const watcher = crypto.getRandomValues(new Uint32Array(2)).join("");
const finished = new Map(); // by identity, oldest first
let layers = [];
let jobsToCancel = []; // jobs that the page has moved away from
let asking = false;
let timer;
let live = {};

export const everyLayer = () => layers;
export const isJob = (layer) => layer.state === "queued" || layer.state === "running";
const identity = (layer) => `${layer.handle} ${layer.address}`;
const plan = (layer, action, delay = 0) => Object.assign(layer, { action, due: performance.now() + delay });

export function shown() {
  const done = layers.filter((layer) => layer.state === "done");
  return done.filter((layer) => !done.some((other) => other.replaces === layer.name));
}

// The first paint with its finished layers laid over it.
export function content() {
  const merged = (part) => Object.assign({}, reply()?.[part], ...shown().map((layer) => layer[part]));
  const traces = (plot) => [...shown().flatMap((layer) => layer.traces[plot] ?? []), ...(live[plot] ?? [])];
  return { html: merged("html"), figures: merged("figures"), data: merged("data"), traces };
}

// Lays traces of a view's own over the plots, by their names, until the next call.
export function showLive(traces = {}) {
  if (JSON.stringify(traces) === JSON.stringify(live)) return;
  live = traces;
  emit("content");
}

// The first layer that a plot still waits for.
export const awaitedBy = (plot) => layers.find((layer) => layer.state !== "done" && layer.fills.includes(plot));
export const isComing = (layer) =>
  isJob(layer) || ["pending", "busy"].includes(layer.state) || (layer.state === "offer" && layer.startsItself);

// A reply brings its own layers, so no result outlives the settings that it was computed for.
function load({ layers: described, settings }) {
  const before = new Map(layers.map((layer) => [identity(layer), layer]));
  layers = described.map((description) => {
    const long = description.state === "offer";
    const layer = { ...description, long, handle: uploadFor(settings.view), tries: 0, restarts: 0 };
    const known = before.get(identity(layer)) ?? finished.get(identity(layer));
    return known ?? (layer.state === "too-large" ? layer : plan(layer, "look", REST));
  });
  for (const old of before.values()) if (isJob(old) && !layers.includes(old)) jobsToCancel.push(plan(old, "cancel"));
}

function schedule() {
  clearTimeout(timer);
  const [next] = [...jobsToCancel, ...layers].filter((layer) => layer.action).sort((a, b) => a.due - b.due);
  if (next && isResting() && !asking) timer = setTimeout(() => ask(next), next.due - performance.now());
}

function send(layer, action) {
  const keep = action === "look" && isJob(layer) && performance.now() - layer.kept > KEEP_EVERY;
  if (action === "look" && !keep) return getLayer(layer.address, layer.handle);
  layer.kept = performance.now();
  return postJob(layer.address, keep ? "keep" : action, watcher, layer.handle);
}

async function ask(layer) {
  const { action } = layer;
  layer.action = undefined;
  jobsToCancel = jobsToCancel.filter((other) => other !== layer);
  asking = true;
  const outcome = await send(layer, action).then(
    (news) => () => update(layer, news, action),
    (error) => () => missed(layer, error, action),
  );
  asking = false;
  if (layers.includes(layer) && !layer.action) outcome();
  emit("layers");
  schedule();
}

// A job runs on whether or not a poll gets through.
function missed(layer, error, action) {
  if (error.status >= 400 && error.status <= 500) {
    Object.assign(layer, { state: "failed", words: error.status < 500 ? error.words : gettext("It could not be computed.") });
  } else if (isJob(layer) && performance.now() - layer.heard > GIVE_UP_AFTER) {
    Object.assign(layer, { state: "failed", words: gettext("The server stopped answering.") });
  } else {
    if (layer.state !== "offer") layer.words = gettext("The server is not answering; trying again…");
    if (layer.state === "pending") layer.state = "busy";
    plan(layer, action, 1500);
  }
}

function update(layer, news, action) {
  const wasJob = isJob(layer) || action === "start";
  Object.assign(layer, news, { heard: performance.now() });
  if (action === "cancel" && layer.state !== "done") {
    // Someone else may still be waiting for the same job.
    Object.assign(layer, { state: "offer", words: gettext("Cancelled."), startsItself: false });
  } else if (isJob(layer)) {
    if (wasJob) plan(layer, "look", POLL);
    else begin(layer); // another visitor's job: join it, so that it outlasts them
  } else if (layer.state === "busy") {
    // The others wait too: in a full hall, saying "busy" to each would take the server's last spare time.
    const delay = Math.min(RETRY * 1.3 ** layer.tries++, 3000) * (1 + Math.random());
    plan(layer, wasJob ? "start" : "look", delay);
    for (const other of layers) if (other.state === "pending") plan(other, "look", delay);
  } else if (layer.state === "offer" && (wasJob || layer.startsItself)) {
    if (layer.restarts++ < MOST_RESTARTS) begin(layer);
    else Object.assign(layer, { state: "failed", words: gettext("The job was interrupted.") });
  } else if (layer.state === "failed" && !wasJob && action === "look" && layer.long) {
    // An earlier visitor's failure is no reason not to try.
    Object.assign(layer, { state: "offer", words: gettext("Not computed yet.") });
    if (layer.startsItself) begin(layer);
  } else if (layer.state === "done") {
    if (!layer.handle) finished.set(identity(layer), layer);
    if (finished.size > MOST_REMEMBERED) finished.delete(finished.keys().next().value);
    emit("content");
  }
}

function begin(layer) {
  const now = performance.now();
  plan(Object.assign(layer, { state: "queued", words: gettext("Starting…"), progress: 0, heard: now, kept: now }), "start");
}

// The layer's button: starts its job, or cancels it.
export function press(layer) {
  if (isJob(layer)) plan(layer, "cancel").words = gettext("Cancelling…");
  else if (!layer.long) plan(Object.assign(layer, { state: "pending" }), "look");
  else begin(Object.assign(layer, { restarts: 0 }));
  emit("layers");
  schedule();
}

// Cancels the jobs on an upload that is about to be erased. Afterwards the server could not tell which
// jobs were meant, so they would run on and keep the next upload waiting.
export async function cancelJobsOn(handle) {
  const deadline = performance.now() + LONGEST_CANCELLING;
  while (performance.now() < deadline) {
    // A request that is under way may yet start or end a job.
    if (!asking) {
      const jobs = [...jobsToCancel, ...layers].filter((layer) => layer.handle === handle && isJob(layer));
      if (!jobs.length) return;
      for (const job of jobs) if (job.action !== "cancel") press(job);
    }
    await pause(30);
  }
}

export function start() {
  on("reply", load);
  on("written", () => emit("layers")); // their places in the sentences are only now there
  on("change", () => clearTimeout(timer));
  on("rest", schedule);
}
