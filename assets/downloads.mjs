// The SVG, PNG and CSV buttons of each plot, which save what is on show once it is up to date.
import { address, request, uploadFor } from "./api.mjs";
import { all, make, pause, setAttribute } from "./dom.mjs";
import { onAction } from "./events.mjs";
import { figureOf, isEmpty, zoomOf } from "./figures.mjs";
import { gettext, gettext_noop, keepTranslated, phrase } from "./language.mjs";
import { awaitedBy, content, everyLayer, isComing, shown } from "./layers.mjs";
import { isResting, reply, rested, showProblems } from "./page.mjs";
import { plotly } from "./plotly.mjs";
import { selfContained } from "./saved-figure.mjs";

const SANDBOXED = gettext_noop('If no file arrives, the page that embeds this one must add "allow-downloads" to its sandbox.');
const TIMEOUT = 40000; // the server may wait 25 s for a job

export function exportPath(filename, name = filename.split(".")[0]) {
  const query = new URLSearchParams(reply().query);
  // An export has other defaults for these than the page.
  for (const key of ["steps", "checks"]) query.set(key, reply().settings[key]);
  const figure = content().figures[name];
  if (figure) {
    const layers = shown().filter((layer) => layer.traces[name] || layer.figures[name]);
    const words = [...figure.data.map((trace) => trace.meta.extra), ...layers.map((layer) => layer.name)];
    query.set("include", [...new Set(["theory", ...words])].filter(Boolean).join(","));
  }
  return `export/${filename}?${query}`;
}

// Not by a plain link, which could neither name an upload nor show why it failed.
export async function saveReply(path, options) {
  const { body, headers } = await request(path, { ...options, timeout: TIMEOUT });
  const [, download] = headers.get("Content-Disposition").match(/filename="?([^";]+)/);
  const link = make("a", { href: URL.createObjectURL(body), download });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

function saveFile({ dataset }) {
  const handle = uploadFor(reply().settings.view);
  return saveReply(exportPath(dataset.export) + (handle && "&private=1"), { handle });
}

async function saveImage(button, panel) {
  const name = panel.dataset.plot;
  const figure = figureOf(name);
  if (awaitedBy(name) && isEmpty(figure)) throw { words: gettext("This figure has not been computed, so there is nothing to save.") };
  const changed = reply().changedSettings[name];
  const { data, layout } = selfContained(figure, panel.querySelector("h2").textContent, changed.words, zoomOf(name));
  const { format } = button.dataset;
  const filename = `navsw_${name}${layout.meta.file}${changed.file}`;
  const options = { format, filename, width: layout.width, height: layout.height, scale: format === "png" ? 2 : 1 };
  await plotly().downloadImage({ data, layout }, options);
}

// A slow check is not waited for: the file then has what is on show.
function isStillFilling(plot) {
  const adds = (layer) => (layer.fills.length ? layer.fills.includes(plot) : layer.state === "pending");
  return !isResting() || everyLayer().some((layer) => isComing(layer) && adds(layer));
}

// Waits for what was typed just before, and for the figure's layers. Presses made meanwhile count once.
async function save(button, write) {
  if (button.hasAttribute("aria-busy")) return;
  setAttribute(button, "aria-busy", "true");
  const panel = button.closest("[data-plot]");
  try {
    if (!(await rested())) return;
    while (panel && !panel.hidden && isStillFilling(panel.dataset.plot)) await pause(50);
    if (button.closest("[hidden]")) return; // the reader has moved on
    // A frame that may not download is not told so, and nothing would happen.
    if (window.origin === "null") showProblems([gettext(SANDBOXED)]);
    await write(button, panel);
  } catch (error) {
    showProblems([error.words ?? gettext("The file could not be downloaded. Try again.")]);
  } finally {
    setAttribute(button, "aria-busy", null);
  }
}

// A link has an address too, to be copied. It is made when needed, so that a drag does not pay for it.
function aim(event) {
  const link = event.target.closest?.("[data-export]");
  if (!link || !reply()) return;
  link.href = address(exportPath(link.dataset.export));
  if (event.type !== "click") return;
  event.preventDefault();
  save(link, saveFile);
}

function addButtons(panel) {
  const images = ["SVG", "PNG"].map((kind) => make("button", { "data-action": "save-image", "data-format": kind.toLowerCase() }, kind));
  const table = make("a", { href: "#", "data-export": `${panel.dataset.plot}.csv` }, "CSV");
  const sheet = make("div", { class: "downloads" }, ...images, table);
  const summary = make("summary", {}, phrase("Save"));
  keepTranslated(() => {
    const figure = panel.querySelector("h2").textContent;
    setAttribute(summary, "aria-label", gettext("Save {figure}", { figure }));
    for (const link of sheet.children) setAttribute(link, "aria-label", gettext("Download {figure} as {kind}", { figure, kind: link.textContent }));
  });
  panel.querySelector(".panel-head").append(make("details", { class: "menu save", "data-part": "downloads" }, summary, sheet));
}

export function start() {
  all("[data-plot]").forEach(addButtons);
  onAction("save-image", (button) => save(button, saveImage));
  for (const moment of ["pointerover", "focusin", "click"]) document.addEventListener(moment, aim);
}
