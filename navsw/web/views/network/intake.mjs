// The visitor's files: sending them, keeping their handle and the choices about them for this tab alone, and removing them.
import { askFor, setUpload } from "../../../../assets/api.mjs";
import { byId, make, setAttribute, setHidden, setText } from "../../../../assets/dom.mjs";
import { emit, on, onAction } from "../../../../assets/events.mjs";
import { cancelJobsOn } from "../../../../assets/layers.mjs";
import { thisTab } from "../../../../assets/memory.mjs";
import { change, expected, reply } from "../../../../assets/page.mjs";
import { carryOver } from "./choices.mjs";

const KEY = "upload";
const OWN_TAGS = "upload tags"; // of all the uploads that this tab has made
const NOT_YOURS = "This link was made with someone’s own files, which do not travel with it.";
const CHOICES_LOST = "Your choices about single files could not be carried over. Check how the files were read.";
const SENDING_PATIENCE = 600000;
let held = null; // { handle, tag, until, names, read }, where `read` has the choices as an address writes them
let isAdding = false; // whether the files being chosen go beside those held
let sending = false;
let timer;

export const say = (words) => setText(byId("network-notice"), words);
const isShowing = () => reply().view === "network";

const ownTags = () => thisTab.get(OWN_TAGS) ?? [];
const inOrder = (read) => read.split(",").sort().join(",");

const afresh = () => change({ example: 0, read: held?.read ?? "", from: 0, to: 0, files: held?.tag ?? "" });

// Changes the choices. They stay with the upload, wherever the visitor goes meanwhile.
export function readAs(read) {
  if (held) hold({ ...held, read });
  afresh();
}

// The choices and the nodes in an address are about the files that it has the tag of, and no others.
// A link within the site drops them, and Back can bring old ones, so those of the upload are put back.
function checkAddress() {
  const { files, read, from, to, example } = expected();
  const isRight = files === (held?.tag ?? "") && inOrder(read) === inOrder(held?.read ?? "");
  const isAmiss = isShowing() && example !== "1" && !isRight;
  // An answer that was made without the choices must not show, even for a moment.
  setAttribute(document.querySelector('[data-view="network"]'), "data-restoring", isAmiss && held?.read ? "" : null);
  if (!isAmiss) return;
  if (!files && !read && (from !== "0" || to !== "0")) return change({ example: 1 }); // a link to a route in the example
  if ((files || read) && !ownTags().includes(files)) {
    say(`${NOT_YOURS} ${held ? "Yours are shown, without its choices." : "This is the example."}`);
  }
  afresh();
}

// The upload takes the choices that are on show, if they are about it.
function adoptChoices() {
  const { files, read } = reply().settings;
  if (held?.tag === files) hold({ ...held, read });
}

function replied(now, before) {
  if (now === before && isShowing()) adoptChoices(); // a change was refused, and must not be asked for again
  checkAddress();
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

async function erase({ handle }) {
  await cancelJobsOn(handle);
  await askFor("api/upload", { method: "DELETE", handle });
}

// Makes a new upload the one that is held. With a `query`, it is made from the last one, and keeps its choices.
async function replaceUpload(query, body) {
  const options = { method: "POST", body, handle: query ? held.handle : "", timeout: SENDING_PATIENCE };
  const { handle, tag, expires_in, names } = await askFor(`api/upload${query}`, options);
  const { read, wasLost } = carryOver(query ? (held.read ?? "") : "", held?.names ?? [], names, reply().data.network?.owners ?? {});
  if (held) erase(held).catch(() => {}); // they expire in any case
  hold({ handle, tag, until: Date.now() + 1000 * expires_in, names, read });
  thisTab.set(OWN_TAGS, [...ownTags(), tag]);
  say(wasLost ? CHOICES_LOST : "");
  emit("network:files");
  afresh();
}

async function send(files, adds) {
  if (!files.length || sending) return;
  if (objection(files)) return say(objection(files));
  const body = new FormData();
  for (const file of files) body.append("files", file);
  sending = true;
  say("Sending…");
  try {
    await replaceUpload(adds && held ? "?add=1" : "", body);
  } catch (error) {
    say(error.words ?? "The files could not be sent. Choose files rather than a folder, and check the connection.");
  }
  sending = false;
}

async function removeOne({ dataset }) {
  // Until the next reply, the buttons on show count the files of the upload before.
  if (sending || reply().settings.files !== held?.tag) return;
  sending = true;
  try {
    await replaceUpload(`?without=${dataset.place}`);
  } catch (error) {
    say(error.words ?? "The server did not answer, so that file is not yet removed. Try again.");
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
  on("reply", replied);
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
  onAction("remove-file", removeOne);
  onAction("show-terms", () => Object.assign(byId("network-terms"), { open: true }).scrollIntoView());
  on("reply", showPrivacy);
  hold(thisTab.get(KEY) ?? null);
  // Choices in an address that was typed or followed are meant, unlike those that Back brings.
  if (performance.getEntriesByType("navigation")[0]?.type === "navigate" && reply().settings.read) adoptChoices();
  checkAddress();
  if (held) change();
}
