// Picks the two ends of a route, by name or by a click. Only a node's number goes into the address.
import { byId, make, setAttribute, setChildren, setText } from "../../../../assets/dom.mjs";
import { on } from "../../../../assets/events.mjs";
import { content } from "../../../../assets/layers.mjs";
import { change, reply } from "../../../../assets/page.mjs";

const MOST_SUGGESTED = 12;
const boxes = {};
const hint = make("span", { class: "hint" });
const trouble = { from: make("p", { role: "status" }), to: make("p", { role: "status" }) };
const suggestions = make("datalist", { id: "network-suggestions" });
let next = "from"; // the end that a click sets

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const spaced = (text) => ` ${folded(text).replace(/[^\p{L}\p{N}]+/gu, " ").trim()} `;

// From the best kind of match to the worst: the id as typed, a whole name, whole words, a word's start, any part.
function rankOf(text, name, wholeNames, full) {
  if (text === name) return 0;
  if ([name, ...wholeNames, full].some((each) => folded(each) === folded(text))) return 1;
  const [wanted, words] = [spaced(text), spaced(full)];
  if (!wanted.trim()) return full.includes(text) ? 4 : -1;
  return [wanted, wanted.trimEnd(), wanted.trim()].map((part, n) => (words.includes(part) ? n + 2 : -1)).find((rank) => rank > 0) ?? -1;
}

// For each kind of match that there is, its nodes as [number, full name].
function matches(typed) {
  const { names = [], labels, places, letters } = content().data.networkNodes ?? {};
  const text = typed.trim();
  const start = letters ? [...text].slice(0, letters).join("") : text; // long names may have been cut
  const ranks = [[], [], [], [], []];
  for (const [node, name] of text ? names.entries() : []) {
    const label = labels?.[node] || name;
    const full = (label === name ? name : `${label} (${name})`) + (places?.[node] ? `, ${places[node]}` : "");
    const rank = text === `${label} (${name})` ? 0 : rankOf(start, name, [label, places?.[node] ?? ""], full);
    if (ranks[rank]?.length < MOST_SUGGESTED) ranks[rank].push([node + 1, full]);
  }
  return ranks.filter((rank) => rank.length);
}

function aim(end) {
  next = end;
  setText(hint, `or pick a node on the map to set the ${next === "from" ? "start" : "target"}`);
}

// What is said of a box stays, with its text, until that end has been chosen.
function object(end, ...words) {
  setChildren(trouble[end], ...words);
  setAttribute(boxes[end], "aria-invalid", words.length ? "true" : null);
}

function choose(end, node) {
  object(end);
  boxes[end].blur();
  change({ [end]: node });
}

function offer(end, [node, name]) {
  const button = make("button", {}, name);
  button.addEventListener("click", () => choose(end, node));
  return button;
}

function enter(end) {
  const { value } = boxes[end];
  const [best] = matches(value);
  if (best?.length === 1) return choose(end, best[0][0]);
  if (best) return object(end, `Which “${value}”? `, ...best.map((match) => offer(end, match)));
  if (value) return object(end, content().data.networkNodes ? "No node has that name." : "Try again in a moment.");
  object(end);
  boxes[end].blur();
  show();
}

function field(end, words) {
  const options = { id: `network-${end}`, list: suggestions.id, autocomplete: "off", spellcheck: "false" };
  const box = make("input", options);
  boxes[end] = box;
  box.addEventListener("focus", () => box.select());
  box.addEventListener("input", () => {
    setChildren(suggestions, ...matches(box.value).flat().slice(0, MOST_SUGGESTED).map(([, value]) => make("option", { value })));
  });
  box.addEventListener("change", () => enter(end));
  return make("div", { class: "field" }, make("label", { for: box.id }, words), box);
}

function show() {
  for (const [end, name] of Object.entries(reply().data.network?.ends ?? {})) {
    if (document.activeElement !== boxes[end] && !trouble[end].firstChild) boxes[end].value = name;
  }
}

export function start() {
  setChildren(byId("network-ends"), field("from", "From"), field("to", "to"), hint, suggestions);
  byId("network-ends").append(trouble.from, trouble.to);
  on("network:files", () => {
    for (const end of Object.keys(boxes)) object(end);
  });
  on("point", (plot, node) => {
    if (plot !== "network-map") return;
    choose(next, node + 1);
    aim(next === "from" ? "to" : "from");
  });
  on("reply", show);
  aim(next);
  show();
}
