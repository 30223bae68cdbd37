// Legends as page text, so that they wrap and never change a plot's size.
import { setChildren, svg } from "./dom.mjs";

const DASHES = { dash: "6 3", dot: "2 3" };
const SHAPES = {
  circle: "M9 7a4 4 0 1 0 8 0a4 4 0 1 0 -8 0",
  square: "M9.5 3.5h7v7h-7z",
  diamond: "M13 2l5 5l-5 5l-5 -5z",
  triangle: "M13 2l5 9h-10z",
  star: "M13 1l1.6 4.4h4.6l-3.7 2.8l1.4 4.5l-3.9 -2.7l-3.9 2.7l1.4 -4.5l-3.7 -2.8h4.6z",
};
const shown = new WeakMap();

function entry({ name, line, marker, bars }) {
  const swatch = svg("svg", { viewBox: "0 0 26 14", "aria-hidden": "true" });
  if (line) {
    const pen = { stroke: line.color, "stroke-width": line.width, "stroke-dasharray": DASHES[line.dash] ?? "none" };
    swatch.append(svg("path", { d: "M0 7h26", ...pen }));
  }
  if (bars) swatch.append(svg("path", { d: "M13 1v12M8 1h10M8 13h10", stroke: marker.color }));
  if (marker) {
    const symbol = marker.symbol ?? "square";
    const fill = symbol.endsWith("-open") ? "none" : marker.color;
    const pen = { stroke: marker.line?.color ?? "none", "stroke-width": 1.5 };
    swatch.append(svg("path", { d: SHAPES[symbol.split("-")[0]], fill, ...pen }));
  }
  const item = document.createElement("span");
  item.append(swatch, name);
  return item;
}

export function showLegend(element, traces) {
  const entries = traces
    .filter((trace) => trace.showlegend)
    .map(({ name, line, marker, error_y }) => ({ name, line, marker, bars: Boolean(error_y) }));
  const signature = JSON.stringify(entries);
  if (shown.get(element) !== signature) setChildren(element, ...entries.map(entry));
  shown.set(element, signature);
}
