// The menus that change how the files were read.
import { all, byId, setHidden } from "../../../../assets/dom.mjs";
import { on, onAction } from "../../../../assets/events.mjs";
import { change, reply } from "../../../../assets/page.mjs";

const chosen = new Map();

function answered({ target }) {
  chosen.set(target.dataset.keyword, target.value);
  // The reader's open questions go out together, since one answer alone would only fail again.
  const open = all("#network-guesses .open select");
  if (open.includes(target) && open.some((menu) => !menu.value)) return;
  const before = reply().settings.read.split(",").map((answer) => answer.split(":"));
  const answers = [...new Map([...before, ...chosen])].filter(([, value]) => value);
  change({ read: answers.map((answer) => answer.join(":")).join(","), from: 0, to: 0 });
}

function show() {
  if (reply().view !== "network") return;
  const { stage, own } = reply().data.network;
  const panel = byId("network-reading");
  if (stage !== "reading") setHidden(panel, !own || stage === "expired");
  if (stage === "unreadable") panel.open = true;
}

export function start() {
  byId("network-guesses").addEventListener("change", answered);
  onAction("guess-afresh", () => {
    chosen.clear();
    change({ read: "", from: 0, to: 0 });
  });
  on("network:files", () => {
    chosen.clear();
    Object.assign(byId("network-reading"), { hidden: true, open: false });
  });
  on("reply", show);
  show();
}
