// Share's row for one figure: the code that frames it, and whatever the views offer to make of it.
import { request, site } from "./api.mjs";
import { all, byId, make, setChildren, setHidden } from "./dom.mjs";
import { exportPath } from "./downloads.mjs";
import { on, onAction } from "./events.mjs";
import { gettext, gettext_noop } from "./language.mjs";
import { aboutFiles, copy, forget, isUpToDate, partsToHide, sharedLink } from "./sharing.mjs";

const NO_FRAMES = gettext_noop("This site does not let other sites frame it. Its host can allow that with NAVSW_FRAME_ANCESTORS.");

const choice = () => byId("figure-choice");
const title = () => choice().selectedOptions[0].text;

function list() {
  if (!choice().closest("details").open) return;
  const panels = all("[data-view]:not([hidden]) [data-plot]").filter((panel) => !panel.closest("[hidden]"));
  const listed = [...choice().options].map((option) => option.value);
  setHidden(byId("figure-sharing"), !panels.length);
  if (String(listed) === String(panels.map((panel) => panel.dataset.plot))) return;
  setChildren(choice(), ...panels.map((panel) => make("option", { value: panel.dataset.plot }, panel.querySelector("h2").textContent)));
}

function framingAdvice() {
  if (["", "'none'", "'self'"].includes(site.framedBy)) return gettext(NO_FRAMES);
  return site.framedBy.split(" ").includes("*") ? "" : gettext("Only these sites may frame it: {sites}.", { sites: site.framedBy });
}

async function copyFrame() {
  if (!(await isUpToDate())) return;
  const { link, advice } = await sharedLink({ figure: choice().value });
  const looks = { width: "800", height: "500", style: "max-width: 100%; border: 0" };
  const frame = make("iframe", { title: title(), ...looks }).outerHTML;
  const code = frame.replace("<iframe", () => `<iframe src="${link.replaceAll("&", "&amp;")}"`);
  copy(code, gettext("Code"), [framingAdvice(), advice].filter(Boolean).join(" "));
}

async function copyDownload({ dataset }) {
  if (!(await isUpToDate())) return;
  const figure = new URLSearchParams({ figure: choice().value, title: title(), hide: partsToHide() });
  try {
    const { body } = await request(`${exportPath(dataset.file, choice().value)}&${figure}`, { as: "text" });
    copy(body, gettext("Text"), aboutFiles());
  } catch (error) {
    setChildren(byId("copied"), error.words ?? gettext("The server is not answering. Try again."));
  }
}

export function start() {
  choice().closest("details").addEventListener("toggle", list);
  choice().addEventListener("change", forget);
  on("content", list);
  onAction("copy-frame", copyFrame);
  onAction("copy-download", copyDownload);
}
