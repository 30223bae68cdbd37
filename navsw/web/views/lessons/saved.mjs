// The entry point of a saved lesson. It starts those parts of the page that a lesson needs, and no server.
import { all, byId, make, setAttribute, setChildren, setHidden, setText } from "../../../../assets/dom.mjs";
import { on } from "../../../../assets/events.mjs";
import * as figures from "../../../../assets/figures.mjs";
import * as frame from "../../../../assets/frame.mjs";
import * as language from "../../../../assets/language.mjs";
import * as page from "../../../../assets/page.mjs";
import * as palette from "../../../../assets/palette.mjs";
import * as player from "../../../../assets/player.mjs";
import * as slots from "../../../../assets/slots.mjs";
import * as handout from "./handout.mjs";
import * as lessons from "./view.mjs";

const range = make("input", { type: "range", min: 0 });
const value = make("output");
const positions = () => page.reply().data.slider.notches.map(([text]) => text);
const positionOnShow = () => positions().indexOf(page.reply().settings[page.reply().data.slider.key]);
const moveTo = (position) => page.change({ [page.reply().data.slider.key]: positions()[position] });

// Dash draws the site's sliders. Here a plain one runs over the stored positions.
function showSlider({ data: { slider }, settings }) {
  const track = slider && byId(`${slider.key}-slider`);
  if (!track) return;
  if (range.parentElement !== track) {
    setChildren(track, range);
    setChildren(document.querySelector(`[data-box="${slider.key}"]`), value);
    range.id = `${slider.key}-box`; // which its label names
  }
  range.max = slider.notches.length - 1;
  if (!page.isUnsent(slider.key)) range.value = positionOnShow();
  setAttribute(range, "aria-valuetext", settings[slider.key]);
  setText(value, settings[slider.key]);
}

function showReseed() {
  for (const part of all(".reseed")) setHidden(part, page.reply().data.slider?.key !== "seed");
}

// The file holds no other view for a term to link to.
function unlinkTerms() {
  for (const link of all("a.term")) link.replaceWith(link.textContent);
}

byId("without-scripts").remove();
for (const part of [language, frame, slots, player, figures, palette]) part.start();
range.addEventListener("input", () => moveTo(range.value));
document.querySelector("#page").addEventListener("click", (event) => {
  if (!event.target.closest(".reseed button")) return;
  event.stopPropagation(); // the page would ask for a seed that may not be stored
  moveTo((positionOnShow() + 1) % positions().length);
});
on("reply", showSlider);
on("written", showReseed);
on("written", unlinkTerms);
page.start();
page.rested().then(() => {
  lessons.start();
  handout.start();
});
