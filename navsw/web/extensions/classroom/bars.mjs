// How a room voted, drawn into a lesson's own words: on its options, and beside its outcome.
//
// A round is { number, question, options, answer, tally }, in the words that were asked. The lesson on show may have
// been edited since, so votes are matched to its options by their text.
import { all, make, setAttribute, setChildren, setText } from "../../../../assets/dom.mjs";
import { emit } from "../../../../assets/events.mjs";

const sum = (tally) => tally?.reduce((total, votes) => total + votes, 0);

// The place in `to` of the option that is at `index` in `from`, or −1.
export const matching = (from, index, to) => (from[index] === to[index] ? index : to.indexOf(from[index]));

function fill(element, votes, total) {
  setAttribute(element, "style", votes === undefined ? null : `--share: ${total ? (100 * votes) / total : 0}%`);
  const count = element.querySelector(".votes") ?? element.appendChild(make("b", { class: "votes" }));
  setText(count, votes === undefined ? "" : String(votes));
}

function tallyRows({ question, options, answer, tally }, yours) {
  const row = (option, n) => {
    const isRight = n + 1 === answer;
    const words = `${isRight ? "✓ " : ""}${option}${n + 1 === yours ? " (your vote)" : ""}`;
    const line = make("span", isRight ? { class: "right" } : {}, make("span", {}, words));
    fill(line, tally[n], sum(tally));
    return line;
  };
  return [make("i", {}, question), ...options.map(row)];
}

function showOutcome(round, yours) {
  const outcome = document.querySelector("#lesson-words .outcome");
  if (!outcome) return;
  const list = outcome.querySelector(".tally") ?? outcome.appendChild(make("span", { class: "tally" }));
  const shown = sum(round?.tally) ? JSON.stringify([round.number, round.tally, yours]) : null;
  if (outcome.getAttribute("data-tally") === shown) return;
  setAttribute(outcome, "data-tally", shown);
  setChildren(list, ...(shown ? tallyRows(round, yours) : []));
  emit("reworded");
}

// `asked` is the lesson's prediction, and `round` the room's latest, whose tally is missing until it is revealed.
// `isClosed` says that a press would no longer count, and `yours` is the student's own choice in that round.
export function showVotes(asked, round, { isClosed = false, yours = 0 } = {}) {
  all("#lesson-words .vote button").forEach((button, n) => {
    fill(button, round?.tally?.[matching(asked.options, n, round.options)], sum(round?.tally));
    setAttribute(button, "disabled", isClosed ? "" : null);
  });
  showOutcome(round, yours);
}

// The rounds that have been revealed and had votes, which are worth setting side by side.
export const countedRounds = (rounds) => rounds.filter(({ tally }) => sum(tally));

// A row for each option that any round offered, and a column for each round.
export function roundsTable(rounds) {
  const options = [...new Set([...rounds].reverse().flatMap((round) => round.options))];
  function cell({ options: offered, tally }, option) {
    const share = make("td", { class: "number" });
    if (offered.includes(option)) fill(share, tally[offered.indexOf(option)], sum(tally));
    else share.append("not offered");
    return share;
  }
  const heads = rounds.map(({ number }) => make("th", { scope: "col", class: "number" }, `Round ${number}`));
  const row = (option) => make("tr", {}, make("th", { scope: "row" }, option), ...rounds.map((round) => cell(round, option)));
  const head = make("thead", {}, make("tr", {}, make("th", { scope: "col" }, rounds.at(-1).question), ...heads));
  return make("table", {}, head, make("tbody", {}, ...options.map(row)));
}
