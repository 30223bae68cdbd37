// Writes each curve's name beside it, where it covers the least.
import { placer } from "./axes.mjs";

export const LABEL = "label"; // the name of the annotations that are made here
const GAPS = [6, 20, 38];
const PALE = /--(pinned|companion|baseline|offered)/; // too faint for text
const ANCHORS = 14;
const DIRECTIONS = [[-1, -1], [1, 1], [0, -1], [0, 1], [1, -1], [-1, 1], [1, 0], [-1, 0]]; // y runs downward
const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(markup, size, family) {
  ruler.font = `${size}px ${family}`;
  const lines = markup.split("<br>").map((line) => line.replace(/<[^>]*>/g, "").replace(/&#?\w+;/g, "&"));
  return Math.max(...lines.map((line) => ruler.measureText(line).width));
}

// The pixels that a trace passes through, a few apart.
function inked(trace, layout, width, height) {
  const [x, y] = [layout.xaxis, layout.yaxis].map((axis) => {
    const [place, [low, high]] = [placer(axis), axis.range];
    return (value) => (place(value) - low) / (high - low);
  });
  const joined = trace.mode?.includes("lines");
  const points = [];
  let last = null;
  (trace.x ?? []).forEach((value, n) => {
    const here = [x(value) * width, (1 - y(trace.y[n])) * height];
    if (!Number.isFinite(here[0] + here[1])) {
      last = null;
      return;
    }
    const length = last ? Math.hypot(here[0] - last[0], here[1] - last[1]) : 0;
    if (joined && last && length < 4 && n < trace.x.length - 1) return;
    const pieces = joined && last ? Math.min(Math.floor(length / 7), 150) : 0;
    for (let k = 1; k < pieces; k++) points.push(here.map((end, axis) => last[axis] + ((end - last[axis]) * k) / pieces));
    if (trace.type === "bar") for (let top = here[1] + 8; top < height; top += 8) points.push([here[0], top]);
    points.push(here);
    last = here;
  });
  return Float64Array.from(points.filter(([px, py]) => px >= 0 && px <= width && py >= 0 && py <= height).flat());
}

const overlap = (a, b) =>
  Math.max(Math.min(a.right, b.right) - Math.max(a.left, b.left), 0) *
  Math.max(Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top), 0);

// This runs thousands of times for each repaint, so it takes the points as x, y, x, y… and allocates nothing.
function nearest(pixels, { left, right, top, bottom }) {
  let least = Infinity;
  let covered = 0;
  for (let n = 0; n < pixels.length; n += 2) {
    const dx = Math.max(left - pixels[n], pixels[n] - right, 0);
    const dy = Math.max(top - pixels[n + 1], pixels[n + 1] - bottom, 0);
    const squared = dx * dx + dy * dy;
    if (squared < least) least = squared;
    if (squared < 12) covered++;
  }
  return { distance: Math.sqrt(least), covered };
}

function joinPixels(lists) {
  const joined = new Float64Array(lists.reduce((sum, list) => sum + list.length, 0));
  let at = 0;
  for (const list of lists) {
    joined.set(list, at);
    at += list.length;
  }
  return joined;
}

function boxBeside([x, y], [dx, dy], gap, size, area) {
  const reach = dx && dy ? 0.7 * gap : 1.3 * gap;
  const left = Math.min(Math.max(x + dx * reach + ((dx - 1) * size.width) / 2, 3), area.width + 6 - size.width);
  const top = Math.min(Math.max(y + dy * reach + ((dy - 1) * size.height) / 2, -6), area.height - size.height - 2);
  return { left, top, right: left + size.width, bottom: top + size.height };
}

// A label goes where its curve stands apart from the others. If another curve is as near, it gets a leader.
function bestPlace(own, others, taken, size, area, preferred) {
  let best = { cost: Infinity };
  const count = Math.min(ANCHORS, own.length / 2);
  const shares = Array.from({ length: count }, (_, n) => (count > 1 ? n / (count - 1) : preferred));
  const detour = (share) => 8 * Math.abs(share - preferred);
  for (const share of shares.sort((a, b) => detour(a) - detour(b))) {
    if (detour(share) >= best.cost) break;
    const at = 2 * Math.round(share * (own.length / 2 - 1));
    const anchor = own.subarray(at, at + 2);
    const [x, y] = anchor;
    const crowding = Math.max(9 - nearest(others, { left: x, right: x, top: y, bottom: y }).distance, 0);
    if (detour(share) + 1.2 * crowding >= best.cost) continue;
    for (const gap of GAPS) {
      DIRECTIONS.forEach((direction, order) => {
        const box = boxBeside(anchor, direction, gap, size, area);
        let cost = detour(share) + 0.2 * order + 1.2 * crowding + 0.2 * nearest(anchor, box).distance;
        for (const other of taken) cost += overlap(box, other) ? 200 + overlap(box, other) : 0;
        if (cost >= best.cost) return;
        const [mine, theirs] = [nearest(own, box), nearest(others, box)];
        const leader = mine.distance + 2 > theirs.distance || mine.distance > 2.5 * GAPS[0];
        cost += 12 * (mine.covered + theirs.covered) + (leader ? 3 + (gap === GAPS[0]) * 6 : 0);
        if (cost < best.cost) best = { cost, box, anchor, leader };
      });
    }
  }
  return best;
}

function leaderLine({ box, anchor: [x, y] }, area, color) {
  const end = [Math.min(Math.max(x, box.left), box.right), Math.min(Math.max(y, box.top), box.bottom)];
  const place = { x0: x / area.width, y0: 1 - y / area.height, x1: end[0] / area.width, y1: 1 - end[1] / area.height };
  return { type: "line", xref: "paper", yref: "paper", ...place, line: { color, width: 0.8 } };
}

// Plotly annotations and shapes for the labelled traces. `area` is the size of the plot inside its margins.
export function labels(traces, layout, area) {
  const found = { annotations: [], shapes: [] };
  if (!traces.some((trace) => trace.meta?.label)) return found;
  const { size, family } = layout.font;
  const ink = traces.map((trace) => (trace.type === "heatmap" ? [] : inked(trace, layout, area.width, area.height)));
  const taken = [];
  traces.forEach((trace, n) => {
    const text = trace.meta?.label;
    if (!text || !ink[n].length) return;
    const extent = { width: textWidth(text, size, family) + 4, height: 1.3 * size * text.split("<br>").length };
    const others = joinPixels(ink.filter((_, m) => m !== n));
    const best = bestPlace(ink[n], others, taken, extent, area, trace.meta.labelAt);
    const { left, top } = best.box;
    taken.push(best.box);
    const pen = trace.line?.color ?? trace.marker?.color;
    const color = typeof pen !== "string" || PALE.test(pen) ? "var(--muted)" : pen;
    const place = { x: (left + extent.width / 2) / area.width, y: 1 - (top + extent.height / 2) / area.height };
    const anchors = { xref: "paper", yref: "paper", xanchor: "center", yanchor: "middle", showarrow: false };
    const opacity = trace.opacity < 0.5 ? 0.45 : 1;
    found.annotations.push({ name: LABEL, text, ...place, ...anchors, borderpad: 0, opacity, font: { size, color } });
    if (best.leader) found.shapes.push({ ...leaderLine(best, area, color), opacity });
  });
  return found;
}
