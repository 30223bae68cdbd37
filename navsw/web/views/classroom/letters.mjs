// The letters that this browser has sent, by itself or in one class. Each is { world, seed, path, isOver }.
import { thisBrowser, thisTab } from "../../../../assets/memory.mjs";

const MOST_KEPT = 30; // as the server draws
let room = "";

// A class's letters outlast the tab, so that none is lost before the server has it.
const memory = () => (room ? thisBrowser : thisTab);

export function sendIn(code) {
  room = code;
}

export const isInClass = () => room !== "";

export function sent() {
  const kept = memory().get("letters");
  return kept?.room === room ? kept.letters : [];
}

export function keep(letter) {
  const others = sent().filter(({ world, seed }) => world !== letter.world || seed !== letter.seed);
  memory().set("letters", { room, letters: [...others.filter(({ path }) => path.length), letter].slice(-MOST_KEPT) });
}

export const forServer = ({ world, seed, path }) => ({ world, seed, path });
