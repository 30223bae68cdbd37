// Keeps each slider, its box and the server's settings in step, without echoes.
window.navsw ??= {};
navsw.controls = (() => {
  const positions = {}; // where each slider was last seen or put
  const meanings = {}; // the number that position stands for
  const shapes = {};
  const texts = {}; // what each box was last seen or set to hold

  const control = (name) => document.querySelector(`.control[data-part="${name}"]`);

  function setBox(name, text) {
    if (texts[name] === text) return;
    texts[name] = text;
    dash_clientside.set_props(`${name}-box`, { value: text });
  }

  function slid(name, position) {
    if (position === positions[name]) return;
    positions[name] = position;
    let value = control(name).dataset.log === "true" ? Number((10 ** position).toPrecision(3)) : position;
    if (name === "L") value = Math.round(value);
    meanings[name] = value;
    navsw.page.change({ [name]: value });
  }

  function typed(name, text) {
    if (text === texts[name]) return;
    texts[name] = text;
    navsw.page.change({ [name]: text ?? "" });
  }

  // Dash gives a slider's thumb no name or value text, and creates it some time after the page.
  function labelThumbs() {
    const thumbs = navsw.page.all(".control [role=slider]");
    for (const thumb of thumbs) {
      const parent = thumb.closest(".control");
      navsw.page.setAttribute(thumb, "aria-label", parent.querySelector("label").textContent);
      navsw.page.setAttribute(thumb, "aria-valuetext", navsw.page.reply()?.settings[parent.dataset.part] ?? null);
    }
    return thumbs.length === navsw.page.all(".control").length;
  }

  function start() {
    const observer = new MutationObserver(() => labelThumbs() && observer.disconnect());
    if (!labelThumbs()) observer.observe(document.body, { childList: true, subtree: true });
  }

  function show(reply, unsent, sent) {
    const refused = new Set(reply.problems.map((problem) => problem.parameter));
    for (const [name, { value, ...shape }] of Object.entries(reply.sliders)) {
      const update = {};
      if (shapes[name] !== JSON.stringify(shape)) Object.assign(update, shape);
      const reshaped = Object.keys(update).length > 0;
      if (!unsent.has(name) && (reshaped || meanings[name] !== Number(reply.settings[name]))) {
        meanings[name] = Number(reply.settings[name]);
        update.value = positions[name] = value;
      }
      shapes[name] = JSON.stringify(shape);
      if (Object.keys(update).length) dash_clientside.set_props(`${name}-slider`, update);
    }
    for (const name of [...Object.keys(reply.sliders), "source"]) {
      // Refused text stays in its box, to be corrected.
      const keep = refused.has(name) && sent.get(name) === texts[name];
      if (!keep) setBox(name, reply.settings[name]);
      navsw.page.setAttribute(navsw.page.byId(`${name}-box`), "aria-invalid", keep ? "true" : null);
    }
    labelThumbs();
  }

  return { slid, typed, start, show };
})();
