// In presenter mode, the address and QR code by which a class opens the step on show, or joins its room.
import { byId, make, setAttribute, setChildren, setHidden } from "../../../../assets/dom.mjs";
import { on, onAction } from "../../../../assets/events.mjs";
import { carriedOnward } from "../../../../assets/history.mjs";
import { gettext, keepTranslated, languageCode } from "../../../../assets/language.mjs";
import { reply } from "../../../../assets/page.mjs";
import { chooseAddress, forOthers, howToOpen, linkTo } from "../../../../assets/sharing.mjs";

const QUIET_ZONE = 4; // modules, as the QR standard asks
const REST = 150;
const aloneWords = () => [gettext("Students cannot join this page yet."), howToOpen()].join(" ");
const poster = make("div", { id: "lesson-poster", role: "dialog", hidden: "" });
let wanted = "";
let wordedIn = "";
let shownFor = "";
let timer;
let opensWhenReady = false;

// Black on white in every theme, since not every camera reads a negative.
function picture(rows) {
  const side = rows.length + 2 * QUIET_ZONE;
  const canvas = make("canvas", { width: side, height: side, class: "qr", role: "img", "aria-label": gettext("QR code") });
  const pen = canvas.getContext("2d");
  pen.fillStyle = "white";
  pen.fillRect(0, 0, side, side);
  pen.fillStyle = "black";
  rows.forEach((row, y) => {
    for (let x = 0; x < row.length; x++) if (row[x] === "1") pen.fillRect(x + QUIET_ZONE, y + QUIET_ZONE, 1, 1);
  });
  return canvas;
}

// A room's code can be typed as the path, which spares a phone's keyboard the "?" and the "=".
function toType(link) {
  const [code] = carriedOnward().values();
  const short = code ? link.replace(/\?.*/, () => code) : link; // the room tells the phone its language
  return short.replace(/^http:\/\//, "");
}

// A laptop may be on several networks, and only the teacher knows which one the hall is on.
function addressChooser(link, addresses) {
  if (addresses.length < 2) return [];
  const options = addresses.map(({ address, adapter }) => make("option", { value: address }, `${address} (${adapter})`));
  const list = make("select", { id: "poster-address" }, ...options);
  list.value = new URL(link).hostname;
  list.addEventListener("change", async () => {
    chooseAddress(list.value);
    await ask(wanted);
    byId("poster-address")?.focus();
  });
  return [make("label", { class: "addresses" }, gettext("Phones cannot connect? Try another address of this computer:"), list)];
}

function show({ link, local, qr, addresses }) {
  const address = toType(link);
  const words = local ? [aloneWords()] : [picture(qr), make("span", {}, gettext("Join at"), " ", make("b", {}, address))];
  const small = local ? make("p", {}, ...words) : make("button", { "data-action": "join", title: gettext("Enlarge (J)") }, ...words);
  setChildren(byId("lesson-join"), small);
  const large = local ? [make("p", {}, aloneWords())] : [picture(qr), make("p", { "data-link": link }, address)];
  setChildren(poster, ...large, make("button", { "data-action": "leave-join" }, gettext("Close")), ...addressChooser(link, addresses));
  poster.append(make("div", { "data-audience": "" })); // for whoever counts those who join
  if (opensWhenReady) enlarge();
  opensWhenReady = false;
}

async function ask(link) {
  const found = await forOthers(link).catch(() => undefined);
  if (link !== wanted) return;
  if (found) {
    shownFor = link;
    return show(found);
  }
  wanted = "";
  setChildren(byId("lesson-join"));
  setChildren(poster);
  putAway();
}

function linkToJoin({ hide, lang }, data) {
  const room = carriedOnward().toString();
  const parts = [room || data.links.join, !room && hide && `hide=${hide}`, lang && `lang=${lang}`];
  return linkTo(parts.filter(Boolean).join("&"));
}

function follow() {
  const { view, settings, data } = reply();
  const presenting = view === "lessons" && settings.present === "1";
  const link = presenting ? linkToJoin(settings, data) : "";
  if (link === wanted && languageCode() === wordedIn) return;
  [wanted, wordedIn] = [link, languageCode()];
  clearTimeout(timer);
  if (link) timer = setTimeout(() => ask(link), REST);
  else putAway();
}

function enlarge() {
  if (!wanted || !poster.firstChild) return;
  setHidden(poster, false);
  poster.querySelector("button").focus();
}

// Shows the large code as soon as it is that of the link now wanted.
function invite() {
  if (shownFor === wanted) enlarge();
  else opensWhenReady = Boolean(wanted);
}

// Hides the large code, and says whether it was on show. One that is still on its way will not open,
// or a slow reply would cover the lesson after the teacher had moved on.
export function putAway() {
  const wasShown = !poster.hidden;
  opensWhenReady = false;
  setHidden(poster, true);
  if (wasShown) byId("lesson-join").querySelector("button")?.focus();
  return wasShown;
}

function pressed({ key, target, altKey, ctrlKey, metaKey }) {
  if (key === "Escape") putAway();
  const isJ = key?.toLowerCase() === "j" && !(altKey || ctrlKey || metaKey || target.closest?.("input, textarea, select"));
  if (isJ && !putAway()) invite();
}

export function start() {
  document.body.append(poster);
  keepTranslated(() => setAttribute(poster, "aria-label", gettext("Join this lesson")));
  onAction("join", invite);
  onAction("leave-join", putAway);
  document.addEventListener("keydown", pressed);
  on("reply", follow);
  on("carried", follow);
  on("invite", invite);
  follow();
}
