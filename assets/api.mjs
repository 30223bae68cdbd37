// The server's routes.
import { gettext } from "./language.mjs";

export const site = JSON.parse(document.querySelector("meta[name=navsw-site]").content);

const TIMEOUT = 15000;
const RELOAD_AT_MOST_EVERY = 30000;
let upload = "";

// The handle of the visitor's own files. It goes in a header, since addresses are logged.
export function setUpload(handle) {
  upload = handle;
}

export const uploadFor = (view) => (site.private.includes(view) ? upload : "");
export const address = (path) => `${site.api.replace(/api$/, "")}${path}`;

// The address holds the whole state, so a reload loses nothing. While old and new servers both answer, the
// page must not reload without end.
function reloadForNewRelease() {
  if (performance.getEntriesByType("navigation")[0]?.type === "reload" && performance.now() < RELOAD_AT_MOST_EVERY) return;
  dispatchEvent(new Event("navsw:leaving"));
  location.reload();
}

// A proxy or a firewall can refuse with a page of its own, which is no message for the reader.
async function refusal(response, isOurs) {
  const { status } = response;
  if (isOurs) return { status, isOurs, words: gettext((await response.text()).trim()) };
  return { status, isOurs, words: gettext("Something between this browser and navsw answered with error {status}. Try again.", { status }) };
}

// Rejects with { status, isOurs, words } on a refusal, and without a status if nothing answers.
export async function request(path, { handle = "", timeout = TIMEOUT, headers = {}, as = "blob", ...options } = {}) {
  const stopper = new AbortController();
  options.signal?.addEventListener("abort", () => stopper.abort());
  const timer = setTimeout(() => stopper.abort(), timeout);
  try {
    const response = await fetch(address(path), {
      ...options,
      headers: handle ? { ...headers, "X-Navsw-Upload": handle } : headers,
      cache: handle ? "no-store" : "default",
      signal: stopper.signal,
    });
    const release = response.headers.get("X-Navsw-Release");
    if (release && release !== site.release) {
      reloadForNewRelease();
      throw new Error("The site has a new release.");
    }
    if (!response.ok) throw await refusal(response, Boolean(release));
    return { body: await response[as](), headers: response.headers };
  } finally {
    clearTimeout(timer);
  }
}

export const askFor = async (path, options) => (await request(path, { ...options, as: "json" })).body;

// With the release in its address, a reply can be kept for good by the browser or a CDN.
// A private one has another address, in case a CDN ignores the header.
const versioned = (query, handle) =>
  `${query}${query && "&"}${handle ? "private=1" : `v=${encodeURIComponent(site.release)}`}`;

export function getView(query, handle, signal) {
  return askFor(`api/view?${versioned(query, handle)}${site.light ? "&light=1" : ""}`, { handle, signal });
}

export const getWords = (code) => askFor(`api/words?lang=${encodeURIComponent(code)}`);
export const getLayer = (query, handle) => askFor(`api/layer?${versioned(query, handle)}`, { handle });

export const posting = (body) => ({
  method: "POST",
  headers: { "Content-Type": "application/json" },
  body: JSON.stringify(body),
});

export const postJob = (query, action, watcher, handle) =>
  askFor(`api/job?${query}`, { ...posting({ action, watcher }), handle });
