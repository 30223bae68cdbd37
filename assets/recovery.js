// Tries again when a file of the page fails to load. It is written into the page, so that it cannot fail itself.
//
// A browser remembers a module that failed, and Dash asks for its layout only once. So this fetches the failed files
// until the site answers, and then reloads. The files that did arrive come from the cache, and the address holds the state.
(() => {
  const WORDS = document.querySelector("meta[name=navsw-trying-again]").content;
  const QUIET_WHILE_LOADING = 20000; // in which no file arrives, before the load counts as stalled
  const QUIET_ONCE_LOADED = 4000; // by then only Dash's layout is missing, and Dash does not report its failure
  const LONGEST_PAUSE = 15000;
  const FORGET_AFTER = 120000;
  const failed = new Set();
  let [timer, notice] = [undefined, undefined];

  const hasStarted = () => document.readyState !== "loading" && !document.getElementById("splash");
  const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

  // Each reload doubles the waits, so that a network which is only slow gets through, and a hall does not stampede.
  function recentReloads() {
    try {
      const { count, at } = JSON.parse(sessionStorage.getItem("navsw reloads")) ?? {};
      return Date.now() - at < FORGET_AFTER ? count : 0;
    } catch {
      return performance.getEntriesByType("navigation")[0]?.type === "reload" ? 4 : 0; // as in a sandboxed frame
    }
  }
  const reloads = recentReloads();

  function reload() {
    try {
      sessionStorage.setItem("navsw reloads", JSON.stringify({ count: reloads + 1, at: Date.now() }));
    } catch {}
    dispatchEvent(new Event("navsw:leaving"));
    location.reload();
  }

  // A sign-on page or a firewall can answer in the site's place. Only the site's own replies name a release.
  async function arrives(address) {
    const stopper = new AbortController();
    setTimeout(() => stopper.abort(), QUIET_WHILE_LOADING * 2 ** Math.min(reloads + 1, 4));
    try {
      const response = await fetch(address, { cache: "reload", signal: stopper.signal });
      await response.blob();
      return response.status < 500 && response.headers.has("X-Navsw-Release");
    } catch {
      return false;
    }
  }

  // It has its own style, since the style sheet may be what failed.
  function showNotice() {
    notice = Object.assign(document.createElement("p"), { id: "recovering", textContent: WORDS });
    notice.setAttribute("role", "status");
    notice.style.cssText = `position: fixed; z-index: 40; right: 0; bottom: 0; left: 0; margin: 0; padding: 1em;
      background: #fff3cd; color: #4d3800; font: 16px system-ui, sans-serif; text-align: center`;
    (document.body ?? document.documentElement).append(notice);
  }

  async function recover(addresses) {
    for (const address of addresses) failed.add(address);
    if (notice || document.documentElement.hasAttribute("data-too-old")) return;
    showNotice();
    for (let tries = reloads; ; tries++) {
      await pause(Math.min(500 * 2 ** tries, LONGEST_PAUSE) * (1 + Math.random()));
      // The page itself goes last: a reload while the site is out of reach would leave the browser's own error page.
      const filesArrive = (await Promise.all([...failed].map(arrives))).every(Boolean);
      const siteAnswers = filesArrive && (await arrives(location.href));
      if (hasStarted() && !failed.size) break; // it was only slow
      if (siteAnswers) return reload();
    }
    notice.remove();
    notice = undefined;
  }

  function watch() {
    clearTimeout(timer);
    const quiet = document.readyState === "complete" ? QUIET_ONCE_LOADED : QUIET_WHILE_LOADING;
    timer = setTimeout(() => hasStarted() || recover([]), quiet * 2 ** Math.min(reloads, 4));
  }

  function heardError({ target, error, filename }) {
    const isFile = target.matches?.("script:not([data-retries-itself]), link");
    const isCutShort = error instanceof SyntaxError && !hasStarted(); // half a script can load without an error
    const address = isFile ? target.src || target.href : isCutShort && filename;
    if (address && new URL(address).host === location.host) recover([address]);
  }

  addEventListener("error", heardError, true);
  addEventListener("navsw:failed", ({ detail }) => recover(detail));
  addEventListener("load", watch);
  new PerformanceObserver(() => hasStarted() || watch()).observe({ entryTypes: ["resource"] });
  watch();
})();
