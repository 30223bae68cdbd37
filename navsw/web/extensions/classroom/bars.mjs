// How a room voted, drawn into a lesson's own words: on its options, and beside its outcome.
//
// A round is { number, question, options, answer, tally }, in the words that were asked. The lesson on show may have
// been edited since, so votes are matched to its options by their text.
import { all, make, setAttribute, setChildren, setText } from "../../../../assets/dom.mjs";
import { emit } from "../../../../assets/events.mjs";
import { gettext } from "../../../../assets/language.mjs";

const sum = (tally) => tally?.reduce((total, votes) => total + votes, 0);

// On a phone in another language than the teacher's, the options can only be matched by their places.
let isTranslated = false;
export function setTranslated(is) {
  isTranslated = is;
}

// The place in `to` of the option that is at `index` in `from`, or −1.
export const matching = (from, index, to) => (isTranslated || from[index] === to[index] ? index : to.indexOf(from[index]));

// A round has plain words. Where they are those of the question on show, they are set as the lesson sets them.
function typeset(tag, attributes, words, asked) {
  const element = make(tag, attributes, words);
  const markup = words === asked.question ? asked.markup.question : asked.markup.options[asked.options.indexOf(words)];
  if (markup) element.innerHTML = markup; // escaped by the server
  return element;
}

function fill(element, votes, total) {
  setAttribute(element, "style", votes === undefined ? null : `--share: ${total ? (100 * votes) / total : 0}%`);
  const count = element.querySelector(".votes") ?? element.appendChild(make("b", { class: "votes" }));
  setText(count, votes === undefined ? "" : String(votes));
}

function tallyRows(asked, round, yours) {
  const { question, options } = isTranslated && asked.options.length === round.options.length ? asked : round;
  const { answer, tally } = round;
  const row = (option, n) => {
    const isRight = n + 1 === answer;
    const words = typeset("span", {}, option, asked);
    if (isRight) words.prepend("✓ ");
    if (n + 1 === yours) words.append(" ", gettext("(your vote)"));
    const line = make("span", isRight ? { class: "right" } : {}, words);
    fill(line, tally[n], sum(tally));
    return line;
  };
  return [...(asked.isOwn ? [] : [typeset("i", {}, question, asked)]), ...options.map(row)];
}

// A step's own options have their bars on their buttons. Its numbers are counted beside its verdict.
function showOutcome(asked, round, yours) {
  const outcome = document.querySelector(asked?.isOwn ? "#lesson-verdict" : "#lesson-words .outcome");
  if (!outcome || !asked || (asked.isOwn && !asked.accepts)) return;
  const list = outcome.querySelector(".tally") ?? outcome.appendChild(make("span", { class: "tally" }));
  const shown = sum(round?.tally) ? JSON.stringify([round.number, round.tally, yours, asked.question]) : null;
  if (outcome.getAttribute("data-tally") === shown) return;
  setAttribute(outcome, "data-tally", shown);
  setChildren(list, ...(shown ? tallyRows(asked, round, yours) : []));
  emit("reworded");
}

// `asked` is the lesson's prediction, and `round` the room's latest, whose tally is missing until it is revealed.
// `isClosed` says that a press would no longer count, and `yours` is the student's own choice in that round.
export function showVotes(asked, round, { isClosed = false, yours = 0 } = {}) {
  all("#lesson-words .vote button").forEach((button, n) => {
    fill(button, round?.tally?.[matching(asked.options, n, round.options)], sum(round?.tally));
    setAttribute(button, "disabled", isClosed ? "" : null);
  });
  showOutcome(asked, round, yours);
}

// The rounds that have been revealed and had votes, which are worth setting side by side.
export const countedRounds = (rounds) => rounds.filter(({ tally }) => sum(tally));

// A row for each option that any round offered, and a column for each round.
export function roundsTable(asked, rounds) {
  const options = [...new Set([...rounds].reverse().flatMap((round) => round.options))];
  function cell({ options: offered, tally }, option) {
    const share = make("td", { class: "number" });
    if (offered.includes(option)) fill(share, tally[offered.indexOf(option)], sum(tally));
    else share.append(gettext("not offered"));
    return share;
  }
  const heads = rounds.map(({ number }) => make("th", { scope: "col", class: "number" }, gettext("Round {number}", { number })));
  const row = (option) => make("tr", {}, typeset("th", { scope: "row" }, option, asked), ...rounds.map((round) => cell(round, option)));
  const head = make("thead", {}, make("tr", {}, typeset("th", { scope: "col" }, rounds.at(-1).question, asked), ...heads));
  return make("table", {}, head, make("tbody", {}, ...options.map(row)));
}
