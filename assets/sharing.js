// Links, snippets and downloads.
window.navsw ??= {};
navsw.sharing = (() => {
  const METHODS = ["continuum", "lattice", "simulation"];

  async function copy(text, what) {
    const status = navsw.page.byId("copied");
    const area = Object.assign(document.createElement("textarea"), { value: text, readOnly: true, rows: 3 });
    area.setAttribute("aria-label", what);
    status.replaceChildren(area);
    let copied = true;
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      // A laptop serving a classroom over plain http has no clipboard API.
      area.select();
      copied = document.execCommand("copy");
    }
    status.prepend(copied ? `${what} copied.` : "Copy this by hand:");
  }

  function link() {
    const query = new URLSearchParams(navsw.page.reply().query);
    const hidden = navsw.page.all("[data-hide][aria-pressed=true]").map((button) => button.dataset.hide);
    if (hidden.length) query.set("hide", [query.get("hide"), ...hidden].filter(Boolean).join(","));
    return `${location.origin}${location.pathname}?${query.toString().replace(/%2C|%3A/g, decodeURIComponent)}`;
  }

  function exportAddress(filename) {
    const name = filename.split(".")[0];
    const layers = navsw.layers.shown().filter((layer) => layer.traces[name]);
    const include = ["theory", "pinned", ...layers.map((layer) => layer.name)].join(",");
    const query = navsw.page.reply().query + (name === "compare" ? "" : `&include=${include}`);
    return navsw.channel.address(`export/${filename}?${query}`);
  }

  function saveImage(button) {
    const panel = button.closest("[data-plot]");
    const graph = panel.querySelector(".js-plotly-plot");
    const { settings, figures } = navsw.page.reply();
    const { d, alpha, q, L } = settings;
    const layout = structuredClone(graph.layout);
    const drawn = layout.meta.stage ?? figures.route?.layout.meta.stage ?? settings; // a network may be smaller than L
    const methods = METHODS.filter((method) => graph.data.some((trace) => trace.meta?.method === method));
    const title =
      `${panel.querySelector("h2").textContent} at d = ${d}, α = ${drawn.alpha}, q = ${q}, L = ${drawn.L}` +
      (methods.length ? ` (${methods.join(", ")})` : "");
    Object.assign(layout, { showlegend: true, title: { text: title, x: 0.02 }, margin: { l: 80, r: 30, t: 56, b: 70 } });
    if (layout.meta.stage) layout.legend = { x: 1.2 }; // clear of the heat map's scale
    const filename = `navsw_${panel.dataset.plot}_d${d}_alpha${alpha}_q${q}_L${L}`;
    const { format } = button.dataset;
    Plotly.downloadImage({ data: graph.data, layout }, { format, filename, width: 960, height: 540, scale: format === "png" ? 2 : 1 });
  }

  function addDownloads(panel) {
    const title = panel.querySelector("h2").textContent;
    const tools = panel.querySelector(".downloads");
    for (const kind of ["SVG", "PNG", "CSV"]) {
      const tool = document.createElement(kind === "CSV" ? "a" : "button");
      if (kind === "CSV") Object.assign(tool, { href: "#" }).dataset.export = `${panel.dataset.plot}.csv`;
      else Object.assign(tool.dataset, { action: "save-image", format: kind.toLowerCase() });
      tool.textContent = kind;
      tool.setAttribute("aria-label", `Download ${title} as ${kind}`);
      tools.append(tool);
    }
  }

  function start() {
    navsw.page.all("[data-plot]").forEach(addDownloads);
    for (const tools of navsw.page.all(".downloads")) tools.dataset.part = "downloads";
    for (const anchor of navsw.page.all("[data-export]")) {
      anchor.download = "";
      // The address is made when it is needed, so that a drag does not pay for it.
      for (const moment of ["pointerenter", "focus", "click"]) {
        anchor.addEventListener(moment, () => navsw.page.reply() && (anchor.href = exportAddress(anchor.dataset.export)));
      }
    }
    for (const button of navsw.page.all("[data-hide]")) {
      button.addEventListener("click", () => button.setAttribute("aria-pressed", button.ariaPressed !== "true"));
    }
  }

  const actions = {
    "copy-link": () => copy(link(), "Link"),
    "copy-python": () => copy(navsw.page.reply().python, "Python"),
    "save-image": saveImage,
  };

  return { start, actions };
})();
