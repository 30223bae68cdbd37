// What a click or a tap on a plot chooses. Plotly's own click event can come twice for one tap, with two points.
import { placer } from "./axes.mjs";
import { emit } from "./events.mjs";
import { change } from "./page.mjs";

const MOST_TRAVEL = 8; // pixels; any further is a drag
const REACH = 22; // pixels from a point

// On a map, a click anywhere sets a setting to the place clicked: its coordinates, or its site on a ring.
function pickPlace({ meta, xaxis, yaxis }, shares) {
  if (shares.some((share) => share < 0 || share > 1)) return;
  const [x, y] = [xaxis, yaxis].map(({ range: [low, high] }, n) => low + (high - low) * shares[n]);
  const place = meta.pick.ring ? [(Math.atan2(x, y) / (2 * Math.PI)) * meta.pick.ring] : [x, y];
  change({ [meta.pick.key]: place.map((part) => Math.round(part) + 0).join(",") });
}

const shareAlong = (axis, value) => (placer(axis)(value) - axis.range[0]) / (axis.range[1] - axis.range[0]);

// The `customdata` of the nearest point that has any.
function nearestChoice({ data, layout }, shares, area) {
  let best = { distance: REACH };
  for (const { x, y, customdata = [] } of data) {
    customdata.forEach((choice, n) => {
      const across = (shareAlong(layout.xaxis, x[n]) - shares[0]) * area.width;
      const distance = Math.hypot(across, (shareAlong(layout.yaxis, y[n]) - shares[1]) * area.height);
      if (distance <= best.distance) best = { distance, choice };
    });
  }
  return best.choice;
}

function pick(name, graph, { clientX, clientY }) {
  const area = graph.querySelector(".nsewdrag").getBoundingClientRect();
  const shares = [(clientX - area.left) / area.width, (area.bottom - clientY) / area.height];
  if (graph.layout.meta.pick) return pickPlace(graph.layout, shares);
  const choice = nearestChoice(graph, shares, area);
  if (typeof choice === "string") change(choice);
  else if (choice !== undefined) emit("point", name, choice);
}

export function listenForPicks(name, graph) {
  let down;
  graph.addEventListener("pointerdown", (event) => {
    down = event.isPrimary && event.button === 0 ? event : undefined;
  });
  // On the document, since Plotly covers the page while a button is down.
  for (const ending of ["pointerup", "pointercancel"]) {
    document.addEventListener(ending, ({ clientX, clientY }) => {
      const still = down && Math.hypot(clientX - down.clientX, clientY - down.clientY) < MOST_TRAVEL;
      if (still && ending === "pointerup") pick(name, graph, down);
      down = undefined;
    });
  }
}
