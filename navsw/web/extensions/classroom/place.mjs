// What the page on show means to a class, and the class's own corner of the page.
import { make, setChildren, setText } from "../../../../assets/dom.mjs";
import { carry } from "../../../../assets/history.mjs";
import { gettext } from "../../../../assets/language.mjs";
import { reply } from "../../../../assets/page.mjs";

export const corner = make("div", { id: "class-corner" });
export const notice = make("div", { id: "class-notice", role: "alert" });

// The query by which phones follow. It is empty in the views to which they do not.
export function place() {
  const { view, data } = reply();
  if (data.place) return data.place;
  return ["lessons", "letter"].includes(view) ? `view=${view}` : "";
}

// The lesson's question, or the step's own.
export const prediction = () => reply().data.prediction;
// Its name, if the step on show asks it or has the votes on it.
export const votingLesson = () => (prediction()?.isAsked || prediction()?.isAnswered ? prediction().name : "");

// Shows a notice until it is dismissed, with anything `more` under it. Without words, it takes the notice away.
export function tell(words, ...more) {
  if (!words) return setText(notice, "");
  setChildren(notice, `${words.trim()} `, make("button", { class: "link", "data-action": "class-dismiss" }, gettext("OK")), ...more);
}

export const putInAddress = (code) => carry("room", code, reply().query);
