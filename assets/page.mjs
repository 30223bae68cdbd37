// The page's settings. At most one request for a view is in flight; changes made meanwhile go out together
// in the next, so the last position of a slider always wins.
//
// `change` alters the place that the reader is at. `go` and `open` lead to another place, and Back returns from it.
import { getView, getWords, uploadFor } from "./api.mjs";
import { byId, make, pause, setChildren } from "./dom.mjs";
import { emit } from "./events.mjs";
import { addEntry, addressed, DISPLAY_KEYS, dropRewrite, rewrite, rewriteSoon } from "./history.mjs";
import { fetchLanguage, gettext, useLanguage } from "./language.mjs";

let current = null; // the reply on show
let base = ""; // the query that the changes apply to: that reply's, or a link's
let changes = new Map(); // those that no reply has yet confirmed
let arrival; // while another place is on its way, the height to scroll to there
let flight; // stops the request in flight
let wanted = false;
let sending = false;
let refusals = 0;
let refusedText = new Map();
const typed = new Set(); // the keys whose change was typed into a box

export const reply = () => current;
export const isUnsent = (name, text = changes.get(name)) => changes.has(name) && changes.get(name) === text;
export const wasRefused = (name, text) => refusedText.get(name) === text;
export const isResting = () => !sending;
export const isMoving = () => arrival !== undefined;

// The settings as they will be, if the server takes the changes.
export const expected = () => ({ ...current.settings, ...Object.fromEntries(changes) });

// Waits for every reply, and says whether all changes were taken.
export async function rested() {
  const before = refusals;
  while (sending) await pause(30);
  return refusals === before;
}

function merged(...queries) {
  // A setting keeps its place, so that dragging back asks for an address that the browser has already seen.
  const settings = new Map(queries.flatMap((query) => [...new URLSearchParams(query)]));
  return new URLSearchParams([...settings]).toString();
}

function destination() {
  const query = new URLSearchParams(merged(base, [...changes]));
  if (base === current?.query && Number(changes.get("d")) < Number(current.settings.d)) {
    const end = current.alphaEnds[Number(changes.get("d"))]; // the α slider is about to shrink
    if (!changes.has("alpha") && Number(current.settings.alpha) > end) query.set("alpha", end);
  }
  return query.toString();
}

function ask() {
  wanted = true;
  emit("change");
  if (!sending) send();
}

// Changes some settings, given as a query or an object. With none it asks again. Unlike a link, it adds no entry
// to the history.
export function change(query = "") {
  for (const [key, text] of new URLSearchParams(query)) {
    changes.set(key, text);
    typed.delete(key);
  }
  ask();
}

// As `change`, from a text box. The server is told so, since it may ask more of typing than of an old link.
export function enter(key, text) {
  changes.set(key, text);
  typed.add(key);
  ask();
}

function headFor(query, more, scroll) {
  [base, changes, arrival] = [query, more, scroll];
  flight?.abort();
  ask();
}

// The entry is made at once, so that Back works during a wait. A place that never showed loses its own.
function moveTo(query, more) {
  const left = destination();
  if (isMoving() && query === base && merged(query, [...more]) === left) return; // an impatient second press
  const write = isMoving() ? rewrite : addEntry;
  if (!isMoving()) rewrite(changes.size ? left : base, { base, changes: [...changes], scroll: scrollY });
  headFor(query, more, 0);
  write(destination());
}

// Follows a link that changes some settings, and keeps the rest. Another view opens with More closed.
export function go(query) {
  const asked = new Map(new URLSearchParams(query));
  const settings = expected();
  if (!isMoving() && [...asked].every(([key, text]) => settings[key] === text)) return scrollTo(0, 0);
  if (asked.has("view") && asked.get("view") !== current.settings.view && !asked.has("more")) asked.set("more", "0");
  moveTo(current.query, new Map([...changes, ...asked]));
}

const currentValuesOf = (keys) => [...new URLSearchParams(destination())].filter(([key]) => keys.includes(key));

// Follows a link, and keeps only the display settings.
export function open(query) {
  moveTo(merged(currentValuesOf(DISPLAY_KEYS), query), new Map());
}

// Back and Forward do not undo the choice of a theme, or of presenter mode.
function comeBack({ state }) {
  dropRewrite();
  const { theme, present } = current ? expected() : {};
  const query = merged(state?.base ?? addressed(), current ? { theme, present } : {});
  headFor(query, new Map(state?.changes), state?.scroll ?? 0);
}

export function showProblems(messages) {
  setChildren(byId("problems"), ...messages.map((message) => make("p", {}, message)));
}

// A refused value changes nothing. The changes that went out with it are sent again without it.
function refuse(problems, sent) {
  const named = problems.map((problem) => problem.parameter).filter((key) => sent.has(key));
  const bySize = ["d", "L"].filter((key) => sent.has(key));
  const blamed = named.length ? named : bySize.length ? bySize : [...sent.keys()];
  const advice = (key) => (key === "q" && sent.size && !sent.has(key) ? " Lower q first." : "");
  showProblems(problems.map(({ message, parameter }) => message + advice(parameter)));
  refusals++;
  for (const key of blamed) {
    if (typed.has(key)) refusedText.set(key, sent.get(key));
    if (changes.get(key) === sent.get(key)) changes.delete(key);
  }
  if (!sent.size) base = current?.query ?? ""; // the link itself is at fault
  wanted = wanted || changes.size > 0 || base !== current?.query || isMoving();
  if (current) emit("reply", current, current);
}

function show(answer, sent) {
  for (const [key, text] of sent) if (changes.get(key) === text) changes.delete(key);
  const [previous, scroll] = [current, arrival];
  [current, base, arrival] = [answer, answer.query, undefined];
  useLanguage(answer.words);
  emit("reply", current, previous);
  emit("content");
  if (scroll !== undefined) emit("arrive", scroll);
  rewriteSoon(current.query);
}

// The server's reply, one that holds only its refusal, or nothing if it did not answer.
async function fetchView(sent, refusable) {
  const entered = [...sent.keys()].filter((key) => typed.has(key));
  const query = merged(destination(), entered.length ? { typed: entered.join(",") } : {});
  try {
    const answer = await getView(query, uploadFor(new URLSearchParams(query).get("view")), flight.signal);
    return { ...answer, words: await fetchLanguage(answer.language, getWords) };
  } catch ({ status, words }) {
    if (!(refusable && status >= 400 && status <= 500)) return undefined;
    return { problems: [{ message: status < 500 ? words : gettext("The server could not compute that.") }] };
  }
}

async function send() {
  sending = true;
  let failures = 0;
  let retrying = false; // after a refusal, whose message must stay
  while (wanted) {
    [wanted, flight] = [false, new AbortController()];
    const sent = new Map(changes);
    const isNew = sent.size > 0 || base !== (current?.query ?? "");
    if (isNew && !retrying) refusedText = new Map();
    const answer = await fetchView(sent, isNew);
    if (flight.signal.aborted) continue;
    if (!answer) {
      emit("silence");
      wanted = true;
      await pause(Math.min(500 * ++failures, 3000));
    } else if (answer.problems.length && (sent.size || !answer.query)) {
      refuse(answer.problems, sent);
      retrying = true;
    } else {
      if (isNew && !retrying) showProblems(answer.problems.map((problem) => problem.message));
      retrying = false;
      show(answer, sent);
    }
  }
  sending = false;
  emit("rest");
}

export function start() {
  addEventListener("popstate", comeBack);
  // A reload for a new release must keep the change that found the release.
  addEventListener("navsw:leaving", () => rewrite(destination()));
  base = merged(addressed());
  ask();
}
