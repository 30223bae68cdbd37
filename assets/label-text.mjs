// Sets the curves' labels as page text over a plot. As Plotly's annotations, each would force a layout.
import { make, setChildren } from "./dom.mjs";
import { LABEL } from "./labels.mjs";

const ENTITIES = { "&lt;": "<", "&gt;": ">", "&amp;": "&" };
const decoded = (entity, code) => (code ? String.fromCharCode(code) : (ENTITIES[entity] ?? entity));

// Plotly's markup, of which only these tags count as tags.
function typeset(markup) {
  const label = make("span");
  let inside = label;
  for (const piece of markup.split(/(<\/?(?:b|sup|br)>)/)) {
    if (piece === "<br>") inside.append(make("br"));
    else if (piece === "<b>" || piece === "<sup>") inside = inside.appendChild(make(piece.slice(1, -1)));
    else if (piece === "</b>" || piece === "</sup>") inside = inside.parentElement ?? label;
    else inside.append(piece.replace(/&(?:#(\d+)|\w+);/g, decoded));
  }
  return label;
}

export function writeLabels(graph, { annotations, width, height, margin, font: { family } }) {
  const container = graph.querySelector(".svg-container");
  const hovering = container.querySelector(".hoverlayer").parentElement;
  const layer = container.querySelector(".labels") ?? container.insertBefore(make("div", { class: "labels" }), hovering);
  const placed = ({ text, x, y, opacity, font }) => {
    const label = typeset(text);
    const left = `${margin.l + x * (width - margin.l - margin.r)}px`;
    const top = `${margin.t + (1 - y) * (height - margin.t - margin.b)}px`;
    Object.assign(label.style, { left, top, opacity, color: font.color, fontSize: `${font.size}px`, fontFamily: family });
    return label;
  };
  setChildren(layer, ...annotations.filter(({ name }) => name === LABEL).map(placed));
}
