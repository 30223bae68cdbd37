// The map of the letter game, with the target in the middle. It closes in as the letter does.
//
// A contact is drawn at its true place, and has no number until the choice is made: the player judges by eye.
import { make, setChildren, svg } from "../../../../assets/dom.mjs";
import { gettext, gettext_noop } from "../../../../assets/language.mjs";

const LEAST_REACH = 4; // sites from the target to the edge of the map
const EDGE = 24; // pixels, so that a contact beyond the map has its whole button on it
const DIRECTIONS = [
  gettext_noop("{away} from the target, to its east"),
  gettext_noop("{away} from the target, to its north-east"),
  gettext_noop("{away} from the target, to its north"),
  gettext_noop("{away} from the target, to its north-west"),
  gettext_noop("{away} from the target, to its west"),
  gettext_noop("{away} from the target, to its south-west"),
  gettext_noop("{away} from the target, to its south"),
  gettext_noop("{away} from the target, to its south-east"),
];

export const distance = ([x, y]) => Math.abs(x) + Math.abs(y);

// From a place to its pixel, and to the edge of the map if it is beyond.
function projection(size, reach, edge = EDGE) {
  return ([x, y]) => {
    const scale = Math.min(size / 2 / reach, (size / 2 - edge) / Math.max(Math.abs(x), Math.abs(y)));
    return [size / 2 + scale * x, size / 2 - scale * y];
  };
}

// A move that goes round the world's edge is no line on the map.
function trail(places, pixel, side, kind) {
  const wraps = (place, n) => place.some((at, axis) => Math.abs(at - places[n - 1][axis]) > side / 2);
  const d = places.map((place, n) => `${n && !wraps(place, n) ? "L" : "M"}${pixel(place)}`).join("");
  return svg("path", { d, class: kind });
}

function dot([cx, cy], r, kind) {
  return svg("circle", { cx, cy, r, class: kind });
}

function sign([x, y], text, kind) {
  return svg("text", { x, y, class: kind }, text);
}

function gridLines(size, reach) {
  const every = 10 ** Math.floor(Math.log10(reach / 1.5));
  const lines = [];
  for (let n = -Math.floor(reach / every); n <= reach / every; n++) {
    const at = size / 2 + (n * every * size) / 2 / reach;
    lines.push(`M${at},0V${size}M0,${at}H${size}`);
  }
  return svg("path", { d: lines.join(""), class: "grid" });
}

const picture = (size, ...parts) => svg("svg", { viewBox: `0 0 ${size} ${size}`, "aria-hidden": "true" }, ...parts);

// Whoever cannot see the map is told the distance.
function contactButton(place, holder, [left, top]) {
  const turn = Math.round((4 * Math.atan2(place[1], place[0])) / Math.PI);
  const away = distance(place);
  const label = away ? gettext(DIRECTIONS[(turn + 8) % 8], { away }) : gettext("The target");
  // Where buttons overlap, a finger gets the one that is nearer the target.
  const style = `left: ${left}px; top: ${top}px; z-index: ${1000 - away}`;
  const button = make("button", { style, class: "contact", "aria-label": label, "data-place": place.join(",") });
  button.append(make("span", {}, away ? "" : "★"));
  button.classList.toggle("nearer", away < distance(holder));
  return button;
}

// The chosen contact gets its distance. So does each of the others, nearest first, if its number has room.
function showDistances(buttons, chosen, envelope) {
  const isChosen = (button) => button.dataset.place === chosen.join(",");
  const away = (button) => distance(button.dataset.place.split(","));
  const apart = (a, b) => Math.hypot(a.offsetLeft - b.offsetLeft, a.offsetTop - b.offsetTop);
  const taken = [];
  for (const button of [...buttons].sort((a, b) => isChosen(b) - isChosen(a) || away(a) - away(b))) {
    button.disabled = true;
    button.classList.toggle("chosen", isChosen(button));
    if (!isChosen(button) && [envelope, ...taken].some((other) => apart(other, button) < 30)) continue;
    taken.push(button);
    button.classList.add("numbered");
    if (away(button)) button.firstChild.textContent = away(button);
  }
}

// `places` are those that have held the letter, and `chosen` is the contact that has just been picked, if any.
// The map is scaled for a letter that is `away` so far, which stays the same while a letter walks.
export function drawMap(board, { places, side, contacts = [], chosen, away = distance(places.at(-1)) }) {
  const [size, holder] = [board.clientWidth, places.at(-1)];
  const reach = (1.1 * Math.max(away, LEAST_REACH) * size) / (size - 2 * EDGE);
  const pixel = projection(size, reach);
  const [here, left] = [pixel(holder), distance(holder)];
  const corners = [[left, 0], [0, left], [-left, 0], [0, -left]].map(pixel);
  const map = picture(
    size,
    svg("polygon", { points: corners.join(" ") }),
    gridLines(size, reach),
    trail(places, pixel, side, "yours"),
    ...contacts.map((place) => svg("path", { d: `M${here}L${pixel(place)}`, class: "thread" })),
    sign(pixel([0, 0]), "★", "target"),
  );
  // In reading order, which is that of the Tab key.
  const ordered = [...contacts].sort((a, b) => pixel(a)[1] - pixel(b)[1] || pixel(a)[0] - pixel(b)[0]);
  const buttons = ordered.map((place) => contactButton(place, holder, pixel(place)));
  const isBeyond = (place) => place.some((at) => Math.abs(at) > reach * (1 - (2 * EDGE) / size));
  for (const [n, place] of ordered.entries()) buttons[n].classList.toggle("beyond", isBeyond(place));
  const envelope = make("span", { class: "holder", style: `left: ${here[0]}px; top: ${here[1]}px`, "aria-hidden": "true" }, "✉\ufe0e");
  setChildren(board, map, ...buttons, envelope);
  if (chosen) showDistances(buttons, chosen, envelope);
}

// The greedy route is a thin line over the player's broad one, so that both show where they coincide.
export function drawRoutes(board, { yours, greedy = [], side }) {
  const size = board.clientWidth;
  const furthest = Math.max(distance(yours[0]), ...[...yours, ...greedy].flat().map(Math.abs));
  const reach = 1.15 * furthest;
  const pixel = projection(size, reach, 0);
  const [x, y] = pixel(yours[0]);
  const start = sign([Math.min(Math.max(x, 18), size - 18), y + (yours[0][1] > 0 ? -14 : 14)], gettext("start"), "start");
  const parts = [
    sign(pixel([0, 0]), "★", "target"),
    trail(yours, pixel, side, "yours whole"),
    trail(greedy, pixel, side, "greedy"),
    dot(pixel(yours.at(-1)), 5, "yours"),
    ...greedy.slice(-1).map((place) => dot(pixel(place), 2.5, "greedy")),
    start,
  ];
  setChildren(board, picture(size, gridLines(size, reach), ...parts));
}
