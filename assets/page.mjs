// The page's settings. At most one request for a view is in flight; changes made meanwhile go out together
// in the next, so the last position of a slider always wins.
import { getView, uploadFor } from "./api.mjs";
import { byId, make, pause, setChildren, setText } from "./dom.mjs";
import { emit } from "./events.mjs";

const DRESS = ["hide", "present", "theme"];
let current = null;
let unsent = new Map();
let afresh = false; // whether the unsent changes replace the settings, rather than add to them
let wanted = false;
let sending = false;
let refused = new Map();
let asked = "";
let addressTimer;

export const reply = () => current;
export const isUnsent = (name, text = unsent.get(name)) => unsent.has(name) && unsent.get(name) === text;
export const wasRefused = (name, text) => refused.get(name) === text;
export const isResting = () => !sending;

// Changes some settings, given as a query or an object. With none it asks again.
export function change(query = "") {
  for (const [key, text] of new URLSearchParams(query)) unsent.set(key, text);
  wanted = true;
  emit("change");
  if (!sending) send();
}

// Follows a link, and keeps only how the page is dressed.
export function open(query) {
  unsent = new Map([...unsent].filter(([key]) => DRESS.includes(key)));
  afresh = true;
  change(query);
}

function queryWith(changes, fresh) {
  const settings = new Map([...new URLSearchParams(current?.query)].filter(([key]) => !fresh || DRESS.includes(key)));
  if (!fresh && current && Number(changes.get("d")) < Number(settings.get("d"))) {
    const end = current.alphaEnds[Number(changes.get("d"))]; // the α slider is about to shrink
    if (Number(settings.get("alpha")) > end) settings.set("alpha", end);
  }
  // A setting keeps its place, so that dragging back asks for an address that the browser has already seen.
  return new URLSearchParams([...new Map([...settings, ...changes])]).toString();
}

export function showProblems(messages) {
  setChildren(byId("problems"), ...messages.map((message) => make("p", {}, message)));
}

// A refused value changes nothing. The changes that went out with it are sent again without it.
function refuse(problems, changes) {
  const named = problems.map((problem) => problem.parameter).filter((key) => changes.has(key));
  const bySize = ["d", "L"].filter((key) => changes.has(key));
  const blamed = named.length ? named : bySize.length ? bySize : [...changes.keys()];
  const advice = (key) => (key === "q" && !changes.has(key) ? " Lower q first." : "");
  showProblems(problems.map(({ message, parameter }) => message + advice(parameter)));
  for (const key of blamed) refused.set(key, changes.get(key));
  const rest = [...changes].filter(([key]) => !blamed.includes(key));
  unsent = new Map([...rest, ...unsent]);
  wanted = wanted || rest.length > 0;
  emit("reply", current, current);
}

async function send() {
  sending = true;
  let failures = 0;
  let retrying = false;
  while (wanted) {
    const [changes, fresh] = [unsent, afresh];
    [unsent, afresh, wanted] = [new Map(), false, false];
    if (!retrying && changes.size) refused = new Map();
    const query = queryWith(changes, fresh);
    asked = query;
    let answer;
    try {
      answer = await getView(query, uploadFor(new URLSearchParams(query).get("view")));
    } catch (error) {
      if (!(error.status >= 400 && error.status <= 500 && changes.size)) {
        setText(byId("connection"), "The server is not answering. Your settings are kept; trying again…");
        if (!afresh) [unsent, afresh] = [new Map([...changes, ...unsent]), fresh];
        wanted = true;
        await pause(Math.min(500 * ++failures, 3000));
        continue;
      }
      answer = { problems: [{ message: error.status < 500 ? error.words : "The server could not compute that." }] };
    }
    setText(byId("connection"), "");
    if (answer.problems.length && changes.size && (!answer.query || (current && !fresh))) {
      if (current) refuse(answer.problems, changes);
      else showProblems(answer.problems.map((problem) => problem.message));
      wanted = wanted || !current;
      retrying = true;
      continue;
    }
    if (!retrying && changes.size) showProblems(answer.problems.map((problem) => problem.message));
    retrying = false;
    show(answer);
  }
  sending = false;
  emit("rest");
}

function writeAddress(query) {
  clearTimeout(addressTimer);
  addressTimer = undefined;
  try {
    history.replaceState(null, "", `?${query}`);
  } catch {} // an embedded page may not be allowed to
}

function show(answer) {
  const previous = current;
  current = answer;
  emit("reply", current, previous);
  emit("content");
  // Browsers refuse to rewrite the address many times a second.
  if (!addressTimer) addressTimer = setTimeout(() => writeAddress(current.query), 120);
}

// A reload for a new release must keep the change that found the release.
addEventListener("navsw:leaving", () => writeAddress(sending ? asked : current.query));
