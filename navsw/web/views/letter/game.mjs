// Carry the letter: the player makes each real choice, and a stalled letter walks by itself. The server says who
// knows whom, and where a letter walks. game-screen.mjs shows the scenes.
import { pause } from "../../../../assets/dom.mjs";
import { emit, onAction } from "../../../../assets/events.mjs";
import { gettext, languageCode } from "../../../../assets/language.mjs";
import { reply } from "../../../../assets/page.mjs";
import { distance } from "./board.mjs";
import { call, isMalformed } from "./calls.mjs";
import * as screen from "./game-screen.mjs";
import { finishedIn, forServer, isInClass, keep, latestIn, movedElsewhere, sent } from "./letters.mjs";

const ORDER_OF_PLAY = ["B", "A", "C"]; // a visitor starts where letters nearly always arrive
const NETWORKS = 4000; // those on which the model's prediction is made
const REVEAL_TIME = 1100; // for which the distances show after a choice; the server's answer comes meanwhile
const STEP_TIME = 130; // of a letter that walks
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

export const { element } = screen;

let letter; // as it is kept, which may be ahead of what the scene has shown of it
let sight; // the server's last word on the letter: its start, the limits, and the holder's contacts
let scene;
let wordedIn; // the language of the server's words in the scene
let turn = 0; // goes up when something else takes the screen, which ends any wait that began before
let wantsFocus = false;
let firstWorld = ORDER_OF_PLAY[0];
let hasPlayed = false;
let countsForClass = true;
let relay;

const unfinishedWorld = () => ORDER_OF_PLAY.find((world) => !finishedIn(world));

function nextWords() {
  if (scene.kind === "comparing") return gettext("Play again");
  return unfinishedWorld() ? gettext("On to world {world}", { world: unfinishedWorld() }) : gettext("Compare the worlds");
}

// By world, whether its latest letter arrived. That of the letter on show waits until the player has seen it.
function outcomes() {
  const isTold = (each) => each?.isOver && (each.world !== letter.world || ["ended", "comparing"].includes(scene.kind));
  const told = screen.WORLDS.map(latestIn).filter(isTold);
  return Object.fromEntries(told.map(({ world, path }) => [world, distance(path.at(-1)) === 0 ? "arrived" : "lost"]));
}

function draw() {
  if (!scene) return;
  wantsFocus ||= screen.board.contains(document.activeElement) && document.activeElement.matches(":focus-visible");
  const limits = { handOvers: sight?.handOvers, side: sight?.side };
  screen.show({ ...scene, ...limits, world: letter.world, countsForClass, outcomes: outcomes(), nextWords: nextWords() });
  if (wantsFocus && screen.focusFirstButton()) wantsFocus = false;
}

function setScene(kind, details = {}) {
  scene = { kind, ...details };
  draw();
}

// The places that have held the letter, up to a hand-over. They are unknown until the server has given the start.
const placesAfter = (count = letter.path.length) => sight && [sight.start, ...letter.path.slice(0, count)];

function extend(places) {
  const path = [...letter.path, ...places];
  letter = { ...letter, path, isOver: distance(path.at(-1)) === 0 || path.length === sight.handOvers };
  hasPlayed = true;
  keep(letter);
}

// In a class, the room's own requests can ask for a holder's contacts.
export function askThrough(ask) {
  relay = ask;
}

// Asks until it has an answer. There is none if something else has taken the screen meanwhile.
async function ask(route, body) {
  const mine = turn;
  while (turn === mine) {
    try {
      const relayed = route === "contacts" && (await relay?.(body));
      const answer = turn === mine && (relayed || (await call(route, body)));
      return turn === mine ? answer : undefined;
    } catch (error) {
      if (turn !== mine) return;
      if (isMalformed(error)) return begin(letter.world); // kept from another release, whose networks may differ
      if (scene.kind === "waiting") setScene("waiting", { ...scene, trouble: gettext("The server is not answering. Your letter is safe; trying again…") });
      await pause(1000);
    }
  }
}

// Asks about the letter while the screen is still `showing` its last move, and answers once both are done.
async function askAfter(showing, route, options = {}) {
  const mine = turn;
  const answer = ask(route, { ...forServer(letter), ...options });
  await showing;
  if (turn !== mine) return;
  setScene("waiting", { places: placesAfter() });
  return answer;
}

