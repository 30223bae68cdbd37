// The map of the letter game, with the target in the middle. It closes in as the letter does.
//
// Contacts lie 1 to 1000 sites away, and many fall on one pixel. So each has a button in a cell of its own, as near
// to its true place as is free, and a thread back to that place.
import { make, setChildren, svg } from "../../../../assets/dom.mjs";

const FINGER = 46;
const MOST_CELLS = 9;
const LEAST_REACH = 4;
const DIRECTIONS = ["east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east"];

export const distance = ([x, y]) => Math.abs(x) + Math.abs(y);

// From a place to its pixel, and to the edge of the map if it is beyond.
function projection(size, reach) {
  return ([x, y]) => {
    const scale = size / 2 / Math.max(reach, 1.02 * Math.abs(x), 1.02 * Math.abs(y));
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

// The nearest contacts choose their cells first. One that lies under the holder's mark moves out, in its direction.
function cellsFor(size, wanted, target, holder) {
  const across = Math.min(2 * Math.floor((size / FINGER - 1) / 2) + 1, MOST_CELLS);
  const pitch = size / across;
  let free = Array.from({ length: across ** 2 }, (_, n) => [n % across, Math.floor(n / across)].map((k) => (k + 0.5) * pitch));
  const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  free = free.filter((cell) => [target, holder].every((mark) => apart(cell, mark) > 0.68 * pitch));
  const cells = new Map();
  for (const { place, at } of [...wanted].sort((a, b) => distance(a.place) - distance(b.place))) {
    const stretch = Math.max(pitch / (apart(at, holder) || pitch), 1);
    const wish = at.map((pixel, axis) => holder[axis] + stretch * (pixel - holder[axis]));
    const nearest = free.reduce((best, cell) => (apart(cell, wish) < apart(best, wish) ? cell : best));
    const cell = distance(place) ? nearest : at;
    free = free.filter((other) => other !== cell);
    cells.set(place, cell);
  }
  return { cells, width: Math.min(pitch - 2, 60) };
}

function contactButton(place, holder, [left, top], width) {
  const turn = Math.round((4 * Math.atan2(place[1], place[0])) / Math.PI);
  const away = distance(place);
  const label = away ? `${away} from the target, to its ${DIRECTIONS[(turn + 8) % 8]}` : "The target";
  const style = `left: ${left}px; top: ${top}px; width: ${width}px; height: ${width}px`;
  const button = make("button", { style, "aria-label": label, "data-place": place.join(",") }, away ? String(away) : "★");
  button.classList.toggle("nearer", away < distance(holder));
  return button;
}

const picture = (size, ...parts) => svg("svg", { viewBox: `0 0 ${size} ${size}`, "aria-hidden": "true" }, ...parts);

// `places` are those that have held the letter. Without `contacts`, they are still on their way.
export function drawChoice(board, { places, contacts = [], side }) {
  const [size, holder] = [board.clientWidth, places[places.length - 1]];
  const away = distance(holder);
  const reach = Math.max(1.4 * away, LEAST_REACH);
  const pixel = projection(size, reach);
  const [middle, here] = [pixel([0, 0]), pixel(holder)];
  const wanted = contacts.map((place) => ({ place, at: pixel(place) }));
  const { cells, width } = cellsFor(size, wanted, middle, here);
  const corners = [[away, 0], [0, away], [-away, 0], [0, -away]].map(pixel);
  const map = picture(
    size,
    svg("polygon", { points: corners.join(" "), class: "nearer" }),
    gridLines(size, reach),
    trail(places, pixel, side, "yours"),
    ...wanted.map(({ place, at }) => svg("path", { d: `M${here}L${at}L${cells.get(place)}`, class: "thread" })),
    ...wanted.map(({ at }) => dot(at, 2.5, "contact")),
    sign(middle, "★", "target"),
    dot(here, 13, "holder"),
    sign(here, "✉\ufe0e", "letter"),
  );
  // In reading order, which is that of the Tab key.
  const ordered = [...cells].sort(([, a], [, b]) => a[1] - b[1] || a[0] - b[0]);
  setChildren(board, map, ...ordered.map(([place, cell]) => contactButton(place, holder, cell, width)));
}

export function drawRoutes(board, { yours, greedy, side }) {
  const size = board.clientWidth;
  const reach = 1.12 * Math.max(...[...yours, ...greedy].flat().map(Math.abs));
  const pixel = projection(size, reach);
  const route = (places, kind) => [trail(places, pixel, side, kind), ...places.map((place) => dot(pixel(place), 2.6, kind))];
  const [x, y] = pixel(yours[0]);
  const start = sign([Math.min(Math.max(x, 20), size - 20), y + (yours[0][1] > 0 ? -13 : 13)], "start", "start");
  const parts = [...route(greedy, "greedy"), ...route(yours, "yours"), sign(pixel([0, 0]), "★", "target"), start];
  setChildren(board, picture(size, gridLines(size, reach), ...parts));
}
