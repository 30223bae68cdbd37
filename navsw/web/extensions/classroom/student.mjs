// A phone in a class: it follows the teacher, and sends votes and letters until the server has them.
import { make, setChildren, setHidden, setText } from "../../../../assets/dom.mjs";
import { emit } from "../../../../assets/events.mjs";
import { gettext, phrase } from "../../../../assets/language.mjs";
import { thisBrowser, thisTab } from "../../../../assets/memory.mjs";
import { change, expected, isMoving, open, reply } from "../../../../assets/page.mjs";
import { call, isMalformed } from "../../views/letter/calls.mjs";
import { askThrough, seated } from "../../views/letter/game.mjs";
import { forServer, sent } from "../../views/letter/letters.mjs";
import { matching, setTranslated, showVotes } from "./bars.mjs";
import { corner, place, prediction, votingLesson } from "./place.mjs";
import { isShutOut, newSecret, repeating } from "./polling.mjs";

const MOST_AT_ONCE = 9; // letters in one request, as the server takes
const WHILE_PLAYING = 1400; // each tap asks too, so a poll is seldom needed

function token() {
  if (!thisBrowser.get("student")) thisBrowser.set("student", newSecret());
  return thisBrowser.get("student");
}

export class Student {
  constructor(code, leave) {
    Object.assign(this, { code, leave, room: undefined, isOffline: false, ledTo: "", delivered: new Set() });
    this.isFollowing = thisTab.get("wandered from") !== code;
    this.status = make("span", { role: "status" });
    this.back = make("button", { class: "primary", "data-action": "class-return" }, phrase("Back to class"));
    setChildren(corner, this.status, this.back);
    this.polling = repeating(() => this.poll());
    askThrough((letter) => !this.isOffline && this.look(letter));
    this.show();
  }

  // By lesson, the votes that the server has not yet answered for. They outlast a reload.
  get unsent() {
    const kept = thisBrowser.get("votes");
    return kept?.room === this.code ? kept.votes : {};
  }

  set unsent(votes) {
    thisBrowser.set("votes", { room: this.code, votes });
  }

  // The game's question goes with the next request. The answer is missing if the room could not be reached.
  look(letter) {
    this.looking?.answer();
    return new Promise((answer) => {
      this.looking = { letter, answer };
      this.polling.soon();
    });
  }

  async poll() {
    const { looking, room: before } = this;
    this.looking = undefined;
    await this.attend(looking?.letter);
    looking?.answer(this.room !== before && this.room.sight);
    return looking && WHILE_PLAYING;
  }

  async attend(look) {
    // A vote on a lesson that the teacher has not yet reached waits for them.
    const votes = Object.values(this.unsent).filter(({ poll }) => this.room?.polls[poll]);
    const begun = sent().filter(({ path }) => path.length);
    const isNew = (letter) => !this.delivered.has(JSON.stringify(letter));
    const letters = begun.map(forServer).filter(isNew).slice(0, MOST_AT_ONCE);
    const [before, lesson] = [this.room, votingLesson()];
    try {
      this.room = { ...(await call("attend", { room: this.code, student: token(), votes, letters, look, lesson })), lesson };
      this.isOffline = false;
    } catch (error) {
      this.isOffline = true;
      if (!isMalformed(error) && !isShutOut(error)) return this.show();
      if (isShutOut(error) && !before) return this.leave(error.words, { mayRetype: error.status !== 403 });
      if (isShutOut(error)) return this.leave(error.status === 410 ? gettext("The class has ended.") : error.words);
    }
    // What was refused as malformed would be refused again.
    for (const letter of letters) this.delivered.add(JSON.stringify(letter));
    const isAnswered = (vote) => votes.some(({ poll, at }) => poll === vote.poll && at === vote.at);
    if (votes.length) this.unsent = Object.fromEntries(Object.entries(this.unsent).filter(([, vote]) => !isAnswered(vote)));
    if (!this.room) return;
    seated(this.room.seat, this.room.lettersLeft);
    // A student who went ahead follows again once the teacher has caught up.
    if (!isMoving() && this.room.place === place()) this.setFollowing(true);
    if (this.isFollowing && this.room.place !== before?.place) this.follow();
    if (this.room.lang !== before?.lang) this.takeLanguage(before?.lang ?? "");
    // A new round may ask other words, if the teacher has edited the lesson.
    if (before?.polls[lesson] && before.polls[lesson].round !== this.room.polls[lesson]?.round && !isMoving()) change();
    if (!before && Object.keys(this.unsent).length) this.polling.soon();
    this.show();
  }

