// What the letter game shows. game.mjs decides the scene, which is of one of these kinds:
//   waiting    the server has not yet said what comes next
//   choosing   the player picks one of the holder's `contacts`, or sends off a letter that `isStalled` at its start
//   revealing  the `chosen` contact, and the distances that were hidden
//   walking    the letter moves by itself
//   ended      the letter's `ending`
//   comparing  the `comparison` of the three worlds
// All but the last two have the `places` that have held the letter so far, once the start is known.
import { all, make, setAttribute, setChildren, setHidden, setText } from "../../../../assets/dom.mjs";
import { gettext, keepTranslated, ngettext, phrase } from "../../../../assets/language.mjs";
import { distance, drawMap, drawRoutes } from "./board.mjs";

export const WORLDS = ["A", "B", "C"];
const ARROWS = { ArrowRight: [1, 0], ArrowLeft: [-1, 0], ArrowDown: [0, 1], ArrowUp: [0, -1] };

const button = (words, action, more = {}) => make("button", { "data-action": action, ...more }, words);
const worlds = WORLDS.map((world) => button(phrase("World {world}", { world }), "letter-world", { "data-world": world }));
const giveUp = button(phrase("Give up"), "letter-give-up");
const sendOff = button(phrase("Send it off"), "letter-send-off", { class: "primary send-off" });
const next = button("", "letter-next", { class: "primary" });
const again = button(phrase("Try this world again"), "letter-again");
const tools = make("div", { class: "toolbar tools" }, make("div", { class: "switch" }, ...worlds), giveUp);
const actions = make("div", { class: "toolbar actions" }, next, again);
const status = make("p", { class: "status", role: "status" });
const words = make("div", { class: "words", "aria-live": "polite" });
const comparison = make("div", { class: "comparison" });
export const board = make("div", { class: "board", role: "group", "data-takes-arrows": "" });
const table = make("div", { class: "table" }, board);
export const element = make("div", { id: "letter-game" }, tools, status, comparison, actions, words, table);

const sites = (count) => ngettext("{n} site", "{n} sites", count);

function statusWords({ kind, places, handOvers, ending, trouble }) {
  if (trouble) return trouble;
  if (kind === "ended") return ending.verdict;
  if (kind === "comparing") return gettext("Your three letters, side by side");
  if (!places) return gettext("Finding the letter…");
  const left = handOvers - places.length + 1;
  return ngettext("{sites} away, {n} hand-over left", "{sites} away, {n} hand-overs left", left, { sites: sites(distance(places.at(-1))) });
}

function judgement({ contacts, chosen }) {
  const [away, nearest] = [distance(chosen), Math.min(...contacts.map(distance))];
  if (away === 0) return gettext("That is the target!");
  if (away === nearest) return gettext("Well chosen. At {sites} from the target, no contact was nearer.", { sites: sites(away) });
  if (nearest === 0) return gettext("The target itself was one of the contacts.");
  return gettext("That contact is {sites} from the target. The nearest was {nearest} away.", { sites: sites(away), nearest });
}

function advice(scene) {
  if (scene.kind === "revealing") return judgement(scene);
  if (scene.kind === "walking") return gettext("No contact is much nearer the target, so the letter walks on by itself.");
  if (scene.kind !== "choosing") return "";
  if (scene.isStalled) return gettext("No contact is much nearer the target, ★. Send the letter off, and it walks until one is.");
  if (scene.places.length === 1 && !scene.countsForClass) return gettext("The class has all your letters. This one is just for you.");
  return gettext("Choose the contact that looks nearest the target, ★. All in the grey diamond are nearer than the letter, {sign}.", { sign: "✉\ufe0e" });
}

function showButtons({ kind, world, places, outcomes, nextWords }) {
  const isFinished = kind === "ended" || kind === "comparing";
  for (const each of worlds) {
    setAttribute(each, "aria-pressed", kind !== "comparing" && each.dataset.world === world);
    setAttribute(each, "data-outcome", outcomes[each.dataset.world] ?? null);
  }
  giveUp.disabled = !(kind === "choosing" && places.length > 1);
  setHidden(giveUp, isFinished);
  setHidden(actions, !isFinished);
  setHidden(again, kind !== "ended");
  setText(next, nextWords);
}

function showComparison({ words: markup, routes, side }) {
  comparison.innerHTML = markup; // escaped by the server
  for (const map of all("[data-map]", comparison)) drawRoutes(map, { yours: routes[map.dataset.map], side });
}

function showBoard(scene) {
  const size = Math.min(table.clientWidth, table.clientHeight);
  board.style.width = board.style.height = `${size}px`;
  if (scene.kind === "ended") drawRoutes(board, scene.ending);
  else if (scene.places) drawMap(board, scene);
  else setChildren(board);
  if (scene.isStalled) board.append(sendOff);
}

export function show(scene) {
  if (!element.offsetParent) return;
  setAttribute(element, "data-world", scene.world);
  setAttribute(element, "data-scene", scene.kind);
  setAttribute(status, "aria-live", scene.kind === "walking" ? "off" : "polite");
  setText(status, statusWords(scene));
  showButtons(scene);
  if (scene.kind === "ended") words.innerHTML = scene.ending.words; // escaped by the server
  else setText(words, advice(scene));
  if (scene.kind === "comparing") showComparison(scene.comparison);
  else showBoard(scene);
}

// For whoever plays by keyboard, since each scene replaces the buttons. Says whether there was one to focus.
export function focusFirstButton() {
  const first = [sendOff, ...all("button", board), next].find((each) => each.offsetParent && !each.disabled);
  first?.focus({ preventScroll: true });
  return Boolean(first);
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

// `redraw` is called when the game's room changes.
export function start(redraw) {
  keepTranslated(() => setAttribute(board, "aria-label", gettext("The holder’s contacts")));
  board.addEventListener("keydown", steer);
  const observer = new ResizeObserver(() => requestAnimationFrame(redraw));
  for (const part of [table, comparison]) observer.observe(part);
}
