// A step's own question: takes the answer, and says whether it is right. In a class that waits for the teacher.
//
// It emits "answered" with { choice, typed }. A number counts as one of three choices: too low, near enough, too high.
// A class emits "poll" with { isRevealed, isClosed, chosen }, and with nothing when it ends.
import { all, byId, setAttribute, setChildren, setText } from "../../../../assets/dom.mjs";
import { emit, on, onAction } from "../../../../assets/events.mjs";
import { gettext } from "../../../../assets/language.mjs";
import { thisTab } from "../../../../assets/memory.mjs";
import { reply } from "../../../../assets/page.mjs";

const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
let poll;

const question = () => (reply().data.prediction?.isOwn ? reply().data.prediction : undefined);

// An answer belongs to one variant of a question, and is forgotten if the teacher changes what is right.
const memoryKey = ({ name, answer, options }) => `answer ${name} ${answer} ${options}`;
const given = () => thisTab.get(memoryKey(question())) ?? { text: "", choice: 0 };
const remember = (answer) => thisTab.set(memoryKey(question()), answer);

// Reads 1.5, 1,5, 2e6, 2 × 10^6, 2 × 10⁶ and 1,000,000. The comma of 1,000 could mean either, so that is NaN.
export function readNumber(text) {
  const lowered = (digits) => `^${[...digits].map((digit) => "0123456789-"[RAISED.indexOf(digit)]).join("")}`;
  let plain = text.replace(/[\s_]/g, "").replaceAll("−", "-").replace(/[⁰¹²³⁴-⁹⁻]+/, lowered);
  if (/^-?[1-9]\d{0,2},\d{3}$/.test(plain)) return NaN;
  if (/^-?\d{1,3}(,\d{3}){2,}$/.test(plain)) plain = plain.replaceAll(",", "");
  plain = plain.replace(",", ".").replace(/^10\^/, "1e").replace(/[×x*·]10\^/, "e");
  const [, top, bottom = 1] = plain.match(/^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)(?:\/(\d+))?$/i) ?? [];
  return Math.abs(top / bottom) < 1e300 ? top / bottom : NaN;
}

function numberVerdict({ choice, isUnreadable }) {
  if (isUnreadable) return gettext("That is not a number that can be read in only one way. Write it as 1.5, 1500 or 2e6.");
  if (!choice || (poll && !poll.isRevealed)) return "";
  if (choice === 2) return gettext("Right: that is close enough to the computed answer.");
  return poll ? gettext("That is not close enough.") : gettext("That is not close enough. Try again.");
}

function optionVerdict(asked, choice) {
  if (!asked.answer) return "";
  if (poll) return poll.isRevealed ? gettext("The right answer has a ✓.") : "";
  if (!choice) return "";
  return choice === asked.answer ? gettext("Right.") : gettext("Not that one. Try again.");
}

function showOptions(asked, choice) {
  for (const button of all("#lesson-words [data-choice]")) {
    const number = Number(button.dataset.choice);
    const isKnown = poll ? poll.isRevealed : choice === number;
    setAttribute(button, "aria-pressed", number === choice);
    setAttribute(button, "data-right", isKnown && number === asked.answer ? "" : null);
  }
  return optionVerdict(asked, choice);
}

function showNumber(answer) {
  const box = byId("lesson-answer");
  if (box.value !== answer.text) box.value = answer.text;
  setText(box.nextElementSibling, poll ? gettext("Send") : gettext("Check"));
  for (const part of [box, box.nextElementSibling]) setAttribute(part, "disabled", poll?.isClosed ? "" : null);
  setAttribute(box, "aria-invalid", answer.isUnreadable ? "true" : null);
  return numberVerdict(answer);
}

function show() {
  const [asked, verdict] = [question(), byId("lesson-verdict")];
  if (!asked || !verdict || Boolean(asked.accepts) !== Boolean(byId("lesson-answer"))) return; // its words are not yet written
  const answer = { ...given(), ...(poll && { choice: poll.chosen }) };
  const words = asked.accepts ? showNumber(answer) : showOptions(asked, answer.choice);
  if (verdict.firstChild.textContent === words) return;
  setChildren(verdict.firstChild, words);
  setAttribute(verdict, "data-said", words ? "" : null);
  emit("reworded");
}

function give(answer) {
  remember(answer);
  if (answer.choice) emit("answered", answer);
  show();
  byId("lesson-verdict").scrollIntoView({ block: "nearest" });
}

function checkNumber() {
  const [text, [low, high]] = [byId("lesson-answer").value, question().accepts];
  const typed = readNumber(text);
  if (Number.isNaN(typed)) return give({ text, choice: 0, isUnreadable: true });
  const slack = 1e-9 * Math.abs(typed); // an answer at the very edge of the tolerance is right
  const isTooLow = typed + slack < low;
  const isTooHigh = typed - slack > high;
  give({ text, typed, choice: 2 - isTooLow + isTooHigh });
}

export function start() {
  onAction("choose-option", ({ dataset }) => give({ text: "", choice: Number(dataset.choice) }));
  onAction("check-answer", checkNumber);
  byId("lesson-words").addEventListener("keydown", ({ key, target }) => key === "Enter" && target.id === "lesson-answer" && checkNumber());
  // What is being typed outlasts a move of the slider, which writes the step's words anew.
  byId("lesson-words").addEventListener("input", ({ target }) => {
    remember({ text: target.value, choice: 0 });
    show();
  });
  on("poll", (news) => {
    poll = news;
    show();
  });
  on("written", show);
  show();
}
