// The light page is what a link to a room opens. It has neither Dash nor plotly.js, so it has no sliders or plots.
// Its replies name the plots that they leave out, and a button in the place of each loads the full page.
import { site } from "./api.mjs";
import { all, make, setAttribute, setHidden } from "./dom.mjs";
import { on, onAction } from "./events.mjs";
import { carry } from "./history.mjs";
import { phrase } from "./language.mjs";
import { reply } from "./page.mjs";

export const isLight = Boolean(site.light);
let isLeaving = false;

// The address holds the whole state, so nothing is lost.
export function loadFullPage() {
  if (isLeaving) return;
  isLeaving = true;
  carry(site.fullPageKey, "1", reply().query);
  location.reload();
}

function showOffers({ withheld }) {
  for (const offer of all("[data-offers]")) setHidden(offer, !withheld.includes(offer.dataset.offers));
}

export function start() {
  if (!isLight) return;
  setAttribute(document.documentElement, "data-light", "");
  for (const panel of all("[data-plot]")) {
    const button = make("button", { "data-action": "full-page" }, phrase("Show the figure here"));
    const hint = make("span", { class: "hint" }, phrase("Figures are a large download."));
    panel.before(make("p", { class: "figure-offer", "data-offers": panel.dataset.plot, hidden: "" }, button, hint));
  }
  onAction("full-page", (button) => {
    setAttribute(button, "aria-busy", "true");
    loadFullPage();
  });
  on("reply", showOffers);
}
