// The box in which a student types the code of a class. It is one element, so what was typed stays as it moves.
import { byId, make } from "../../../../assets/dom.mjs";
import { phrase } from "../../../../assets/language.mjs";
import { thisTab } from "../../../../assets/memory.mjs";
import { notice } from "./place.mjs";

const typing = { autocapitalize: "characters", autocomplete: "off", autocorrect: "off", spellcheck: "false" };
const box = make("input", { id: "class-code", type: "text", enterkeyhint: "go", maxlength: 200, ...typing });
const label = make("label", { for: "class-code" }, phrase("Class code"));
const joinButton = make("button", { class: "primary" }, phrase("Join"));
export const codeBox = make("div", { id: "class-joining" }, label, box, joinButton);

// People type spaces and hyphens, and paste whole links.
export function codeIn(text) {
  const [, inLink] = text.match(/room=([^&]*)/i) ?? text.match(/\/([^/]+)\/?\s*$/) ?? [];
  return (inLink ?? text).replace(/[\s.-]/g, "").toUpperCase();
}

export function keepTyped(text) {
  box.value = text;
  thisTab.set("class code", text || undefined);
}

// It stands at the top of the catalogue of lessons, unless a notice has it.
export function showCodeBox(isWanted) {
  if (notice.contains(codeBox)) return;
  const catalogue = byId("lesson-catalogue");
  if (!isWanted || !catalogue.firstChild) codeBox.remove();
  else if (codeBox.parentElement !== catalogue) catalogue.prepend(codeBox);
}

export const focusCodeBox = () => box.focus();

export function start(join) {
  const submit = () => (codeIn(box.value) ? join(codeIn(box.value)) : box.focus());
  box.value = thisTab.get("class code") ?? "";
  box.addEventListener("input", () => thisTab.set("class code", box.value));
  box.addEventListener("keydown", (event) => event.key === "Enter" && submit());
  joinButton.addEventListener("click", submit);
}
