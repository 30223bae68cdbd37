// A zoom lasts while the sliders move, but only for as long as the curves stay in its window.
import { placer } from "./axes.mjs";

// Whether the box round some piece of the trace meets the window. A close zoom may hold a line and none of its points.
function isInWindow(trace, layout, zoom) {
  const spans = (letter, n) => {
    const [low, high] = zoom[`${letter}axis`] ?? [-Infinity, Infinity];
    const ends = [trace[letter][n], trace[letter][n + 1] ?? trace[letter][n]].map(placer(layout[`${letter}axis`]));
    return Math.min(...ends) <= high && Math.max(...ends) >= low;
  };
  return trace.type === "heatmap" || trace.x.some((_, n) => spans("x", n) && spans("y", n));
}

export function outgrowsZoom(before, after, zoom) {
  if (!Object.keys(zoom).length || JSON.stringify(before.data) === JSON.stringify(after.data)) return false;
  const results = ({ data }) => data.filter((trace) => !["theory", "pinned"].includes(trace.meta?.method));
  const inWindow = (figure) => results(figure).filter((trace) => isInWindow(trace, figure.layout, zoom));
  const [then, now, remaining] = [inWindow(before), inWindow(after), results(after)].map((traces) =>
    traces.map((trace) => trace.name),
  );
  return !now.length || then.some((name) => remaining.includes(name) && !now.includes(name));
}
