// Carry the letter: the player chooses each hand-over. The server says who knows whom.
import { all, make, pause, setAttribute, setChildren, setHidden, setText } from "../../../../assets/dom.mjs";
import { emit, onAction } from "../../../../assets/events.mjs";
import { reply } from "../../../../assets/page.mjs";
import { distance, drawChoice, drawRoutes } from "./board.mjs";
import { call, isMalformed } from "./calls.mjs";
import { forServer, isInClass, keep, sent } from "./letters.mjs";

const WORLDS = ["A", "B", "C"];
const NETWORKS = 4000; // those on which the server has a greedy letter ready
const DOUBLE_TAP = 220; // a second tap so soon was meant for the contacts that have just gone
const ARROWS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowDown: [0, 1], ArrowUp: [0, -1] };
const HINT = "Choose who gets it next. Each number is a contact’s distance to the target, ★.";

const button = (words, action, more = {}) => make("button", { "data-action": action, ...more }, words);
const board = make("div", { class: "board", role: "group", "aria-label": "The holder’s contacts", "data-takes-arrows": "" });
const status = make("p", { class: "status", role: "status" });
const words = make("div", { class: "words" });
const worlds = WORLDS.map((world) => button(`World ${world}`, "letter-world", { "data-world": world }));
const giveUp = button("Give up", "letter-give-up");
const next = button("", "letter-next", { class: "primary" });
const tools = make("div", { class: "toolbar" }, make("div", { class: "switch" }, ...worlds), giveUp, next);
export const element = make("div", { id: "letter-game" }, tools, status, words, make("div", { class: "table" }, board));

let letter;
let sight; // from the server: the start, the limits, and the `contacts` and `beyond` of a recent holder
let contacts; // the holder's, once known
let ending;
let trouble = "";
let tappedAt = 0;
let byKeyboard = false;
let firstWorld = 0;
let counts = true;
let relay;

const nextWorld = () => WORLDS[(WORLDS.indexOf(letter.world) + 1) % WORLDS.length];

function statusWords(places) {
  if (trouble) return trouble;
  if (letter.isOver) return ending ? "" : "Looking back over the route…";
  if (!sight) return "Finding the contacts…";
  const left = sight.handOvers - letter.path.length;
  const state = `${distance(places[places.length - 1])} away, ${left} hand-over${left > 1 ? "s" : ""} left.`;
  return contacts ? state : `${state} Waiting…`;
}

function draw() {
  if (!letter || !element.offsetParent) return;
  const places = sight ? [sight.start, ...letter.path] : [];
  const hadFocus = board.contains(document.activeElement);
  setAttribute(element, "data-world", letter.world);
  setAttribute(element, "data-over", ending ? "" : null);
  for (const each of worlds) setAttribute(each, "aria-pressed", each.dataset.world === letter.world);
  setText(status, statusWords(places));
  setText(next, `On to world ${nextWorld()}`);
  setHidden(next, !letter.isOver);
  setHidden(giveUp, letter.isOver || !letter.path.length);
  if (ending) words.innerHTML = ending.words; // escaped by the server
  else setText(words, counts || letter.path.length ? HINT : "The class has all your letters. This one is just for you.");
  const { clientWidth, clientHeight } = board.parentElement;
  board.style.width = board.style.height = `${Math.min(clientWidth, clientHeight)}px`;
  if (ending) drawRoutes(board, ending);
  else if (sight && !letter.isOver) drawChoice(board, { places, contacts, side: sight.side });
  else setChildren(board);
  if (hadFocus || byKeyboard) (letter.isOver ? next : board.querySelector("button"))?.focus({ preventScroll: true });
  if (contacts || letter.isOver) byKeyboard = false;
}

// In a class, the room's own requests can ask for a holder's contacts.
export function askThrough(ask) {
  relay = ask;
}

