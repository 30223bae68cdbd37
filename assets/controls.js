// Keeps each slider, its box and the server's settings in step, without echoes.
window.navsw ??= {};
navsw.controls = (() => {
  const positions = {}; // where each slider was last seen or put
  const meanings = {}; // the number that position stands for
  const shapes = {};
  const editing = new Set(); // boxes whose text has been changed but not yet entered

  const control = (name) => document.querySelector(`.control[data-part="${name}"]`);

  function slid(name, position) {
    if (position === positions[name]) return;
    positions[name] = position;
    let value = control(name).dataset.log === "true" ? Number((10 ** position).toPrecision(3)) : position;
    if (name === "L") value = Math.round(value);
    meanings[name] = value;
    navsw.page.change({ [name]: value });
  }

  // Plain text, because number inputs turn 0,5 into 5. It counts on Enter or on leaving.
  function addBox(holder) {
    const { box: name, hint } = holder.dataset;
    const box = holder.appendChild(document.createElement("input"));
    Object.assign(box, { id: `${name}-box`, type: "text", placeholder: hint, autocomplete: "off", spellcheck: false });
    const enter = () => editing.delete(name) && navsw.page.change({ [name]: box.value });
    box.addEventListener("input", () => editing.add(name));
    box.addEventListener("keydown", (event) => event.key === "Enter" && enter());
    box.addEventListener("blur", enter);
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
    navsw.page.all("[data-box]").forEach(addBox);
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
      const box = navsw.page.byId(`${name}-box`);
      // Refused text stays in its box, to be corrected.
      const wrong = refused.has(name) && sent.get(name) === box.value;
      const awaited = editing.has(name) || unsent.get(name) === box.value;
      if (!wrong && !awaited && box.value !== reply.settings[name]) box.value = reply.settings[name];
      navsw.page.setAttribute(box, "aria-invalid", wrong ? "true" : null);
    }
    labelThumbs();
  }

  return { slid, start, show };
})();
