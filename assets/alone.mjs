// With `figure=`, one plot fills the window. It is marked, as is all that holds it, and alone.css hides the rest.
import { all, make, setAttribute, setHidden, setText } from "./dom.mjs";
import { on } from "./events.mjs";
import { gettext, phrase } from "./language.mjs";
import { content } from "./layers.mjs";
import { reply } from "./page.mjs";
import { linkTo } from "./sharing.mjs";

const whole = make("a", { id: "whole-view", target: "_blank", rel: "noopener" }, phrase("Open in navsw"));
const why = make("p", { id: "no-figure", role: "status" });
const elsewhere = make("p", { id: "drawn-at", class: "note" });
let marked = "";

function mark(plot) {
  if (plot === marked) return;
  marked = plot;
  for (const each of all("[data-alone], [data-around]")) for (const name of ["data-alone", "data-around"]) each.removeAttribute(name);
  const panel = plot && document.querySelector(`[data-plot="${plot}"]`);
  setAttribute(document.documentElement, "data-figure", plot || null);
  for (const added of [whole, elsewhere]) added.remove();
  if (!panel) return;
  for (const part of [panel, ...all(".player, [data-with-figure]", panel.closest("[data-view]"))]) {
    part.setAttribute("data-alone", "");
    for (let holder = part.parentElement; holder.tagName !== "MAIN"; holder = holder.parentElement) holder.setAttribute("data-around", "");
  }
  panel.querySelector(".panel-head").append(whole);
  panel.append(elsewhere);
}

function show({ alone, query, figures, data }) {
  mark(alone?.plot ?? "");
  setHidden(why, !alone || alone.plot in figures);
  if (!alone) return;
  setText(why, [gettext("There is nothing to draw at these settings."), data.why ?? ""].join(" "));
  const withoutFigure = new URLSearchParams(query);
  withoutFigure.delete("figure");
  whole.href = linkTo(withoutFigure);
}

// The view's own sentence, which is hidden, would say so if the figure is of a smaller network than the sliders'.
function describe() {
  const { figures, traces } = content();
  const figure = figures[marked];
  if (!figure) return;
  const { settings, alone } = reply();
  const differs = ([key, value]) => !alone.ignores.includes(key) && Math.abs(value - settings[key]) > 1e-6 * value;
  const others = Object.entries(figure.layout.meta.at).filter(differs);
  const words = others.map(([key, value]) => `${key.replace("alpha", "α")} = ${Number(value.toPrecision(6))}`);
  setText(elsewhere, words.length ? gettext("Drawn at {settings}.", { settings: words.join(", ") }) : "");
  const moves = ({ meta }) => meta?.frames?.length || meta?.stills;
  setAttribute(document.documentElement, "data-still", [...figure.data, ...traces(marked)].some(moves) ? null : "");
}

export function start() {
  document.querySelector("main").append(why);
  setHidden(why, true);
  on("reply", show);
  on("content", describe);
}
