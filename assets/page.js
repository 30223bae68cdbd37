// The page's state. At most one request for a view is in flight; changes made meanwhile go out together
// in the next, so the last position of a slider always wins.
window.navsw ??= {};
navsw.page = (() => {
  const written = new Map();
  let current = null; // the last reply
  let unsent = new Map();
  let sending = false;
  let addressTimer;

  const byId = (id) => document.getElementById(id);
  const all = (selector) => [...document.querySelectorAll(selector)];
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  function change(query) {
    for (const [key, text] of new URLSearchParams(query)) unsent.set(key, text);
    navsw.layers.hold();
    if (!sending) send();
  }

  async function send() {
    sending = true;
    let failures = 0;
    do {
      const changes = unsent;
      unsent = new Map();
      const request = { settings: current?.query ?? "", changes: new URLSearchParams([...changes]).toString() };
      let reply;
      try {
        reply = await navsw.channel.ask("view", request);
      } catch (error) {
        if (error.status >= 400 && error.status <= 500 && changes.size) {
          showProblems([{ message: error.status < 500 ? error.words : "The server could not compute that." }]);
          if (current) continue;
        } else {
          byId("connection").textContent = "The server is not answering. Your settings are kept; trying again…";
          unsent = new Map([...changes, ...unsent]);
          await pause(Math.min(500 * ++failures, 3000));
        }
        unsent.set("", ""); // ask again, even with nothing to change
        continue;
      }
      show(reply, changes);
    } while (unsent.size);
    sending = false;
    navsw.layers.resume();
  }

  // The server escapes every value in this markup.
  function write(id, markup) {
    if (written.get(id) === markup) return;
    written.set(id, markup);
    const element = byId(id);
    const focused = element.contains(document.activeElement) && document.activeElement.dataset.focus;
    element.innerHTML = markup;
    if (focused) (element.querySelector(`[data-focus="${focused}"]`) ?? element.querySelector("button"))?.focus();
  }

  function showProblems(problems) {
    const messages = problems.map(({ message }) => Object.assign(document.createElement("p"), { textContent: message }));
    byId("problems").replaceChildren(...messages);
  }

  function setAttribute(element, name, value) {
    if (value === null) element.removeAttribute(name);
    else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
  }

  const setHidden = (element, hidden) => setAttribute(element, "hidden", hidden ? "" : null);

  function showSettings(settings) {
    const root = document.documentElement;
    setAttribute(root, "data-theme", settings.theme);
    setAttribute(root, "data-present", settings.present);
    const hidden = settings.hide.split(",");
    for (const part of all("[data-part]")) setHidden(part, hidden.includes(part.dataset.part));
    for (const view of all("[data-view]")) setHidden(view, view.dataset.view !== settings.view);
    for (const button of all("[data-set]")) {
      const holds = [...new URLSearchParams(button.dataset.set)].every(([key, text]) => settings[key] === text);
      setAttribute(button, "aria-pressed", holds);
    }
    for (const button of all("[data-toggle]")) setAttribute(button, "aria-pressed", settings[button.dataset.toggle] === "1");
    setAttribute(document.querySelector("[data-action=pin]"), "aria-pressed", settings.pin !== "");
    if (settings.lesson) dismissWelcome();
  }

  function show(reply, changes) {
    const previous = current;
    current = reply;
    byId("connection").textContent = "";
    if (changes.size > changes.has("")) showProblems(reply.problems);
    navsw.player.load(reply);
    navsw.layers.load(reply);
    paintText();
    showSettings(reply.settings);
    navsw.figures.paint();
    navsw.controls.show(reply, unsent, changes);
    if (previous && ["view", "lesson", "step"].some((key) => previous.settings[key] !== reply.settings[key])) scrollTo(0, 0);
    // Browsers refuse to rewrite the address many times a second.
    addressTimer ??= setTimeout(() => {
      history.replaceState(null, "", `?${current.query}`);
      addressTimer = undefined;
    }, 120);
  }

  function paintText() {
    const markup = Object.assign({}, current.html, ...navsw.layers.shown().map((layer) => layer.html));
    for (const [id, text] of Object.entries(markup)) write(id, text);
  }

  function dismissWelcome() {
    setHidden(byId("welcome"), true);
    try {
      localStorage.setItem("navsw-welcomed", "1");
    } catch {} // storage may be forbidden in an embedded page
  }

  function offerWelcome() {
    const link = new URLSearchParams(location.search);
    let welcomed = ["lesson", "present", "hide"].some((key) => link.has(key));
    try {
      welcomed ||= localStorage.getItem("navsw-welcomed") !== null;
    } catch {}
    setHidden(byId("welcome"), welcomed);
  }

  const actions = {
    dismiss: dismissWelcome,
    reseed: () => change({ seed: (Number(current.settings.seed) + 1) % 1e9 }),
    pin() {
      const { pin, d, alpha, q, L, epsilon } = current.settings;
      change({ pin: pin ? "" : [d, alpha, q, L, epsilon].join(":") });
    },
  };

  function clicked(event) {
    for (const menu of all("details[open]")) if (!menu.contains(event.target)) menu.open = false;
    const button = event.target.closest?.("button");
    if (!button) return;
    const { set, go, toggle, action } = button.dataset;
    if (set ?? go) change(set ?? go);
    else if (toggle && current) change({ [toggle]: current.settings[toggle] === "1" ? 0 : 1 });
    else if (current) (actions[action] ?? navsw.player.actions[action] ?? navsw.sharing.actions[action])?.(button);
  }

  function escaped(event) {
    if (event.key !== "Escape") return;
    for (const menu of all("details[open]")) {
      menu.open = false;
      menu.querySelector("summary").focus();
    }
  }

  navsw.start = () => {
    offerWelcome();
    document.addEventListener("click", clicked);
    document.addEventListener("keydown", escaped);
    for (const part of [navsw.controls, navsw.figures, navsw.sharing]) part.start();
    change(location.search);
  };

  return { all, byId, change, paintText, setAttribute, setHidden, reply: () => current };
})();
