// What surrounds the views: tabs, menus, the theme, and the buttons that change settings.
import { all, byId, setAttribute, setHidden, setText } from "./dom.mjs";
import { emit, on, onAction } from "./events.mjs";
import { change, open, reply } from "./page.mjs";

function showButtons() {
  const { settings } = reply();
  for (const button of all("[data-set]")) {
    const holds = [...new URLSearchParams(button.dataset.set)].every(([key, text]) => settings[key] === text);
    setAttribute(button, "aria-pressed", holds);
  }
  for (const button of all("[data-toggle]")) {
    setAttribute(button, "aria-pressed", settings[button.dataset.toggle] === "1");
  }
}

function showFrame({ view, settings, controls, sliders }, previous) {
  const root = document.documentElement;
  setAttribute(root, "data-theme", settings.theme);
  setAttribute(root, "data-present", settings.present);
  setAttribute(root, "data-showing", view);
  const hidden = [...settings.hide.split(","), ...Object.keys(sliders).filter((name) => !controls.includes(name))];
  for (const part of all("[data-part]")) setHidden(part, hidden.includes(part.dataset.part));
  setHidden(document.querySelector(".controls"), !all(".controls > :not([hidden])").length);
  for (const body of all("[data-view]")) setHidden(body, body.dataset.view !== view);
  for (const tab of all("[data-tab]")) {
    setAttribute(tab, "aria-current", tab.dataset.tab === view ? "page" : null);
    if (tab.dataset.tab === view) setText(byId("unfold-views"), tab.textContent);
  }
  if (previous && previous.view !== view) scrollTo(0, 0);
}

// A view that has taken the place of the one named in the address gives way, with its own settings.
function openTab(view) {
  const { view: shown, settings } = reply();
  if (shown === settings.view) return change({ view });
  const { d, alpha, q, L, epsilon } = settings;
  open({ d, alpha, q, L, epsilon, view });
}

function closeMenus(except) {
  for (const menu of all("details.menu[open]")) if (!menu.contains(except)) menu.open = false;
  if (except !== byId("unfold-views")) setAttribute(byId("unfold-views"), "aria-expanded", false);
}

function clicked({ target }) {
  closeMenus(target);
  const button = target.closest?.("button");
  if (!button || !reply()) return;
  const { set, go, open: link, tab, toggle, action } = button.dataset;
  if (set ?? go) change(set ?? go);
  else if (link) open(link);
  else if (tab) openTab(tab);
  else if (toggle) change({ [toggle]: reply().settings[toggle] === "1" ? 0 : 1 });
  else if (action) emit(`action:${action}`, button);
}

function escaped(event) {
  if (event.key !== "Escape") return;
  document.querySelector("details.menu[open] > summary, #unfold-views[aria-expanded=true]")?.focus();
  closeMenus(null);
}

export function start() {
  on("reply", showFrame);
  on("written", showButtons);
  onAction("unfold-views", (button) => {
    setAttribute(button, "aria-expanded", button.getAttribute("aria-expanded") !== "true");
  });
  onAction("reseed", () => change({ seed: (Number(reply().settings.seed) + 1) % 1e9 }));
  document.addEventListener("click", clicked);
  document.addEventListener("keydown", escaped);
}
