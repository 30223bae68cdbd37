// A figure as it is saved. Away from the page it needs its own title, settings, methods, legend and caption.
import { styled } from "./figure-style.mjs";
import { textWidth } from "./labels.mjs";
import { colour, onWhite } from "./palette.mjs";

const SIZE = { width: 960, height: 540 };
const EDGE = 19; // pixels left of the title and the caption
const CAPTION = { size: 13, lineHeight: 17 };
const METHODS = {
  calibrated: "counted steps",
  continuum: "paper’s equation",
  shells: "shell equation",
  lattice: "exact lattice",
  simulation: "simulation",
  network: "one drawn network",
};
const NO_METHODS = ["theory", "pinned", "people", "as read"]; // such marks are named by their own labels

// A method that has no other name on the page, such as "breadth-first search", goes by its own.
function methodsOf(traces) {
  const methods = traces.map((trace) => trace.meta?.method).filter((method) => method && !NO_METHODS.includes(method));
  const inWords = (method) => METHODS[Object.keys(METHODS).find((name) => method.startsWith(name))] ?? method;
  return [...new Set(methods.map(inWords))].join("; ");
}

// A caption is plain text and may hold a node's name, in which Plotly must find no markup.
const inert = (text) => text.replace(/[&<>%$]/g, (mark) => `&#${mark.charCodeAt(0)};`);

function wrapped(text, family) {
  const lines = [];
  for (const word of inert(text).split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && textWidth(longer, CAPTION.size, family) < SIZE.width - 2 * EDGE) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

// The image grows to hold the caption, so that the plot keeps its size and its labels their places.
function addCaption(layout) {
  const lines = wrapped(layout.meta.summary, layout.font.family);
  const place = { xref: "paper", yref: "paper", x: 0, y: 0, xshift: EDGE - layout.margin.l, yshift: -layout.margin.b - 4 };
  const look = { xanchor: "left", yanchor: "top", align: "left", showarrow: false };
  const font = { size: CAPTION.size, color: colour("muted") };
  layout.annotations.push({ text: lines.join("<br>"), ...place, ...look, font });
  const room = CAPTION.lineHeight * (lines.length + 1);
  layout.margin.b += room;
  layout.height += room;
}

// `changedSettings` are the settings, other than the model's, that are not at their defaults.
export function selfContained(figure, heading, changedSettings, zoom) {
  return onWhite(() => {
    const { data, layout } = styled(figure, { ...SIZE, zoom, top: 62 });
    const { subject, title = heading } = layout.meta;
    const details = [subject, changedSettings, methodsOf(data)].filter(Boolean).join(" · ");
    layout.title = { text: title, subtitle: { text: details }, x: EDGE / SIZE.width, y: 1, yanchor: "top", pad: { t: 14 } };
    layout.showlegend = data.some((trace) => trace.showlegend);
    if (data.some((trace) => trace.colorbar ?? trace.marker?.colorbar)) layout.legend = { x: 1.2 };
    // Away from the slider that it follows, a bare line would explain nothing.
    layout.shapes = layout.shapes.filter((shape) => shape.name !== "setting" || shape.label);
    addCaption(layout);
    return { data, layout };
  });
}