// Asks until it has an answer, or until the letter has moved on.
async function ask(route, use) {
  const asked = letter;
  while (letter === asked) {
    try {
      const relayed = route === "contacts" && (await relay?.(forServer(asked)));
      if (letter !== asked) return;
      const answer = relayed || (await call(route, forServer(asked)));
      if (letter !== asked) return;
      trouble = "";
      return use(answer);
    } catch (error) {
      if (letter !== asked) return;
      if (isMalformed(error)) return begin(asked.world); // kept from another release, whose networks may differ
      trouble = contacts ? "" : "The server is not answering. Your letter is safe; trying again…";
      if (trouble) draw();
      await pause(1000);
    }
  }
}

function carryOn(moved, known) {
  [letter, contacts, ending, trouble] = [moved, known, undefined, ""];
  if (sight) sight.beyond = undefined;
  keep(letter);
  draw();
  ask(letter.isOver ? "ending" : "contacts", (answer) => {
    const wasWaiting = !contacts;
    if (letter.isOver) ending = answer;
    else [sight, contacts] = [answer, answer.contacts];
    if (letter.isOver) emit("letter");
    if (wasWaiting) draw(); // otherwise the buttons would be replaced under a finger
  });
}

function unusedSeed() {
  const seed = Math.floor(NETWORKS * Math.random());
  return sent().some((other) => other.seed === seed) ? unusedSeed() : seed;
}

// A link's seed gives everyone the same first network in each world, except in a class.
function begin(world) {
  const isFirst = !sent().some((other) => other.world === world && other.path.length);
  const given = isFirst && !isInClass() && Number(reply().settings.seed);
  sight = undefined;
  carryOn({ world, seed: given || unusedSeed(), path: [], isOver: false });
}

function handOver({ target, detail, timeStamp }) {
  const place = target.closest("[data-place]")?.dataset.place;
  if (!place || (detail && timeStamp - tappedAt < DOUBLE_TAP)) return;
  [tappedAt, byKeyboard] = [timeStamp, detail === 0];
  const chosen = contacts.findIndex((contact) => contact.join(",") === place);
  const path = [...letter.path, contacts[chosen]];
  const isOver = !distance(contacts[chosen]) || path.length === sight.handOvers;
  carryOn({ ...letter, path, isOver }, isOver ? undefined : sight.beyond?.[chosen]);
}

// An arrow goes to the nearest button that way.
function steer(event) {
  if (event.repeat && event.key === "Enter") return event.preventDefault();
  const way = ARROWS[event.key];
  if (!way) return;
  event.preventDefault();
  const ahead = all("button", board).map((other) => {
    const [dx, dy] = [other.offsetLeft - event.target.offsetLeft, other.offsetTop - event.target.offsetTop];
    return { other, along: dx * way[0] + dy * way[1], aside: Math.abs(dx * way[1] + dy * way[0]) };
  });
  const ranked = ahead.filter(({ along }) => along > 1).sort((a, b) => a.along + 2 * a.aside - b.along - 2 * b.aside);
  ranked[0]?.other.focus();
}

// In a class, seats take turns at beginning in each world, so that all three fill even if time is short.
export function seated(seat, lettersLeft) {
  [firstWorld, counts] = [seat % WORLDS.length, lettersLeft > 0];
  const isUntouched = letter && sent().length <= 1 && !letter.path.length && !tappedAt;
  if (isUntouched && letter.world !== WORLDS[firstWorld]) begin(WORLDS[firstWorld]);
}

// Shows the game inside `holder`, where it left off.
export function showIn(holder) {
  if (element.parentElement !== holder) holder.append(element);
  const kept = sent()[sent().length - 1];
  if (!kept) begin(WORLDS[firstWorld]);
  else if (kept.seed !== letter?.seed || kept.world !== letter.world) {
    sight = undefined;
    carryOn(kept);
  } else draw();
}

export function start() {
  const choose = (world) => {
    [tappedAt, byKeyboard] = [performance.now(), document.activeElement.matches(":focus-visible")];
    begin(world);
  };
  onAction("letter-world", ({ dataset }) => (dataset.world === letter.world && !letter.isOver) || choose(dataset.world));
  onAction("letter-next", () => choose(nextWorld()));
  onAction("letter-give-up", () => carryOn({ ...letter, isOver: true }));
  board.addEventListener("click", handOver);
  board.addEventListener("keydown", steer);
  new ResizeObserver(() => requestAnimationFrame(draw)).observe(board.parentElement);
}
