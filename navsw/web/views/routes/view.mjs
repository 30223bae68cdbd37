// Shows the source in use in its empty box, and only the tools that the mode on show has a use for.
import { all, byId, setAttribute, setHidden } from "../../../../assets/dom.mjs";
import { on } from "../../../../assets/events.mjs";
import { reply } from "../../../../assets/page.mjs";

const NOT_FOR_FLOW = ["[data-action=reseed]", "[data-toggle=heat]"];

function showTools() {
  const { view, data, figures } = reply();
  if (view !== "routes") return;
  setAttribute(byId("source-box"), "placeholder", data.source);
  const body = document.querySelector("[data-view=routes]");
  for (const tool of all(NOT_FOR_FLOW.join(), body)) setHidden(tool, "flow" in figures);
}

export function start() {
  on("reply", showTools);
  showTools();
}
