// The SVG, PNG and CSV buttons of each plot, which save what is on show.
import { address, request, uploadFor } from "./api.mjs";
import { all, make } from "./dom.mjs";
import { onAction } from "./events.mjs";
import { styled } from "./figure-style.mjs";
import { figureOf, zoomOf } from "./figures.mjs";
import { content, shown } from "./layers.mjs";
import { reply, showProblems } from "./page.mjs";
import { plotly } from "./plotly.mjs";

const METHODS = ["continuum", "calibrated", "shells", "lattice", "simulation"];
const SANDBOXED = 'If no file arrives, the page that embeds this one must add "allow-downloads" to its sandbox.';
const SYMBOLS = { d: "d", alpha: "α", q: "q", L: "L" };

function exportPath(filename) {
  const name = filename.split(".")[0];
  const query = new URLSearchParams(reply().query);
  query.set("steps", reply().settings.steps); // without it an export gives the paper's equation
  const figure = content().figures[name];
  if (figure) {
    const layers = shown().filter((layer) => layer.traces[name] || layer.figures[name]);
    const words = [...figure.data.map((trace) => trace.meta.extra), ...layers.map((layer) => layer.name)];
    query.set("include", [...new Set(["theory", ...words])].filter(Boolean).join(","));
  }
  return `export/${filename}?${query}`;
}

// A plain link cannot carry the header that names an upload.
async function savePrivately(filename, handle) {
  try {
    const { body } = await request(`${exportPath(filename)}&private=1`, { handle });
    const link = make("a", { href: URL.createObjectURL(body), download: `navsw_${filename}` });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  } catch (error) {
    showProblems([error.words ?? "The file could not be downloaded. Try again."]);
  }
}

// A frame that may not download is not told so, and nothing would happen.
function warnIfSandboxed() {
  if (window.origin === "null") showProblems([SANDBOXED]);
}

// The address is made when it is needed, so that a drag does not pay for it.
function aim(event) {
  const link = event.target.closest?.("[data-export]");
  if (!link || !reply()) return;
  Object.assign(link, { href: address(exportPath(link.dataset.export)), download: "" });
  const handle = uploadFor(reply().settings.view);
  if (event.type === "click") warnIfSandboxed();
  if (handle && event.type === "click") {
    event.preventDefault();
    savePrivately(link.dataset.export, handle);
  }
}

function saveImage(button) {
  const panel = button.closest("[data-plot]");
  const name = panel.dataset.plot;
  const size = { width: 960, height: 540 };
  const { data, layout } = styled(figureOf(name), { ...size, zoom: zoomOf(name), top: 44 });
  const drawn = { ...reply().settings, ...layout.meta.drawn }; // a network may be smaller than L
  const keys = Object.keys(SYMBOLS).filter((key) => reply().controls.includes(key));
  const methods = METHODS.filter((method) => data.some((trace) => trace.meta?.method === method));
  const text = [
    panel.querySelector("h2").textContent,
    keys.length && `at ${keys.map((key) => `${SYMBOLS[key]} = ${drawn[key]}`).join(", ")}`,
    methods.length && `(${methods.join(", ")})`,
  ];
  layout.title = { text: text.filter(Boolean).join(" "), x: 0.02 };
  layout.showlegend = data.some((trace) => trace.showlegend);
  if (layout.meta.drawn) layout.legend = { x: 1.2 }; // clear of a heat map's scale
  const filename = ["navsw", name, ...keys.map((key) => key + reply().settings[key])].join("_");
  const { format } = button.dataset;
  warnIfSandboxed();
  plotly().downloadImage({ data, layout }, { format, filename, ...size, scale: format === "png" ? 2 : 1 });
}

function addButtons(panel) {
  const label = (kind) => ({ "aria-label": `Download ${panel.querySelector("h2").textContent} as ${kind}` });
  const images = ["SVG", "PNG"].map((kind) =>
    make("button", { "data-action": "save-image", "data-format": kind.toLowerCase(), ...label(kind) }, kind),
  );
  const table = make("a", { href: "#", "data-export": `${panel.dataset.plot}.csv`, ...label("CSV") }, "CSV");
  const sheet = make("div", { class: "downloads" }, ...images, table);
  const summary = make("summary", { "aria-label": `Save ${panel.querySelector("h2").textContent}` }, "Save");
  panel.querySelector(".panel-head").append(make("details", { class: "menu save", "data-part": "downloads" }, summary, sheet));
}

export function start() {
  all("[data-plot]").forEach(addButtons);
  onAction("save-image", saveImage);
  for (const moment of ["pointerover", "focusin", "click"]) document.addEventListener(moment, aim, true);
}
