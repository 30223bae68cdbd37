// The menus that change how the files were read.
import { all, byId, setHidden } from "../../../../assets/dom.mjs";
import { on, onAction } from "../../../../assets/events.mjs";
import { reply } from "../../../../assets/page.mjs";
import { readAs } from "./intake.mjs";

const OF_FIRST_NODES = ["id", "label", "place", "x", "y", "z"];
const chosen = new Map();

// A typed share goes as a fraction, and a typed mark in hexadecimal, which an address can carry.
function answerOf({ value, dataset }) {
  if (!dataset.kind || !value) return value;
  const bytes = [...new TextEncoder().encode(value)];
  if (dataset.kind !== "density") return `u${bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("")}`;
  const percent = Number(value.replace("%", "").replace(",", "."));
  return percent > 0 && percent <= 100 ? String(Number((percent / 100).toPrecision(6))) : null;
}

function objection({ value, dataset }, answer) {
  if (answer === null) return "Type a share above 0 and up to 100.";
  if (dataset.kind !== "density" || !value || answer >= 0.01 || value.includes("%")) return "";
  return `This box is in per cent. Type ${Number((1e4 * answer).toPrecision(6))} for that share, or ${value}% if you mean it.`;
}

function answered({ target }) {
  if (!target.dataset.keyword) return;
  const answer = answerOf(target);
  target.setCustomValidity(objection(target, answer));
  if (!target.reportValidity()) return;
  chosen.set(target.dataset.keyword, answer);
  // The reader's open questions go out together, since one answer alone would only fail again.
  // The role of one rival table is the exception: those of the others follow from it.
  const isRole = target.dataset.keyword.startsWith("role");
  const open = all("#network-guesses .open select");
  if (!isRole && open.includes(target) && open.some((menu) => !menu.value)) return;
  const before = reply().settings.read.split(",").map((answer) => answer.split(":"));
  // With other roles, these would be about the columns of another table.
  if (isRole) for (const keyword of OF_FIRST_NODES) chosen.set(keyword, "");
  const answers = [...new Map([...before, ...chosen])].filter(([, value]) => value);
  readAs(answers.map((answer) => answer.join(":")).join(","));
}

function show() {
  if (reply().view !== "network") return;
  const { stage, own } = reply().data.network;
  const panel = byId("network-reading");
  if (stage !== "reading") setHidden(panel, !own || stage === "expired");
  if (stage === "unreadable") panel.open = true;
}

export function start() {
  for (const id of ["network-guesses", "network-answer"]) byId(id).addEventListener("change", answered);
  onAction("guess-afresh", () => {
    chosen.clear();
    readAs("");
  });
  on("network:files", () => {
    chosen.clear();
    Object.assign(byId("network-reading"), { hidden: true, open: false });
  });
  on("reply", show);
  show();
}
