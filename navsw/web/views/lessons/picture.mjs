// A step's picture, in the place of its plot. On the light page it is fetched only when the student asks.
import { address, site } from "../../../../assets/api.mjs";
import { byId, make, setChildren } from "../../../../assets/dom.mjs";
import { on } from "../../../../assets/events.mjs";
import { gettext } from "../../../../assets/language.mjs";
import { reply } from "../../../../assets/page.mjs";

const holder = make("figure", { id: "lesson-picture" });
let shown = "";

function button(words, picture) {
  const made = make("button", {}, words);
  made.addEventListener("click", () => load(picture));
  return make("p", { class: "figure-offer" }, made);
}

function load(picture) {
  const image = make("img", { src: address(picture.address), alt: picture.alt });
  const caption = make("figcaption");
  caption.innerHTML = picture.caption; // escaped by the server
  image.addEventListener("error", () => image.isConnected && setChildren(holder, button(gettext("The picture did not arrive. Try again."), picture)));
  setChildren(holder, make("div", {}, image), caption);
}

function show() {
  const { picture } = reply().data;
  if (JSON.stringify(picture ?? "") === shown) return;
  shown = JSON.stringify(picture ?? "");
  if (!picture) return holder.remove();
  if (site.light) setChildren(holder, button(gettext("Show the picture here"), picture));
  else load(picture);
  byId("lesson-figure").prepend(holder);
}

export function start() {
  on("reply", show);
  show();
}
