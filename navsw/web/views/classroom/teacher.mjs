// The projector in a class: it leads the phones, counts the votes, and shows the letters as they travel.
import { posting } from "../../../../assets/api.mjs";
import { all, make, setChildren, setHidden, setText } from "../../../../assets/dom.mjs";
import { saveReply } from "../../../../assets/downloads.mjs";
import { showLive } from "../../../../assets/layers.mjs";
import { showVotes } from "./bars.mjs";
import { call, isMalformed, isShutOut, repeating } from "./calls.mjs";
import { corner, lettersPlot, place, prediction, tell } from "./place.mjs";

const button = (words, action, more = {}) => make("button", { "data-action": `class-${action}`, ...more }, words);
const row = (...buttons) => make("div", { class: "toolbar" }, ...buttons);

export class Teacher {
  constructor(code, key, leave) {
    Object.assign(this, { code, key, leave, room: undefined, isOffline: false, polls: new Map() });
    this.status = make("span", { role: "status" });
    this.reveal = button("Reveal", "reveal", { class: "primary" });
    this.again = button("Ask again", "again");
    this.keeping = make("p", { class: "hint" });
    this.ending = row("This erases the votes and routes.", button("End and erase", "end", { class: "primary" }));
    const sheet = make(
      "div",
      { class: "sheet" },
      row(button("Save votes", "save", { "data-file": "votes" }), button("Save routes", "save", { "data-file": "routes" })),
      this.keeping,
      row(button("End the class…", "ask-end")),
      this.ending,
    );
    const menu = make("details", { class: "menu" }, make("summary", {}, `Class ${code}`), sheet);
    menu.addEventListener("toggle", () => setHidden(this.ending, true));
    setHidden(this.ending, true);
    setChildren(corner, this.status, this.reveal, this.again, menu);
    this.polling = repeating(() => this.lead());
    this.arrived();
  }

  get credentials() {
    return { room: this.code, key: this.key };
  }

  // Only news is sent, so that a second tab left open does not pull the class back.
  async lead() {
    const [moved, polls] = [this.moved, [...this.polls.values()]];
    try {
      this.room = await call("lead", { ...this.credentials, place: moved, polls, figure: Boolean(lettersPlot()) });
      this.isOffline = false;
    } catch (error) {
      this.isOffline = true;
      if (!isMalformed(error) && !isShutOut(error)) return this.show();
      if (isShutOut(error)) return this.leave(error.words);
      tell(error.words);
    }
    if (this.moved === moved) this.moved = undefined;
    for (const poll of polls) if (this.polls.get(poll.name) === poll) this.polls.delete(poll.name);
    // After a reload the round is known only now.
    if (prediction()?.isAnswered && this.poll() && !this.poll().revealed) this.setPoll(0, true);
    this.show();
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
    this.moved = place() || this.moved;
    const asked = prediction();
    if (asked && !this.poll()?.revealed) this.setPoll(0, asked.isAnswered);
    this.polling.soon();
    this.show();
  }

  // The clicker's first press reveals the votes. An impatient second must not turn the step before they show.
  pressed(press) {
    if (press.way !== "next" || !prediction()?.isAsked || this.isOffline || this.poll()?.tally) return;
    press.taken = true;
    if (!this.poll()?.revealed) this.setPoll(0, true);
  }

  async save(file) {
    try {
      await saveReply("api/letter/save", posting({ ...this.credentials, file }));
    } catch (error) {
      tell(error.words ?? "The file could not be saved. Try again.");
    }
  }

  async end() {
    try {
      await call("end", this.credentials);
    } catch (error) {
      if (error.status !== 410) return tell(error.words ?? "The server is not answering, so the class goes on. Try again.");
    }
    this.leave("");
  }

  words(asked, poll) {
    if (this.isOffline) return "Reconnecting…";
    if (!this.room) return "Opening the class…";
    const { joined } = this.room;
    if (!asked?.isAsked) return `${joined} ${joined === 1 ? "has" : "have"} joined`;
    const voted = poll?.voted ?? (poll?.revealed ? this.room.polls[asked.name]?.voted : 0) ?? 0;
    return `${voted} of ${joined} ${voted === 1 ? "has" : "have"} voted`;
  }

  show() {
    const [asked, poll] = [prediction(), this.poll()];
    setText(this.status, this.words(asked, poll));
    setHidden(this.reveal, !asked?.isAsked || Boolean(poll?.revealed));
    setHidden(this.again, !(asked?.isAsked && poll?.tally && poll.round < this.room.mostRounds));
    showVotes(asked, poll?.tally, false);
    showLive(lettersPlot() && this.room?.traces ? { [lettersPlot()]: this.room.traces } : {});
    if (!this.room) return;
    setText(this.keeping, `The server erases them when you end the class, or ${this.room.hours} hours after it began.`);
    for (const count of all("[data-audience]")) setText(count, this.words());
  }

  stop() {
    this.polling.stop();
    for (const count of all("[data-audience]")) setText(count, "");
  }
}
