// The slower layers of the current view: fetches them one at a time once the sliders rest, and follows long jobs.
window.navsw ??= {};
navsw.layers = (() => {
  const REST = 250;
  const POLL = 400;
  const RETRY = 2500;
  const MOST_RESTARTS = 3;
  const BUTTONS = { offer: "Compute", queued: "Cancel", running: "Cancel", failed: "Try again", lost: "Try again" };
  const watcher = crypto.getRandomValues(new Uint32Array(2)).join("");
  let layers = [];
  let farewells = []; // jobs that the page has moved away from
  let held = false;
  let asking = false;
  let timer;

  const isJob = (layer) => layer.state === "queued" || layer.state === "running";
  const plan = (layer, action, delay = 0) => Object.assign(layer, { action, due: performance.now() + delay });

  function shown() {
    const done = layers.filter((layer) => layer.state === "done");
    return done.filter((layer) => !done.some((other) => other.replaces === layer.name));
  }

  // A reply brings its own layers, so no result outlives the parameters it was computed for.
  function load(reply) {
    const jobs = layers.filter(isJob);
    layers = reply.layers.map((layer) => ({ ...layer, settings: reply.query }));
    for (const layer of layers) if (layer.state === "pending") plan(layer, "look", REST);
    for (const job of jobs) {
      const same = layers.find((layer) => layer.key === job.key);
      if (!same) farewells.push(plan({ ...job }, "cancel"));
      else if (same.state === "offer") plan(Object.assign(same, job, { settings: reply.query }), job.action ?? "watch");
    }
    showRows();
  }

  function hold() {
    held = true;
    clearTimeout(timer);
  }

  function resume() {
    held = false;
    schedule();
  }

  function schedule() {
    clearTimeout(timer);
    const [next] = [...farewells, ...layers].filter((layer) => layer.action).sort((a, b) => a.due - b.due);
    if (next && !held && !asking) timer = setTimeout(() => ask(next), next.due - performance.now());
  }

  async function ask(layer) {
    const { settings, name, action } = layer;
    layer.action = undefined;
    farewells = farewells.filter((other) => other !== layer);
    asking = true;
    const news = await navsw.channel.ask("layer", { settings, name, action, watcher }).catch(() => ({
      state: action === "look" ? "busy" : "failed",
      words: action === "look" ? "The server is not answering; trying again…" : "The server stopped answering.",
    }));
    asking = false;
    if (layers.includes(layer) && !layer.action) update(Object.assign(layer, news));
    schedule();
  }

  function update(layer) {
    if (isJob(layer)) plan(layer, "watch", POLL);
    else if (layer.state === "busy") plan(layer, "look", RETRY * (1 + Math.random()));
    else if (layer.state === "lost" && (layer.restarts = (layer.restarts ?? 0) + 1) <= MOST_RESTARTS) begin(layer);
    else if (layer.state === "done") {
      navsw.page.paintText();
      navsw.figures.paint();
    }
    showRows();
  }

  const begin = (layer) => plan(Object.assign(layer, { state: "queued", words: "Starting…", progress: 0 }), "start");

  function press(name) {
    const layer = layers.find((candidate) => candidate.name === name);
    if (layer.offer) return navsw.page.change(layer.offer.query);
    if (isJob(layer)) plan(layer, "cancel").words = "Cancelling…";
    else begin(layer);
    showRows();
    schedule();
  }

  function makeRow(strip, name) {
    const row = document.createElement("div");
    row.dataset.layer = name;
    row.innerHTML = '<p role="status"><strong></strong> <span></span></p><progress></progress><button></button>';
    row.querySelector("button").addEventListener("click", () => press(name));
    strip.append(row);
    return row;
  }

  function showRows() {
    const { byId, setAttribute, setHidden } = navsw.page;
    const strip = byId(`${navsw.page.reply().settings.view}-layers`);
    if (!strip) return;
    for (const row of [...strip.children]) if (!layers.some((layer) => layer.name === row.dataset.layer)) row.remove();
    const visible = shown();
    for (const layer of layers) {
      const row = strip.querySelector(`[data-layer="${layer.name}"]`) ?? makeRow(strip, layer.name);
      const [label, words, bar, button] = row.querySelectorAll("strong, span, progress, button");
      const caption = layer.offer?.label ?? BUTTONS[layer.state] ?? "";
      setAttribute(row, "data-state", layer.state);
      setHidden(row, layer.state === "pending" || !layer.words || (layer.state === "done" && !visible.includes(layer)));
      for (const [element, text] of [[label, `${layer.label}.`], [words, layer.words], [button, caption]]) {
        if (element.textContent !== text) element.textContent = text;
      }
      setHidden(button, !caption);
      setAttribute(button, "aria-label", `${caption}: ${layer.label}`);
      setHidden(bar, !isJob(layer));
      setAttribute(bar, "aria-label", layer.label);
      setAttribute(bar, "value", layer.progress ?? 0);
    }
  }

  return { load, shown, hold, resume };
})();