  // A phone has the teacher's language, unless its student has asked for another.
  takeLanguage(earlier) {
    const own = expected().lang;
    if (own !== this.room.lang && ["", earlier].includes(own)) change({ lang: this.room.lang });
  }

  hasOtherLanguage() {
    return Boolean(this.room) && reply().settings.lang !== this.room.lang;
  }

  // The latest round of the question on show, once the room has told its words.
  round() {
    return this.room?.lesson === votingLesson() ? this.room.rounds[0] : undefined;
  }

  choiceIn(lesson) {
    if (this.unsent[lesson]) return this.unsent[lesson].choice;
    const yours = this.room?.polls[lesson]?.yours ?? 0;
    const round = lesson === votingLesson() && this.round();
    return yours && round ? 1 + matching(round.options, yours - 1, prediction().options) : yours;
  }

  // By lesson, the round that was open when this browser showed the answer. It cannot vote in that one any more.
  get answersSeen() {
    const kept = thisBrowser.get("answers seen");
    return kept?.room === this.code ? kept.rounds : {};
  }

  hasSeenAnswer(asked, poll) {
    return this.answersSeen[asked?.name] >= (poll?.round ?? 1);
  }

  noteAnswerSeen(asked, poll) {
    if (!this.room || this.hasSeenAnswer(asked, poll)) return;
    thisBrowser.set("answers seen", { room: this.code, rounds: { ...this.answersSeen, [asked.name]: poll?.round ?? 1 } });
  }

  follow() {
    this.setFollowing(true);
    this.ledTo = this.room.place;
    if (!this.ledTo || (this.ledTo === place() && !isMoving())) return;
    const guess = this.choiceIn(new URLSearchParams(this.ledTo).get("lesson"));
    open(this.ledTo + (guess ? `&guess=${guess}` : ""));
  }

  setFollowing(isFollowing) {
    this.isFollowing = isFollowing;
    thisTab.set("wandered from", isFollowing ? undefined : this.code);
  }

  arrived() {
    if (this.room?.place) this.setFollowing([this.ledTo, this.room.place].includes(place()));
    if (this.isFollowing && this.room && place() !== this.room.place) this.follow();
    if (votingLesson()) this.polling.soon(); // for the words of its round
    this.show();
  }

  vote(choice, typed) {
    const { name, options } = prediction();
    const at = Math.max(Date.now(), (thisBrowser.get("voted at") ?? 0) + 1); // a phone's clock can be set back
    thisBrowser.set("voted at", at);
    const round = this.room?.polls[name]?.round ?? 1;
    const option = this.hasOtherLanguage() ? undefined : options[choice - 1];
    this.unsent = { ...this.unsent, [name]: { poll: name, round, choice, option, typed, at } };
    this.polling.soon();
    this.show();
  }

  words(asked, poll) {
    if (this.isOffline) return gettext("Reconnecting…");
    if (!this.room) return gettext("Joining…");
    if (!asked?.isAsked || !poll) return gettext("In class");
    if (this.unsent[asked.name]) return gettext("Sending…");
    if (poll.yours) return gettext("Vote counted");
    if (poll.revealed) return gettext("Voting closed");
    return this.hasSeenAnswer(asked, poll) ? gettext("You saw the answer") : gettext("Vote now");
  }

  show() {
    setTranslated(this.hasOtherLanguage());
    const asked = prediction();
    const poll = asked && this.room?.polls[asked.name];
    const hasWandered = Boolean(this.room?.place) && !this.isFollowing && place() !== this.room.place;
    setText(this.status, this.words(asked, poll));
    setHidden(this.status, hasWandered);
    setHidden(this.back, !hasWandered);
    // The teacher's own answering step does not count, since they may be passing through before they ask.
    if (asked?.isAnswered && asked.answer && hasWandered && !isMoving() && this.ledTo !== place()) this.noteAnswerSeen(asked, poll);
    showVotes(asked, this.round(), { isClosed: poll?.revealed || this.hasSeenAnswer(asked, poll), yours: poll?.yours });
    // The page shows the vote that counts: not one that came too late, nor one from an earlier round.
    if (asked?.isOwn) return emit("poll", { isRevealed: poll?.revealed, isClosed: poll?.revealed, chosen: this.choiceIn(asked.name) });
    const choice = poll && String(this.choiceIn(asked.name));
    if (choice && !isMoving() && expected().guess !== choice) change({ guess: choice });
  }

  stop() {
    this.polling.stop();
    this.looking?.answer();
    askThrough();
    setTranslated(false);
  }
}
