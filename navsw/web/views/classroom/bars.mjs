// How a room voted, drawn into a lesson's own words: on its options, and beside its outcome.
import { all, make, setAttribute, setChildren, setText } from "../../../../assets/dom.mjs";

function fill(element, votes, total) {
  setAttribute(element, "style", votes === undefined ? null : `--share: ${total ? (100 * votes) / total : 0}%`);
  const count = element.querySelector(".votes") ?? element.appendChild(make("b", { class: "votes" }));
  setText(count, votes === undefined ? "" : String(votes));
}

// `tally` is missing until the votes are revealed. `isClosed` says that a press would no longer count.
export function showVotes(asked, tally, isClosed) {
  const total = tally?.reduce((sum, votes) => sum + votes, 0);
  all("#lesson-words .vote button").forEach((button, n) => {
    fill(button, tally?.[n], total);
    setAttribute(button, "disabled", isClosed ? "" : null);
  });
  const outcome = document.querySelector("#lesson-words .outcome");
  if (!outcome) return;
  const list = outcome.querySelector(".tally") ?? outcome.appendChild(make("span", { class: "tally" }));
  const shown = total ? JSON.stringify(tally) : null;
  if (outcome.getAttribute("data-tally") === shown) return;
  setAttribute(outcome, "data-tally", shown);
  const row = (option, n) => {
    const isRight = n + 1 === asked.answer;
    const line = make("span", isRight ? { class: "right" } : {}, make("span", {}, `${isRight ? "✓ " : ""}${option}`));
    fill(line, tally[n], total);
    return line;
  };
  setChildren(list, ...(total ? asked.options.map(row) : []));
}
