// A saved lesson prints as all its steps. Their figures are drawn once, for paper.
import { make } from "../../../../assets/dom.mjs";
import { styled } from "../../../../assets/figure-style.mjs";
import { drawInto, prepareFigure } from "../../../../assets/figures.mjs";
import { showLegend } from "../../../../assets/legend.mjs";
import { isPrinting, onWhite } from "../../../../assets/palette.mjs";
import { address, handouts } from "./stored.mjs";

const SIZE = { width: 620, height: 270, scale: 0.85 };
const PAUSE = 700;
const undrawn = [];

function addStep(sheet, { words, figures: { lesson: figure }, data }) {
  const section = sheet.appendChild(make("section"));
  section.innerHTML = words; // the server has escaped the writer's text
  if (data.picture) {
    const caption = make("figcaption");
    caption.innerHTML = data.picture.caption;
    section.append(make("figure", {}, make("img", { src: address(data.picture.address), alt: data.picture.alt }), caption));
  }
  if (!figure) return;
  const [graph, legend] = [make("div"), make("div", { class: "legend" })];
  const finished = prepareFigure(figure, data.poster ?? Infinity);
  section.append(make("figure", {}, graph, legend, make("figcaption", {}, finished.layout.meta.summary)));
  undrawn.push(() => {
    const fitted = isPrinting() ? styled(finished, SIZE) : onWhite(() => styled(finished, SIZE));
    drawInto(graph, fitted, { staticPlot: true });
    showLegend(legend, fitted.data);
  });
}

// Ahead of time where possible, since a heat map's picture takes a moment to load.
function drawInTurn() {
  undrawn.shift()?.();
  if (undrawn.length) setTimeout(drawInTurn, PAUSE);
}

export function start() {
  const sheet = document.body.appendChild(make("div", { id: "handout" }));
  for (const step of handouts()) addStep(sheet, step);
  addEventListener("beforeprint", () => {
    while (undrawn.length) undrawn.shift()();
  });
  setTimeout(drawInTurn, PAUSE);
}
