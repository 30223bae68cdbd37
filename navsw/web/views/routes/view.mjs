// Shows the source in use in its empty box, and only the tools that the mode on show has a use for.
import { all, byId, setAttribute, setHidden } from "../../../../assets/dom.mjs";
import { on } from "../../../../assets/events.mjs";
import { reply } from "../../../../assets/page.mjs";

function showTools() {
  const { view, data, figures } = reply();
  if (view !== "routes") return;
  setAttribute(byId("source-box"), "placeholder", data.source);
  const [isRace, isFlow] = ["race" in figures, "flow" in figures];
  const hasMap = !isRace || "race-uniform" in figures;
  const used = {
    "[data-action=reseed]": !isFlow,
    "[data-toggle=heat]": hasMap && !isFlow,
    "[data-toggle=checks]": !isRace && !isFlow,
    '[aria-label="Part shown"], #source-hint': hasMap,
    ".more": isRace,
  };
  const body = document.querySelector("[data-view=routes]");
  for (const [tools, isUsed] of Object.entries(used)) for (const tool of all(tools, body)) setHidden(tool, !isUsed);
}

export function start() {
  on("reply", showTools);
  showTools();
}
