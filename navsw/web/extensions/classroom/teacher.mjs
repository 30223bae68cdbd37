// The projector in a class: it leads the phones, counts the votes, and shows the letters as they travel.
import { posting } from "../../../../assets/api.mjs";
import { all, make, setChildren, setHidden, setText } from "../../../../assets/dom.mjs";
import { saveReply } from "../../../../assets/downloads.mjs";
import { emit } from "../../../../assets/events.mjs";
import { gettext, ngettext, phrase } from "../../../../assets/language.mjs";
import { showLive } from "../../../../assets/layers.mjs";
import { isMoving, open, reply } from "../../../../assets/page.mjs";
import { call, isMalformed } from "../../views/letter/calls.mjs";
import { lettersPlot } from "../../views/letter/extension.mjs";
import { countedRounds, roundsTable, showVotes } from "./bars.mjs";
import { corner, place, prediction, tell, votingLesson } from "./place.mjs";
import { isShutOut, repeating } from "./polling.mjs";

const button = (words, action, more = {}) => make("button", { "data-action": `class-${action}`, ...more }, words);
const row = (...buttons) => make("div", { class: "toolbar" }, ...buttons);

export class Teacher {
  // A teacher who `resumes` a class goes to where it is, and does not bring it to the step on show.
  constructor(code, key, leave, resumes) {
    Object.assign(this, { code, key, leave, resumes, room: undefined, isOffline: false, isStopped: false, polls: new Map() });
    this.status = make("span", { role: "status" });
    this.reveal = button(phrase("Reveal"), "reveal", { class: "primary" });
    this.again = button(phrase("Ask again"), "again");
    this.roundsSheet = make("div", { class: "sheet rounds" });
    this.rounds = make("details", { class: "menu" }, make("summary", {}, phrase("Compare rounds")), this.roundsSheet);
    this.elsewhere = make(
      "div",
      { id: "class-elsewhere", role: "alert" },
      phrase("Another window has taken the class to a different step."),
      row(button(phrase("Go to that step"), "go-to-class"), button(phrase("Bring the class here"), "lead-from-here")),
    );
    this.keeping = make("p", { class: "hint" });
    this.ending = row(phrase("This erases the votes and routes."), button(phrase("End and erase"), "end", { class: "primary" }));
    const sheet = make(
      "div",
      { class: "sheet" },
      row(button(phrase("Save votes"), "save", { "data-file": "votes" }), button(phrase("Save routes"), "save", { "data-file": "routes" })),
      this.keeping,
      row(button(phrase("End the class…"), "ask-end")),
      this.ending,
    );
    const menu = make("details", { class: "menu" }, make("summary", {}, phrase("Class {code}", { code })), sheet);
    menu.addEventListener("toggle", () => setHidden(this.ending, true));
    setHidden(this.ending, true);
    setChildren(corner, this.status, this.reveal, this.rounds, this.again, menu, this.elsewhere);
    this.polling = repeating(() => this.lead());
    this.arrived();
  }

  get credentials() {
    return { room: this.code, key: this.key };
  }

  // Only news is sent, so that a second tab left open does not pull the class back.
  async lead() {
    const [moved, polls, lesson] = [this.moved, [...this.polls.values()], votingLesson()];
    const isFirst = !this.room;
    try {
      const news = { place: moved, lang: reply().settings.lang, polls, lesson, figure: Boolean(lettersPlot()) };
      this.room = { ...(await call("lead", { ...this.credentials, ...news })), lesson };
      this.isOffline = false;
    } catch (error) {
      if (this.isStopped) return; // a late refusal must not end the class that this teacher has started since
      this.isOffline = true;
      if (!isMalformed(error) && !isShutOut(error)) return this.show();
      if (isShutOut(error)) return this.leave(error.words);
      tell(error.words);
    }
    if (this.isStopped) return;
    if (this.moved === moved) this.moved = undefined;
    for (const poll of polls) if (this.polls.get(poll.name) === poll) this.polls.delete(poll.name);
    if (isFirst && this.room) this.foundRoom();
    this.closeIfAnswered();
    this.show();
  }

  // Only now is it known where the class is, and which round of a question it has reached.
  foundRoom() {
    const shouldGo = this.resumes && this.room.place && this.room.place !== place();
    this.resumes = false;
    if (shouldGo) this.goToClass();
    else this.arrived();
  }

