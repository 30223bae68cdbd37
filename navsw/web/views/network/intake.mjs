// The visitor's files: sending them, keeping their handle for this tab alone, and removing them.
import { askFor, setUpload } from "../../../../assets/api.mjs";
import { byId, make, setAttribute, setHidden, setText } from "../../../../assets/dom.mjs";
import { emit, on, onAction } from "../../../../assets/events.mjs";
import { thisTab } from "../../../../assets/memory.mjs";
import { change, expected, reply } from "../../../../assets/page.mjs";

const KEY = "upload";
const NOT_YOURS = "This link was made with someone’s own files, which do not travel with it.";
const SENDING_PATIENCE = 600000;
let held = null; // { handle, tag, until }
let isAdding = false; // whether the files being chosen go beside those held
let sending = false;
let timer;

export const say = (words) => setText(byId("network-notice"), words);
const isShowing = () => reply().view === "network";

const afresh = () => change({ example: 0, read: "", from: 0, to: 0, files: held?.tag ?? "" });

// The choices and the nodes in an address are about the files that it has the tag of, and no others.
function checkAddress() {
  const { files, read, from, to, example } = expected();
  if (!isShowing() || example === "1" || (files === (held?.tag ?? "") && (files || !read))) return;
  if (files || read) say(`${NOT_YOURS} ${held ? "Yours are shown, without its choices." : "This is the example."}`);
  else if (from !== "0" || to !== "0") return change({ example: 1 }); // a link to a route in the example
  afresh();
}

function hold(upload) {
  held = upload;
  setUpload(held?.handle ?? "");
  thisTab.set(KEY, held ?? undefined);
  clearTimeout(timer);
  if (held) timer = setTimeout(() => isShowing() && change(), held.until - Date.now() + 1000);
  showPrivacy();
}

function showPrivacy() {
  setHidden(byId("network-privacy"), !held || reply().data.network?.stage === "expired");
  const time = held && new Date(held.until).toLocaleTimeString([], { hour: "numeric", minute: "2-digit" });
  if (held) setText(byId("network-expiry"), `Your files are private to this tab, and will be erased at ${time}.`);
}

function objection(files) {
  const { bytes, files: most } = byId("network-opener").dataset;
  const size = files.reduce((sum, file) => sum + file.size, 0);
  if (files.length > Number(most)) return `That is ${files.length} files, and this site takes ${most}. Zip them.`;
  if (size <= Number(bytes)) return "";
  return `That is ${Math.ceil(size / 1e5) / 10} MB, and this site takes ${bytes / 1e6} MB. Nothing was sent. Zipped files may fit.`;
}

const erase = ({ handle }) => askFor("api/upload", { method: "DELETE", handle });

async function send(files, adds) {
  if (!files.length || sending) return;
  if (objection(files)) return say(objection(files));
  const body = new FormData();
  for (const file of files) body.append("files", file);
  sending = true;
  say("Sending…");
  try {
    const beside = adds && held ? held.handle : "";
    const options = { method: "POST", body, handle: beside, patience: SENDING_PATIENCE };
    const { handle, tag, expires_in } = await askFor(`api/upload${beside && "?add=1"}`, options);
    if (held) erase(held).catch(() => {}); // they expire in any case
    hold({ handle, tag, until: Date.now() + 1000 * expires_in });
    say("");
    emit("network:files");
    afresh();
  } catch (error) {
    say(error.words ?? "The files could not be sent. Choose files rather than a folder, and check the connection.");
  }
  sending = false;
}

async function remove() {
  try {
    if (held) await erase(held);
  } catch {
    return say("The server did not answer, so your files are not yet removed. Try again.");
  }
  hold(null);
  say("Your files have been erased from the server.");
  emit("network:files");
  afresh();
}

function takeDrops(enabled) {
  const view = document.querySelector('[data-view="network"]');
  const listen = (name, act) =>
    document.addEventListener(name, (event) => {
      if (!isShowing() || ![...event.dataTransfer.types].includes("Files")) return;
      event.preventDefault(); // or the browser would leave the page to show the file
      setAttribute(view, "data-dropping", enabled && name === "dragover" ? "" : null);
      act?.(event);
    });
  listen("dragover");
  listen("dragleave");
  listen("drop", (event) => (enabled ? send([...event.dataTransfer.files], reply().data.network.lacksFile) : say("This site does not take files.")));
}

export function start() {
  const enabled = byId("page").dataset.uploads === "true";
  takeDrops(enabled);
  on("reply", checkAddress);
  if (!enabled) return checkAddress();
  const input = make("input", { id: "network-files", type: "file", multiple: "", hidden: "" });
  byId("network-opener").append(input);
  input.addEventListener("change", async () => {
    await send([...input.files], isAdding);
    input.value = ""; // so that the same files can be chosen again
  });
  for (const action of ["open-files", "add-files"]) {
    onAction(action, () => {
      isAdding = action === "add-files";
      input.click();
    });
  }
  onAction("remove-files", remove);
  onAction("show-terms", () => Object.assign(byId("network-terms"), { open: true }).scrollIntoView());
  on("reply", showPrivacy);
  hold(thisTab.get(KEY) ?? null);
  checkAddress();
  if (held) change();
}
