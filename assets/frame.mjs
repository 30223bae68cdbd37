// What surrounds the views: tabs, menus, the theme, and the buttons that change settings.
import { all, byId, setAttribute, setHidden, setText } from "./dom.mjs";
import { on, onAction, runAction } from "./events.mjs";
import { gettext } from "./language.mjs";
import { change, expected, go, open, reply } from "./page.mjs";

let openedMore = false; // by the reader, who should then see what it holds

// They show what was pressed at once, without waiting for the reply.
function showButtons() {
  const settings = expected();
  for (const button of all("[data-set]")) {
    const holds = [...new URLSearchParams(button.dataset.set)].every(([key, text]) => settings[key] === text);
    setAttribute(button, "aria-pressed", holds);
  }
  for (const button of all("[data-toggle]")) {
    const state = button.hasAttribute("aria-expanded") ? "aria-expanded" : "aria-pressed";
    setAttribute(button, state, settings[button.dataset.toggle] === "1");
  }
}

const covers = ({ dataset }, view) => (dataset.covers ?? dataset.tab).split(" ").includes(view);

function markTabs(view) {
  for (const tab of all("button[data-tab]")) setAttribute(tab, "aria-current", covers(tab, view) ? "page" : null);
  setText(byId("unfold-views"), document.querySelector(".tabs [aria-current]")?.textContent ?? gettext("Views"));
}

function showParts() {
  const { settings, controls, sliders, alone } = reply();
  const matters = (name) => controls.includes(name) && !alone?.ignores.includes(name);
  const hidden = [...settings.hide.split(","), ...Object.keys(sliders).filter((name) => !matters(name))];
  setAttribute(document.documentElement, "data-homework", hidden.includes("answer") ? "" : null);
  for (const part of all("[data-part]")) setHidden(part, hidden.includes(part.dataset.part));
}

function showFrame({ view, title, settings }) {
  const root = document.documentElement;
  setAttribute(root, "data-theme", settings.theme);
  setAttribute(root, "data-present", settings.present);
  setAttribute(root, "data-showing", view);
  setText(document.querySelector("title"), `${title} · navsw`);
  showParts();
  setHidden(document.querySelector(".controls"), !all(".controls > :not([hidden])").length);
  for (const body of all("[data-view]")) setHidden(body, body.dataset.view !== view);
  for (const opening of all("[data-opens]")) setHidden(opening, opening.dataset.opens !== view);
  for (const row of all(".subtabs > nav")) setHidden(row, !covers(row, view));
  for (const body of all(".more-body")) setHidden(body, settings.more !== "1");
  markTabs(view);
}

function scrollToMore() {
  if (openedMore && reply().settings.more === "1") {
    document.querySelector("[data-view]:not([hidden]) .more")?.scrollIntoView();
  }
  openedMore = false;
}

// A view that has taken the place of the one named in the address gives way, with its own settings.
function openTab(view) {
  const { d, alpha, q, L, epsilon } = expected();
  if (reply().view === reply().settings.view) go({ view });
  else open({ d, alpha, q, L, epsilon, view });
  markTabs(view);
}

// From the setting on show, so that a second press during a wait does not undo the first.
function flip(key) {
  const turningOn = reply().settings[key] !== "1";
  if (key === "more") openedMore = turningOn;
  change({ [key]: Number(turningOn) });
}

function closeMenus(except) {
  for (const menu of all("details.menu[open]")) if (!menu.contains(except)) menu.open = false;
  if (except !== byId("unfold-views")) setAttribute(byId("unfold-views"), "aria-expanded", false);
}

const opensNewTab = (event) => event.ctrlKey || event.metaKey || event.shiftKey;

function clicked(event) {
  closeMenus(event.target);
  const button = event.target.closest?.("button, [data-tab], [data-open]");
  if (!button || !reply()) return;
  // A true link, which also works before the scripts do.
  if (button.matches("a")) {
    if (opensNewTab(event)) return;
    event.preventDefault();
  }
  const { set, go: link, open: wholeLink, tab, toggle, action } = button.dataset;
  if (set) change(set);
  else if (link) go(link);
  else if (wholeLink) open(wholeLink);
  else if (tab) openTab(tab);
  else if (toggle) flip(toggle);
  else if (action) runAction(button);
  if (set || toggle) showButtons();
}

// The second click of a double click was meant for the same button as the first, not for one that took its place.
let firstClicked = "";
function ignoreStrayClick(event) {
  const button = event.target.closest?.("button, a");
  const identity = button ? `${button.textContent} ${button.dataset.action} ${button.dataset.place}` : "";
  if (event.detail <= 1) firstClicked = identity;
  else if (button && identity !== firstClicked) {
    event.preventDefault();
    event.stopPropagation();
  }
}

function escaped(event) {
  if (event.key !== "Escape") return;
  document.querySelector("details.menu[open] > summary, #unfold-views[aria-expanded=true]")?.focus();
  closeMenus(null);
}

export function start() {
  on("reply", showFrame);
  on("written", showButtons);
  on("written", showParts); // a view's words can bring parts of their own
  on("rest", showButtons); // a refused press comes undone
  on("rest", scrollToMore);
  on("arrive", (height) => scrollTo(0, height));
  onAction("unfold-views", (button) => {
    setAttribute(button, "aria-expanded", button.getAttribute("aria-expanded") !== "true");
  });
  onAction("reseed", () => change({ seed: (Number(reply().settings.seed) + 1) % 1e9 }));
  addEventListener("click", ignoreStrayClick, true);
  document.addEventListener("click", clicked);
  document.addEventListener("keydown", escaped);
}
