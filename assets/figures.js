// Draws the reply's figures with their layers, in the page's theme, at the player's step.
window.navsw ??= {};
navsw.figures = (() => {
  const drawn = {};
  const sizes = new Map();
  const listening = new WeakSet();
  let palette = { key: null, colours: {} };
  const dark = matchMedia("(prefers-color-scheme: dark)");

  function colour(name) {
    const key = `${dark.matches} ${document.documentElement.dataset.theme}`;
    if (palette.key !== key) palette = { key, colours: {} };
    return (palette.colours[name] ??= resolve(name));
  }

  // Plotly needs a plain colour, and only an element's computed style turns light-dark() into one.
  function resolve(name) {
    const probe = document.body.appendChild(document.createElement("i"));
    probe.style.color = `var(${name})`;
    const { color } = getComputedStyle(probe);
    probe.remove();
    return color;
  }

  function atStep(trace) {
    const frames = trace.meta?.frames;
    if (!frames?.length) return trace;
    const range = frames[Math.min(navsw.player.step(), frames.length - 1)];
    const cut = (values) => (range[0] < range[1] ? values.slice(...range) : [null]);
    return { ...trace, x: cut(trace.x), y: cut(trace.y), ...(trace.text && { text: cut(trace.text) }) };
  }

  function forPresenter(key, value) {
    if (typeof value === "number" && key === "width") return value * 1.7;
    if (typeof value === "number" && key === "size") return value * 1.35;
    if (key === "margin") return Object.fromEntries(Object.entries(value).map(([side, px]) => [side, px * 1.3]));
    return value;
  }

  function sizeOf(box) {
    if (!sizes.get(box)?.width) sizes.set(box, { width: box.clientWidth, height: box.clientHeight });
    return sizes.get(box);
  }

  function draw(panel, base) {
    const name = panel.dataset.plot;
    const overlays = navsw.layers.shown().flatMap((layer) => layer.traces[name] ?? []);
    const styled = { data: [...base.data, ...overlays].map(atStep), layout: base.layout };
    const presenting = navsw.page.reply().settings.present === "1";
    const text = JSON.stringify(styled, presenting ? forPresenter : null).replace(/var\((--[\w-]+)\)/g, (_, token) => colour(token));
    const box = panel.querySelector(".plot");
    const size = sizeOf(box);
    const signature = JSON.stringify(size) + text;
    if (drawn[name] === signature) return;
    drawn[name] = signature;
    const figure = JSON.parse(text);
    Object.assign(figure.layout, size);
    if (matchMedia("(pointer: coarse)").matches) figure.layout.dragmode = false; // a finger scrolls the page
    dash_clientside.set_props(`${name}-graph`, { figure });
    navsw.legend.show(panel.querySelector(".legend"), figure.data);
    const { summary } = base.layout.meta;
    panel.querySelector("figcaption").textContent = summary;
    box.setAttribute("aria-label", `${panel.querySelector("h2").textContent}. ${summary}`);
  }

  function paint() {
    const figures = navsw.page.reply()?.figures ?? {};
    const panels = navsw.page.all("[data-plot]");
    for (const panel of panels) navsw.page.setHidden(panel, !figures[panel.dataset.plot]);
    for (const panel of panels) if (!panel.hidden) draw(panel, figures[panel.dataset.plot]);
  }

  function chooseSource(event, graph) {
    const { meta, xaxis } = graph.layout;
    const area = graph.querySelector(".nsewdrag").getBoundingClientRect();
    const [low, high] = xaxis.range;
    const x = low + ((high - low) * (event.clientX - area.left)) / area.width;
    const y = high - ((high - low) * (event.clientY - area.top)) / area.height;
    if (Math.min(x, y) < low || Math.max(x, y) > high) return;
    const offset = meta.stage.d === 1 ? [(Math.atan2(x, y) / (2 * Math.PI)) * meta.stage.L] : [x, y];
    navsw.page.change({ source: offset.map((part) => Math.round(part) + 0).join(",") });
  }

  function listen(event) {
    const graph = event.target.closest?.(".js-plotly-plot");
    if (!graph?.on || listening.has(graph)) return;
    listening.add(graph);
    if (graph.layout.meta?.stage) graph.addEventListener("click", (click) => chooseSource(click, graph));
    graph.on("plotly_click", ({ points: [point] }) => {
      if (typeof point?.customdata === "number") navsw.page.change({ alpha: Number(point.customdata.toFixed(3)) });
    });
  }

  function start() {
    const observer = new ResizeObserver((entries) => {
      for (const { target } of entries) sizes.delete(target);
      requestAnimationFrame(paint);
    });
    for (const box of navsw.page.all(".plot")) observer.observe(box);
    dark.addEventListener("change", paint);
    document.addEventListener("pointerdown", listen, true);
  }

  return { paint, start };
})();
