// Picks the two ends of a route, by name or by a click. Only a node's number goes into the address.
import { byId, make, setAttribute, setChildren, setText } from "../../../../assets/dom.mjs";
import { on } from "../../../../assets/events.mjs";
import { content } from "../../../../assets/layers.mjs";
import { change, reply } from "../../../../assets/page.mjs";

const MOST_SUGGESTED = 12;
const boxes = {};
const hint = make("span", { class: "hint", role: "status" });
const suggestions = make("datalist", { id: "network-suggestions" });
let next = "from"; // the end that a click sets

// The nodes whose id or label is the text, and then those that contain it, as [number, full name].
function matches(text) {
  const { names = [], labels } = content().data.networkNodes ?? {};
  const wanted = text.trim().toLowerCase();
  const ranks = [[], [], []];
  names.forEach((name, node) => {
    const label = labels?.[node] || name;
    const full = label === name ? name : `${label} (${name})`;
    const lowered = [name, label, full].map((each) => each.toLowerCase());
    const rank = name === text.trim() ? 0 : lowered.includes(wanted) ? 1 : lowered[2].includes(wanted) ? 2 : -1;
    if (wanted && ranks[rank]?.length < MOST_SUGGESTED) ranks[rank].push([node + 1, full]);
  });
  return ranks.flat().slice(0, MOST_SUGGESTED);
}

function aim(end) {
  next = end;
  setText(hint, `or pick a node on the map to set the ${next === "from" ? "start" : "target"}`);
}

function enter(end) {
  const box = boxes[end];
  const [found] = matches(box.value);
  setAttribute(box, "aria-invalid", found || !box.value ? null : "true");
  if (box.value && !found) return setText(hint, content().data.networkNodes ? "No node has that name." : "Try again in a moment.");
  box.blur();
  aim(next);
  if (found) change({ [end]: found[0] });
  else show();
}

function field(end, words) {
  const options = { id: `network-${end}`, list: suggestions.id, autocomplete: "off", spellcheck: "false" };
  const box = make("input", options);
  boxes[end] = box;
  box.addEventListener("focus", () => box.select());
  box.addEventListener("input", () => {
    setChildren(suggestions, ...matches(box.value).map(([, value]) => make("option", { value })));
  });
  box.addEventListener("change", () => enter(end));
  return make("div", { class: "field" }, make("label", { for: box.id }, words), box);
}

function show() {
  for (const [end, name] of Object.entries(reply().data.network?.ends ?? {})) {
    if (document.activeElement === boxes[end]) continue;
    boxes[end].value = name;
    setAttribute(boxes[end], "aria-invalid", null);
  }
}

export function start() {
  setChildren(byId("network-ends"), field("from", "From"), field("to", "to"), hint, suggestions);
  on("point", (plot, node) => {
    if (plot !== "network-map") return;
    change({ [next]: node + 1 });
    aim(next === "from" ? "to" : "from");
  });
  on("reply", show);
  aim(next);
  show();
}
