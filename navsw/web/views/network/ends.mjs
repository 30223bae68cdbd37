// Picks the two ends of a route, by name or by a click. Only a node's number goes into the address.
import { byId, make, setAttribute, setChildren, setText } from "../../../../assets/dom.mjs";
import { on } from "../../../../assets/events.mjs";
import { content } from "../../../../assets/layers.mjs";
import { change, expected, reply } from "../../../../assets/page.mjs";
import { search } from "./search.mjs";

const MOST_SUGGESTED = 12;
const DOUBLE_TAP = { milliseconds: 500, pixels: 30 };
const OTHER = { from: "to", to: "from" };
const boxes = {};
const hint = make("span", { class: "hint" });
const trouble = { from: make("p", { role: "status" }), to: make("p", { role: "status" }) };
const suggestions = make("datalist", { id: "network-suggestions" });
let next = "from"; // the end that a click sets
let lastChosen; // the number of the node that was last made an end
let lastPress;
let isSecondTap = false; // whether that press completed a double tap

const matches = (typed) => search(content().data.networkNodes, typed, MOST_SUGGESTED);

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
  lastChosen = node;
  aim(OTHER[end]);
  change({ [end]: node });
}

function offer(end, { number, text }) {
  const button = make("button", {}, text);
  button.addEventListener("click", () => choose(end, number));
  return button;
}

function askWhich(end, { count, nodes }) {
  const more = count - nodes.length;
  const rest = more ? [`and ${more.toLocaleString("en")} more`] : [];
  object(end, `Which “${boxes[end].value}”? `, ...nodes.map((node) => offer(end, node)), ...rest);
  aim(OTHER[end]);
}

function enter(end) {
  const { value } = boxes[end];
  const [best] = matches(value);
  if (best?.count === 1) return choose(end, best.nodes[0].number);
  if (best) return askWhich(end, best);
  if (value) {
    aim(end);
    return object(end, content().data.networkNodes ? "No node has that name." : "Try again in a moment.");
  }
  object(end);
  boxes[end].blur();
  show();
}

// The two taps of a double tap can land on different nodes, so they are told by their time and place.
function notePress(press) {
  const isSoon = lastPress && press.timeStamp - lastPress.timeStamp < DOUBLE_TAP.milliseconds;
  isSecondTap = isSoon && Math.hypot(press.clientX - lastPress.clientX, press.clientY - lastPress.clientY) < DOUBLE_TAP.pixels;
  lastPress = press;
}

// The number of the node at an end, or of the one that is on its way there.
const nodeAt = (end) => Number(expected()[end]) || reply().data.network.endNumbers[end];

function tapped(node) {
  if (isSecondTap) return;
  // A tap on the map does not take the focus, so what was typed has yet to be entered.
  for (const box of Object.values(boxes)) box.blur();
  if (node === nodeAt(OTHER[next])) {
    if (node === lastChosen) return;
    change({ [OTHER[next]]: nodeAt(next) }); // the two ends change places
  }
  choose(next, node);
}

function field(end, words) {
  const options = { id: `network-${end}`, list: suggestions.id, autocomplete: "off", spellcheck: "false" };
  const box = make("input", options);
  boxes[end] = box;
  box.addEventListener("focus", () => box.select());
  box.addEventListener("input", () => {
    const found = matches(box.value).flatMap(({ nodes }) => nodes);
    setChildren(suggestions, ...found.slice(0, MOST_SUGGESTED).map(({ text }) => make("option", { value: text })));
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
    lastChosen = undefined;
    aim("from");
  });
  byId("network-map-graph").addEventListener("pointerdown", notePress);
  on("point", (plot, node) => {
    if (plot === "network-map") tapped(node + 1);
  });
  on("reply", show);
  aim(next);
  show();
}
