// Draws the figures on show with their layers, at the player's step, and hears zooms on them.
import { all, make, setAttribute, setHidden } from "./dom.mjs";
import { on } from "./events.mjs";
import { styled } from "./figure-style.mjs";
import { writeLabels } from "./label-text.mjs";
import { LABEL } from "./labels.mjs";
import { gettext, keepTranslated, phrase } from "./language.mjs";
import { awaitedBy, content, isComing } from "./layers.mjs";
import { showLegend } from "./legend.mjs";
import { reply } from "./page.mjs";
import { colour, isPrinting } from "./palette.mjs";
import { listenForPicks } from "./picking.mjs";
import { atStep } from "./player.mjs";
import { plotly } from "./plotly.mjs";
import { linkTextInPlot, writeCaption } from "./terms.mjs";
import { outgrowsZoom } from "./zoom.mjs";

const CONFIG = { displayModeBar: false, showTips: false, doubleClick: "autosize" };
const coarsePointer = matchMedia("(pointer: coarse)");
const plots = new Map(); // by name

// In the order of drawing, at a step of its animation, and for homework without the answer.
export function prepareFigure({ data, layout }, step) {
  const isHomework = "homework" in document.documentElement.dataset;
  const kept = data.filter((trace) => !(isHomework && trace.meta?.isAnswer));
  // Given a zorder itself, Plotly can lose the line of the y axis.
  const ordered = kept.sort((a, b) => (a.zorder ?? 0) - (b.zorder ?? 0));
  const summary = (isHomework && layout.meta.unanswered) || layout.meta.summary;
  return { data: ordered.map(({ zorder, ...trace }) => atStep(trace, step)), layout: { ...layout, meta: { ...layout.meta, summary } } };
}

// A plot's figure as it stands, before it is fitted to a size.
export function figureOf(name, shown = content()) {
  const base = shown.figures[name];
  return base && prepareFigure({ data: [...base.data, ...shown.traces(name)], layout: base.layout });
}

export const zoomOf = (name) => plots.get(name).zoom;

function setZoom(plot, zoom) {
  plot.zoom = zoom;
  paint();
}

function zoomed(plot, news) {
  if (news["xaxis.autorange"] || news["yaxis.autorange"]) {
    plot.signature = ""; // Plotly has chosen ranges of its own
    return setZoom(plot, {});
  }
  const moved = ["xaxis", "yaxis"].filter((axis) => `${axis}.range[0]` in news || `${axis}.range[1]` in news);
  const ranges = moved.map((axis) => [axis, [...plot.graph.layout[axis].range]]);
  if (ranges.length) setZoom(plot, { ...plot.zoom, ...Object.fromEntries(ranges) });
}

function listen(plot) {
  plot.listening = true;
  plot.graph.on("plotly_relayout", (news) => zoomed(plot, news));
  listenForPicks(plot.name, plot.graph);
}

// One plot, or two abreast, on A4 or letter paper.
function printSize(count) {
  const size = count > 1 ? { width: 330, height: 250 } : { width: 676, height: 420 };
  for (const [name, pixels] of Object.entries(size)) {
    document.documentElement.style.setProperty(`--print-${name}`, `${pixels}px`);
  }
  return { ...size, scale: 0.85 };
}

// Takes a figure that has been `styled`.
export function drawInto(graph, { data, layout }, config) {
  const annotations = layout.annotations.filter(({ name }) => name !== LABEL);
  plotly().react(graph, data, { ...layout, annotations }, config);
  writeLabels(graph, layout);
}

function draw(plot, figure, onPaper) {
  const { box, graph, panel } = plot;
  if (!plot.size?.width && !onPaper) plot.size = { width: box.clientWidth, height: box.clientHeight };
  if (!(onPaper ?? plot.size).width) return;
  const { xaxis, yaxis, meta } = figure.layout;
  const subject = JSON.stringify([xaxis.type, xaxis.title, yaxis.type, yaxis.title]);
  if (plot.subject !== subject) Object.assign(plot, { subject, zoom: {} });
  const scale = reply().settings.present === "1" && innerWidth > 760 ? 1.35 : 1;
  const options = { ...plot.size, scale, zoom: plot.zoom, ...onPaper };
  const signature = JSON.stringify([figure, options, colour("paper")]);
  if (plot.signature === signature) return;
  plot.signature = signature;
  const { data, layout } = styled(figure, options);
  if (coarsePointer.matches) layout.dragmode = false; // a finger scrolls the page
  // Plotly keeps its configuration. Given one again it would measure the page, which forces a layout.
  drawInto(graph, { data, layout }, plot.listening ? undefined : CONFIG);
  if (!plot.listening) listen(plot);
  linkTextInPlot(graph, meta);
  showLegend(plot.legend, data);
  setHidden(plot.unzoom, !Object.keys(plot.zoom).length);
  setAttribute(graph, "aria-label", `${panel.querySelector("h2").textContent}. ${meta.summary}`);
}

export const isEmpty = (figure) => figure.data.every((trace) => trace.meta?.method === "theory");

// While a plot has nothing of its own to show, it keeps what it had, and shows that this is old.
function choose(plot, figure) {
  const layer = awaitedBy(plot.name);
  const isOld = Boolean(figure && plot.figure && layer && isComing(layer) && isEmpty(figure) && !isEmpty(plot.figure));
  if (!isOld && figure && plot.figure && outgrowsZoom(plot.figure, figure, plot.zoom)) plot.zoom = {};
  if (!isOld) plot.figure = figure;
  setAttribute(plot.panel, "data-old", isOld ? "" : null);
}

export function paint() {
  const shown = content();
  for (const plot of plots.values()) {
    choose(plot, figureOf(plot.name, shown));
    setHidden(plot.panel, !plot.figure);
    if (plot.figure) writeCaption(plot.caption, plot.figure.layout.meta);
  }
  if (!plotly()) return;
  const visible = [...plots.values()].filter((plot) => plot.figure);
  const onPaper = isPrinting() ? printSize(visible.length) : undefined;
  for (const plot of visible) draw(plot, plot.figure, onPaper);
}

function addPlot(panel) {
  const plot = {
    name: panel.dataset.plot,
    panel,
    box: panel.querySelector(".plot"),
    graph: make("div", { role: "img" }),
    unzoom: make("button", { class: "unzoom", hidden: "" }, phrase("Reset zoom")),
    legend: make("div", { class: "legend" }),
    caption: make("figcaption"),
    zoom: {},
  };
  keepTranslated(() => setAttribute(plot.graph, "data-waiting-words", gettext("The plot is on its way.")));
  plot.box.append(plot.graph, plot.unzoom);
  panel.append(plot.legend, plot.caption);
  plot.unzoom.addEventListener("click", () => setZoom(plot, {}));
  plots.set(plot.name, plot);
}

export function start() {
  all("[data-plot]").forEach(addPlot);
  const observer = new ResizeObserver((entries) => {
    for (const { target } of entries) plots.get(target.closest("[data-plot]").dataset.plot).size = null;
    requestAnimationFrame(paint);
  });
  for (const { box } of plots.values()) observer.observe(box);
  for (const name of ["content", "step", "palette"]) on(name, paint);
}
