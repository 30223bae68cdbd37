// The letters that this browser has sent, by itself or in one class. Each is { world, seed, path, isOver }.
import { thisBrowser, thisTab } from "../../../../assets/memory.mjs";

const MOST_KEPT = 30; // as the server draws
let room = "";

// A class's letters outlast the tab, so that none is lost before the server has it.
const memory = () => (room ? thisBrowser : thisTab);

export function sendIn(code) {
  room = code;
}

// The class's letters become this tab's own, so that the one in hand can still be delivered.
export function leaveClass() {
  const letters = sent();
  room = "";
  if (letters.length) thisTab.set("letters", { room, letters });
}

export const isInClass = () => room !== "";

export function sent() {
  const kept = memory().get("letters");
  return kept?.room === room ? kept.letters : [];
}

// The letter in hand in a world, or else the last one that was finished there.
export const latestIn = (world) => sent().filter((letter) => letter.world === world).at(-1);
export const finishedIn = (world) => sent().filter((letter) => letter.world === world && letter.isOver).at(-1);

// The same letter as it is kept, if another tab has taken it further or finished it.
export function movedElsewhere(letter) {
  const kept = sent().find(({ world, seed }) => world === letter.world && seed === letter.seed);
  const isFurther = kept && !letter.isOver && (kept.isOver || kept.path.length > letter.path.length);
  return isFurther ? kept : undefined;
}

// It goes last in the list, which is the letter that a reload shows.
export function keep(letter) {
  const isReplaced = (other) => other.world === letter.world && (other.seed === letter.seed || !other.path.length);
  const letters = [...sent().filter((other) => !isReplaced(other)), letter];
  if (letters.length > MOST_KEPT) {
    // The oldest goes, unless it is all that its world has to show.
    const isOutdated = (other, n) => letters.slice(n + 1).some((later) => later.world === other.world && later.isOver);
    letters.splice(Math.max(letters.findIndex(isOutdated), 0), 1);
  }
  memory().set("letters", { room, letters });
}

export const forServer = ({ world, seed, path, isOver }) => ({ world, seed, path, isOver });
