// Turns a figure from the server into one that Plotly can draw at a given size: axes, labels and colours.
import { fitAxis } from "./axes.mjs";
import { labels, textWidth } from "./labels.mjs";
import { colour } from "./palette.mjs";

const FAMILY = "system-ui, Helvetica, Arial, sans-serif";

function enlarged(figure, scale) {
  function grow(key, value) {
    const inPixels = key === "size" || (key === "width" && this.type !== "bar");
    return typeof value === "number" && inPixels ? value * scale : value;
  }
  return scale === 1 ? figure : JSON.parse(JSON.stringify(figure, grow));
}

function margins(xaxis, yaxis, size) {
  const widest = Math.max(...(yaxis.ticktext ?? ["0000"]).map((text) => textWidth(text, size, FAMILY)));
  const lines = xaxis.ticktext?.some((text) => text.includes("<br>")) ? 2 : 1;
  const overhang = textWidth(xaxis.ticktext?.[xaxis.ticktext.length - 1] ?? "", size, FAMILY) / 2;
  return { l: Math.ceil(widest + 2.5 * size), r: Math.max(size, Math.ceil(overhang)), t: 0.7 * size, b: (2.3 + 1.25 * lines) * size };
}

// `scale` enlarges type and pens for a projector. `zoom` holds the ranges that the reader has chosen.
export function styled(figure, { width, height, scale = 1, zoom = {}, top = 0 }) {
  const { data, layout: given } = enlarged(figure, scale);
  const size = Math.round(13 * scale);
  const xaxis = fitAxis(given.xaxis, "x", data, width - 5 * size, size, zoom.xaxis);
  const yaxis = fitAxis(given.yaxis, "y", data, height - 4 * size, size, zoom.yaxis);
  const margin = { ...margins(xaxis, yaxis, size), ...given.margin };
  margin.t += top;
  // The margins fit the labels that are known here. Plotly would measure each, which forces a layout.
  for (const axis of [xaxis, yaxis]) if (axis.ticktext) axis.ticklabeloverflow = "allow";
  const layout = {
    font: { color: "var(--ink)", size, family: FAMILY },
    paper_bgcolor: "var(--paper)",
    plot_bgcolor: "var(--paper)",
    hovermode: "closest",
    hoverlabel: { namelength: -1 },
    showlegend: false, // the page sets a legend as text below the plot, where it can wrap
    ...given,
    ...{ xaxis, yaxis, margin, width, height },
  };
  const area = { width: width - margin.l - margin.r, height: height - margin.t - margin.b };
  for (const [kind, added] of Object.entries(labels(data, layout, area))) layout[kind] = [...(given[kind] ?? []), ...added];
  return JSON.parse(JSON.stringify({ data, layout }).replace(/var\(--([\w-]+)\)/g, (_, name) => colour(name)));
}
