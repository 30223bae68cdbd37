// The one entry point. It waits until the page is laid out, and then starts each part.
import * as alone from "./alone.mjs";
import { getWords, site } from "./api.mjs";
import * as controls from "./controls.mjs";
import { byId, whenTrue } from "./dom.mjs";
import * as downloads from "./downloads.mjs";
import { on, runEarlyPress } from "./events.mjs";
import * as figureSharing from "./figure-sharing.mjs";
import * as figures from "./figures.mjs";
import * as frame from "./frame.mjs";
import { carried } from "./history.mjs";
import * as language from "./language.mjs";
import * as layerRows from "./layer-rows.mjs";
import * as layers from "./layers.mjs";
import * as light from "./light.mjs";
import * as page from "./page.mjs";
import * as palette from "./palette.mjs";
import * as player from "./player.mjs";
import { loadPlotly } from "./plotly.mjs";
import * as sharing from "./sharing.mjs";
import * as slots from "./slots.mjs";
import * as waiting from "./waiting.mjs";

const TIMEOUT = 60000;
const requested = new Set();

// A script is needed by its views, and wherever the address carries one of its keys.
export const isNeeded = ({ views, keys }, view) => views.includes(view) || keys.some((key) => carried.has(key));

// A view's own script does not wait for the extensions.
function startScripts({ view }) {
  const wanted = site.scripts.filter((script) => !requested.has(script) && isNeeded(script, view));
  startTogether(wanted.filter(({ isExtension }) => !isExtension));
  startTogether(wanted.filter(({ isExtension }) => isExtension));
}

// They start in the site's order, once all have loaded. Each draws the reply that is on show.
function startTogether(wanted) {
  if (!wanted.length) return;
  for (const script of wanted) requested.add(script);
  const giveUp = () => dispatchEvent(new CustomEvent("navsw:failed", { detail: wanted.flatMap(({ files }) => files) }));
  const timer = setTimeout(giveUp, TIMEOUT);
  const loading = Promise.all(wanted.map(({ address }) => import(address))).finally(() => clearTimeout(timer));
  loading.then((modules) => {
    for (const module of modules) module.start();
    runEarlyPress();
  }, giveUp);
}

// plotly.js is three quarters of the download. It waits until the words are on show and a figure may be wanted.
let wantsPlotly = false;
function loadPlotlyIfNeeded() {
  const reply = page.reply();
  if (wantsPlotly || light.isLight || !reply) return;
  wantsPlotly = Object.keys(reply.figures).length > 0 || reply.settings.present === "1";
  if (wantsPlotly) loadPlotly();
}

// The server has seen the language in the address, so even the first notices can be in it.
const firstLanguage = language.fetchLanguage({ code: document.documentElement.lang }, getWords).catch(() => undefined);

Promise.all([firstLanguage, whenTrue(() => byId("page"))]).then(([words]) => {
  language.start();
  if (words) language.useLanguage(words);
  byId("splash").remove();
  // In this order each part finds the work of those before it done.
  const parts = [frame, alone, layers, slots, player, figures, controls, layerRows, sharing, figureSharing, downloads, palette, waiting, light];
  for (const part of parts) if (part !== controls || !light.isLight) part.start();
  on("reply", startScripts);
  on("rest", loadPlotlyIfNeeded);
  page.start();
});
