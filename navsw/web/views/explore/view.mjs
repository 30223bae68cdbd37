// The Pin button, and the live network.
import { setAttribute } from "../../../../assets/dom.mjs";
import { on, onAction } from "../../../../assets/events.mjs";
import { change, reply } from "../../../../assets/page.mjs";
import { startSketch } from "./sketch.mjs";

function pin() {
  const { pin: pinned, d, alpha, q, L, epsilon } = reply().settings;
  change({ pin: pinned ? "" : [d, alpha, q, L, epsilon].join(":") });
}

function showPin() {
  setAttribute(document.querySelector("[data-action=pin]"), "aria-pressed", reply().settings.pin !== "");
}

export function start() {
  onAction("pin", pin);
  on("reply", showPin);
  showPin();
  startSketch();
}