  goToClass() {
    open(this.room.place);
  }

  isAwayFromClass() {
    const isSettled = this.room?.place && !this.moved && !isMoving();
    return Boolean(isSettled && place() && place() !== this.room.place);
  }

  // The answering step closes a vote, unless nobody has voted: then the teacher is only passing through.
  closeIfAnswered() {
    const known = this.room?.polls[prediction()?.name];
    const isHere = prediction()?.isAnswered && !isMoving() && !this.isAwayFromClass();
    if (isHere && known?.voted && !this.poll().revealed) this.setPoll(0, true);
  }

  // That of the lesson on show, as it will be once the server has the news.
  poll() {
    const { name } = prediction() ?? {};
    const [known, sending] = [this.room?.polls[name], this.polls.get(name)];
    const isNews = sending && (!known || sending.round + sending.revealed / 2 > known.round + known.revealed / 2);
    return isNews ? sending : known;
  }

  setPoll(moreRounds, revealed) {
    const { name, question, options, answer } = prediction();
    this.polls.set(name, { name, question, options, answer, round: (this.poll()?.round ?? 1) + moreRounds, revealed });
    this.polling.soon();
    this.show();
  }

  arrived() {
    if (this.resumes) return this.show();
    this.moved = place() || this.moved;
    if (this.room && prediction()?.isAsked && !this.poll()?.revealed) this.setPoll(0, false);
    this.polling.soon();
    this.show();
  }

  // The clicker's first press reveals the votes. An impatient second must not turn the step before they show.
  pressed(press) {
    if (press.way !== "next" || !prediction()?.isAsked || this.isOffline || this.poll()?.tally) return;
    press.taken = true;
    if (this.room && !this.poll()?.revealed) this.setPoll(0, true);
  }

  async save(file) {
    try {
      await saveReply("api/letter/save", posting({ ...this.credentials, file }));
    } catch (error) {
      tell(error.words ?? gettext("The file could not be saved. Try again."));
    }
  }

  async end() {
    try {
      await call("end", this.credentials);
    } catch (error) {
      if (!(error.isOurs && error.status === 410)) return tell(error.words ?? gettext("The server is not answering, so the class goes on. Try again."));
    }
    if (!this.isStopped) this.leave("");
  }

  words(asked, poll) {
    if (this.isOffline) return gettext("Reconnecting…");
    if (!this.room) return gettext("Opening the class…");
    const { joined } = this.room;
    if (!asked?.isAsked) return ngettext("{n} has joined", "{n} have joined", joined);
    const voted = poll?.voted ?? (poll?.revealed ? this.room.polls[asked.name]?.voted : 0) ?? 0;
    return ngettext("{n} of {joined} has voted", "{n} of {joined} have voted", voted, { joined });
  }

  showRounds(rounds) {
    setHidden(this.rounds, rounds.length < 2);
    if (rounds.length < 2 || this.roundsShown === JSON.stringify(rounds)) return;
    this.roundsShown = JSON.stringify(rounds);
    setChildren(this.roundsSheet, roundsTable(prediction(), rounds));
  }

  show() {
    const [asked, poll] = [prediction(), this.poll()];
    setText(this.status, this.words(asked, poll));
    setHidden(this.reveal, !this.room || !asked?.isAsked || Boolean(poll?.revealed));
    setHidden(this.again, !(asked?.isAsked && poll?.tally && poll.round < this.room.mostRounds));
    const rounds = this.room?.lesson === votingLesson() ? this.room.rounds : [];
    showVotes(asked, poll?.tally ? rounds.at(-1) : undefined);
    emit("poll", { isRevealed: Boolean(poll?.tally), isClosed: true, chosen: 0 });
    this.showRounds(countedRounds(rounds));
    setHidden(this.elsewhere, !this.isAwayFromClass());
    showLive(lettersPlot() && this.room?.traces ? { [lettersPlot()]: this.room.traces } : {});
    if (!this.room) return;
    setText(this.keeping, gettext("The server erases them when you end the class, or {hours} hours after it began.", { hours: this.room.hours }));
    for (const count of all("[data-audience]")) setText(count, this.words());
  }

  stop() {
    this.isStopped = true;
    this.polling.stop();
    for (const count of all("[data-audience]")) setText(count, "");
  }
}