async function walk(places) {
  const [mine, before] = [turn, letter.path.length];
  const away = distance(placesAfter().at(-1));
  extend(places);
  const counts = places.map((_, n) => before + n + 1);
  for (const count of reducedMotion.matches ? counts.slice(-1) : counts) {
    if (turn !== mine) return;
    setScene("walking", { places: placesAfter(count), away });
    await pause(STEP_TIME);
  }
  await pause(3 * STEP_TIME); // before the map closes in
}

// Carries the letter on, to the player's next choice or to its ending.
async function playOn(lastMove) {
  let showing = lastMove;
  while (!letter.isOver) {
    const answer = await askAfter(showing, "contacts", { walk: true });
    if (!answer || catchUp()) return;
    sight = answer;
    const isStalled = sight.walk.length > 0;
    // A letter counts from its first hand-over, so that one is never made without the player.
    if (!isStalled || !letter.path.length) {
      return setScene("choosing", { places: placesAfter(), contacts: sight.contacts, isStalled });
    }
    showing = walk(sight.walk);
  }
  const ending = await askAfter(showing, "ending");
  if (!ending) return;
  setScene("ended", { ending });
  emit("letter");
}

function takeUp(kept) {
  turn++;
  [letter, sight, wordedIn] = [kept, undefined, languageCode()];
  keep(letter);
  playOn();
}

function unusedSeed() {
  const seed = Math.floor(NETWORKS * Math.random());
  return sent().some((other) => other.seed === seed) ? unusedSeed() : seed;
}

// A link's seed gives everyone the same first network in each world, except in a class.
function begin(world) {
  const isFirst = !sent().some((other) => other.world === world && other.path.length);
  const given = isFirst && !isInClass() && Number(reply().settings.seed);
  takeUp({ world, seed: given || unusedSeed(), path: [], isOver: false });
}

// Each world keeps its own letter, so that looking at another loses nothing.
function goTo(world) {
  if (latestIn(world)) takeUp(latestIn(world));
  else begin(world);
}

// In a class all of a browser's tabs share its letters. Says whether this tab had fallen behind.
function catchUp() {
  const further = letter && movedElsewhere(letter);
  if (further) takeUp(further);
  return Boolean(further);
}

function handOver({ target }) {
  const place = target.closest("[data-place]")?.dataset.place;
  if (!place || scene.kind !== "choosing" || catchUp()) return;
  const { places, contacts } = scene;
  const chosen = contacts.find((contact) => contact.join(",") === place);
  extend([chosen]);
  setScene("revealing", { places, contacts, chosen });
  playOn(pause(REVEAL_TIME));
}

function giveUp() {
  if (catchUp()) return;
  letter = { ...letter, isOver: true };
  keep(letter);
  playOn();
}

async function compare() {
  turn++;
  setScene("waiting");
  const comparison = await ask("comparison", { letters: screen.WORLDS.map(finishedIn).map(forServer) });
  if (comparison) setScene("comparing", { comparison });
}

function moveOn() {
  const world = ORDER_OF_PLAY[0];
  if (scene.kind === "comparing") return latestIn(world).isOver ? begin(world) : goTo(world);
  if (unfinishedWorld()) return goTo(unfinishedWorld());
  return compare();
}

// In a class, seats take turns at beginning in each world, so that all three fill even if time is short.
export function seated(seat, lettersLeft) {
  [firstWorld, countsForClass] = [screen.WORLDS[seat % screen.WORLDS.length], lettersLeft > 0];
  const isUntouched = letter && !hasPlayed && sent().every(({ path }) => !path.length);
  if (isUntouched && letter.world !== firstWorld) goTo(firstWorld);
}

// Shows the game inside `holder`, where it left off.
export function showIn(holder) {
  if (element.parentElement !== holder) holder.append(element);
  const kept = sent().at(-1);
  if (!kept) begin(firstWorld);
  else if (kept.seed !== letter?.seed || kept.world !== letter.world || wordedIn !== languageCode()) takeUp(kept);
  else draw();
}

function onPress(action, act) {
  onAction(action, (button) => {
    [hasPlayed, wantsFocus] = [true, button.matches(":focus-visible")];
    act(button);
  });
}

export function start() {
  onPress("letter-world", ({ dataset: { world } }) => {
    if (world !== letter.world || scene.kind === "comparing") goTo(world);
  });
  onPress("letter-send-off", () => catchUp() || playOn(walk(sight.walk)));
  onPress("letter-give-up", giveUp);
  onPress("letter-again", () => begin(letter.world));
  onPress("letter-next", moveOn);
  screen.board.addEventListener("click", handOver);
  document.addEventListener("visibilitychange", () => document.hidden || catchUp());
  screen.start(draw);
}
