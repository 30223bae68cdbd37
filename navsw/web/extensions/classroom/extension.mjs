// Decides this browser's part: alone, a student or the teacher.
import { make, setAttribute, setChildren, setHidden } from "../../../../assets/dom.mjs";
import { emit, on, onAction } from "../../../../assets/events.mjs";
import { carried } from "../../../../assets/history.mjs";
import { gettext } from "../../../../assets/language.mjs";
import { showLive } from "../../../../assets/layers.mjs";
import { isLight, loadFullPage } from "../../../../assets/light.mjs";
import { thisBrowser, thisTab } from "../../../../assets/memory.mjs";
import { reply } from "../../../../assets/page.mjs";
import { call } from "../../views/letter/calls.mjs";
import { setProjector } from "../../views/letter/extension.mjs";
import { leaveClass, sendIn } from "../../views/letter/letters.mjs";
import { showVotes } from "./bars.mjs";
import * as codes from "./code-box.mjs";
import { corner, notice, place, prediction, putInAddress, tell } from "./place.mjs";
import { newSecret } from "./polling.mjs";
import { Student } from "./student.mjs";
import { Teacher } from "./teacher.mjs";

let role; // a Student or a Teacher, in a class
let offer; // whether the site holds classes, and the one that this browser has open

const isPresenting = () => reply().settings.present === "1";
const canStart = () => isPresenting() && reply().view === "lessons" && !role;

const canJoin = () => !isPresenting() && reply().view === "lessons" && !reply().data.shows && !role;

function askOffer() {
  offer ??= call("offer", { key: thisBrowser.get("teacher")?.key }).catch(() => ({ enabled: true }));
  return offer;
}

async function showWayToStart() {
  if (role) return;
  if (!canStart()) return setChildren(corner);
  const { enabled, room } = await askOffer();
  const words = room ? gettext("Resume class {code}", { code: room }) : gettext("Start a class");
  if (!enabled || !canStart() || corner.textContent === words) return;
  setChildren(corner, make("button", { class: "primary", "data-action": "class-start" }, words));
}

async function showWayToJoin() {
  const isOffered = canJoin() && (await askOffer()).enabled;
  codes.showCodeBox(isOffered && canJoin());
}

function show() {
  // The light page serves a student in the lessons and the game. Anything else is made of sliders and plots.
  if (isLight && (!place() || isPresenting() || role instanceof Teacher)) return loadFullPage();
  const part = role instanceof Teacher ? "teacher" : "student";
  setAttribute(document.documentElement, "data-class", role ? part : null);
  role?.show();
  showWayToStart();
  showWayToJoin();
}

// A student who never got in `mayRetype` the code.
function leave(words, { mayRetype = false } = {}) {
  if (!role) return;
  const { code } = role;
  role.stop();
  if (role instanceof Teacher) thisBrowser.set("teacher", undefined);
  [role, offer] = [undefined, undefined];
  leaveClass();
  setChildren(corner);
  showLive();
  showVotes(prediction());
  emit("poll");
  putInAddress("");
  codes.keepTyped(mayRetype ? code : "");
  if (mayRetype) tell(words, codes.codeBox);
  else tell(words && [words.trim(), gettext("The lessons still work without a class.")].join(" "));
  setProjector(false);
  show();
}

// The teacher's browser is a student too, in a tab that has never presented. So they can try the phones' side.
function enter(code, resumes = false) {
  const mine = thisBrowser.get("teacher");
  if (mine?.room === code && (isPresenting() || thisTab.get("teaches") === code)) {
    thisTab.set("teaches", code);
    role = new Teacher(code, mine.key, leave, resumes);
  } else {
    sendIn(code);
    role = new Student(code, leave);
  }
  setProjector(role instanceof Teacher);
  show();
}

function joinTyped(code) {
  if (role) return; // a second press
  // The full page would fetch plotly.js at the first figure.
  if (!isLight) return location.assign(`?room=${encodeURIComponent(code)}`);
  tell("");
  putInAddress(code);
  enter(code);
}

function dismiss() {
  tell("");
  showWayToJoin();
}

// The key is made and kept first, so that a second press or a lost reply leads to the same room.
async function startClass(button) {
  if (button.hasAttribute("aria-busy")) return;
  setAttribute(button, "aria-busy", "true");
  const key = thisBrowser.get("teacher")?.key ?? newSecret();
  thisBrowser.set("teacher", { ...thisBrowser.get("teacher"), key });
  try {
    const resumes = Boolean((await offer)?.room);
    const { room } = await call("start", { key });
    thisBrowser.set("teacher", { key, room });
    tell("");
    putInAddress(room);
    enter(room, resumes);
    if (!resumes) emit("invite");
  } catch (error) {
    tell(error.words ?? gettext("The server is not answering. Try again."));
    setAttribute(button, "aria-busy", null);
  }
}

function voted({ target }) {
  const choice = new URLSearchParams(target.closest?.(".vote button")?.dataset.set).get("guess");
  if (choice && role instanceof Student) role.vote(Number(choice));
}

export function start() {
  document.querySelector("header .menus").prepend(corner);
  document.querySelector("main").append(notice);
  codes.start(joinTyped);
  on("reply", show);
  on("written", () => (role ? role.show() : showWayToJoin()));
  on("arrive", () => role?.arrived());
  on("answered", ({ choice, typed }) => role?.vote?.(choice, typed));
  on("press", (press) => role?.pressed?.(press));
  document.addEventListener("click", voted, true); // before the page takes it for a plain change of setting
  onAction("class-start", startClass);
  onAction("class-dismiss", dismiss);
  onAction("class-return", () => role.follow());
  onAction("class-go-to-class", () => role.goToClass());
  onAction("class-lead-from-here", () => role.arrived());
  onAction("class-reveal", () => role.setPoll(0, true));
  onAction("class-again", () => role.setPoll(1, false));
  onAction("class-save", ({ dataset }) => role.save(dataset.file));
  onAction("class-ask-end", () => setHidden(role.ending, false));
  onAction("class-end", () => role.end());
  const code = codes.codeIn(carried.get("room") ?? "");
  if (code) return enter(code);
  show();
  if (carried.has("room")) showWayToJoin().then(codes.focusCodeBox); // they came to type a code
}
