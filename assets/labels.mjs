// Writes each curve's name beside it, where it covers the least.
import { placer } from "./axes.mjs";

const GAP = 6;
const ANCHORS = 14;
const DIRECTIONS = [[-1, -1], [1, 1], [0, -1], [0, 1], [1, -1], [-1, 1], [1, 0], [-1, 0]]; // y runs downward
const ruler = document.createElement("canvas").getContext("2d");

export function textWidth(markup, size, family) {
  ruler.font = `${size}px ${family}`;
  const lines = markup.split("<br>").map((line) => line.replace(/<[^>]*>/g, "").replace(/&\w+;/g, "&"));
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
  return points.filter(([px, py]) => px >= 0 && px <= width && py >= 0 && py <= height);
}

const overlap = (a, b) =>
  Math.max(Math.min(a.right, b.right) - Math.max(a.left, b.left), 0) *
  Math.max(Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top), 0);

function nearest(points, box) {
  let [least, covered] = [Infinity, 0];
  for (const [x, y] of points) {
    const [dx, dy] = [Math.max(box.left - x, x - box.right, 0), Math.max(box.top - y, y - box.bottom, 0)];
    const squared = dx * dx + dy * dy;
    if (squared < least) least = squared;
    if (squared < 12) covered++;
  }
  return { distance: Math.sqrt(least), covered };
}

function bestPlace(own, others, taken, size, area, preferred) {
  let best = { cost: Infinity };
  const count = Math.min(ANCHORS, own.length);
  for (let n = 0; n < count; n++) {
    const share = count > 1 ? n / (count - 1) : preferred;
    const [x, y] = own[Math.round(share * (own.length - 1))];
    DIRECTIONS.forEach(([dx, dy], order) => {
      const gap = dx && dy ? GAP * 0.7 : GAP * 1.3;
      const left = Math.min(Math.max(x + dx * gap + ((dx - 1) * size.width) / 2, 3), area.width - size.width);
      const top = Math.min(Math.max(y + dy * gap + ((dy - 1) * size.height) / 2, -6), area.height - size.height - 2);
      const box = { left, top, right: left + size.width, bottom: top + size.height };
      let cost = 10 * Math.abs(share - preferred) + 0.3 * order;
      for (const other of taken) cost += overlap(box, other) ? 200 + overlap(box, other) : 0;
      if (cost >= best.cost) return;
      const [mine, theirs] = [nearest(own, box), nearest(others, box)];
      // A label nearer to another curve than to its own would mislead.
      cost += 12 * (mine.covered + theirs.covered) + Math.max(mine.distance + 8 - theirs.distance, 0);
      if (cost < best.cost) best = { cost, box };
    });
  }
  return best.box;
}

// Plotly annotations for the labelled traces. `area` is the size of the plot inside its margins.
export function labelAnnotations(traces, layout, area) {
  if (!traces.some((trace) => trace.meta?.label)) return [];
  const { size, family } = layout.font;
  const ink = traces.map((trace) => (trace.type === "heatmap" ? [] : inked(trace, layout, area.width, area.height)));
  const taken = [];
  return traces.flatMap((trace, n) => {
    const text = trace.meta?.label;
    if (!text || !ink[n].length) return [];
    const extent = { width: textWidth(text, size, family) + 4, height: 1.3 * size * text.split("<br>").length };
    const others = ink.filter((_, m) => m !== n).flat();
    const box = bestPlace(ink[n], others, taken, extent, area, trace.meta.labelAt);
    taken.push(box);
    const pen = trace.line?.color ?? trace.marker?.color;
    const color = /var\(--(pinned|companion|baseline|offered)\)/.test(pen) ? "var(--muted)" : pen;
    const place = { x: (box.left + extent.width / 2) / area.width, y: 1 - (box.top + extent.height / 2) / area.height };
    const anchors = { xref: "paper", yref: "paper", xanchor: "center", yanchor: "middle", showarrow: false };
    return [{ text, ...place, ...anchors, borderpad: 0, opacity: trace.opacity ? 0.45 : 1, font: { size, color } }];
  });
}
