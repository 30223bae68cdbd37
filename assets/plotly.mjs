// Loads plotly.js, and tries again for as long as the download fails.
import { site } from "./api.mjs";
import { byId, make, pause, setText } from "./dom.mjs";
import { emit } from "./events.mjs";
import { gettext } from "./language.mjs";

export const plotly = () => window.Plotly;

function fetchScript(address) {
  return new Promise((resolve) => {
    const script = make("script", { src: address, "data-retries-itself": "" });
    for (const ending of ["load", "error"]) script.addEventListener(ending, resolve);
    document.head.append(script);
  });
}

function say(words) {
  if (byId("plot-trouble")) setText(byId("plot-trouble"), words);
}

export async function loadPlotly() {
  // Half a file can load without an error, and a cache can keep it; so each new try has a new address.
  for (let tries = 0; ; tries++) {
    await fetchScript(tries ? `${site.plotly}?try=${tries}` : site.plotly);
    if (plotly()) break;
    say(gettext("The plots could not be downloaded. Trying again…"));
    await pause(Math.min(1000 * 2 ** tries, 10000));
  }
  say("");
  emit("palette");
}
