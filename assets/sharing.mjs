// Links and snippets to copy.
import { askFor, uploadFor } from "./api.mjs";
import { all, byId, make, setAttribute, setChildren } from "./dom.mjs";
import { on, onAction } from "./events.mjs";
import { gettext } from "./language.mjs";
import { content } from "./layers.mjs";
import { thisBrowser } from "./memory.mjs";
import { isResting, reply, rested } from "./page.mjs";

const OWN_MACHINE = /^(localhost|127\.[\d.]+|0\.0\.0\.0|\[::1?\])$/;

// Says whether the text was copied. `select` selects it on the page, for a browser that needs that.
export async function toClipboard(text, select) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A laptop serving a classroom over plain http has no clipboard API.
    select();
    return document.execCommand("copy");
  }
}

export async function copy(text, what, advice = "") {
  const area = make("textarea", { readonly: "", rows: text.includes("\n") ? 5 : 3, "aria-label": what });
  area.value = text;
  setChildren(byId("copied"), area, advice);
  const copied = await toClipboard(text, () => area.select());
  byId("copied").prepend(copied ? gettext("{what} copied.", { what }) : gettext("Copy this by hand:"));
}

export function linkTo(query) {
  return `${location.protocol}//${location.host}${location.pathname}?${String(query).replace(/%2C|%3A/g, decodeURIComponent)}`;
}

// { link, local, qr, addresses }: the link by the address that others can reach, and whether there is none.
export function forOthers(link) {
  const address = thisBrowser.get("address");
  return askFor(`api/join?${new URLSearchParams(address ? { address, link } : { link })}`);
}

// For a laptop on several networks: one of its `addresses`, to be used in every link from now on.
export const chooseAddress = (address) => thisBrowser.set("address", address);
export const howToOpen = () => gettext("Only this computer can open it. To let others in, start navsw with --host 0.0.0.0.");

export const aboutFiles = () => (uploadFor(reply().settings.view) ? "Your files do not travel: others will see the example." : "");

export function forget() {
  if (byId("copied").firstChild) setChildren(byId("copied"));
}

// Whether what was typed just before has been taken.
export async function isUpToDate() {
  if (!isResting()) setChildren(byId("copied"), gettext("Waiting for the page…"));
  if (await rested()) return true;
  forget();
  return false;
}

async function copyPython() {
  if (await isUpToDate()) copy(content().data.python || reply().python || reply().plainPython, gettext("Python"));
}

// Those that are hidden now, and those that the reader has chosen to hide in what is copied.
export function partsToHide() {
  const chosen = all("[data-hide][aria-pressed=true]").map((button) => button.dataset.hide);
  return [reply().settings.hide, ...chosen].filter(Boolean).join(",");
}

// The page's link for others, with `more` settings, and any advice that goes with it.
export async function sharedLink(more = {}) {
  const query = new URLSearchParams(reply().query);
  for (const [key, text] of Object.entries(more)) query.set(key, text);
  for (const key of reply().personal) query.delete(key);
  if (partsToHide()) query.set("hide", partsToHide());
  const own = { link: linkTo(query) };
  const { link, local } = OWN_MACHINE.test(location.hostname) ? await forOthers(own.link).catch(() => own) : own;
  return { link, advice: `${local ? howToOpen() : ""} ${aboutFiles()}`.trim() };
}

async function copyLink() {
  if (!(await isUpToDate())) return;
  const { link, advice } = await sharedLink();
  copy(link, gettext("Link"), advice);
}

export function start() {
  onAction("copy-link", copyLink);
  onAction("copy-python", copyPython);
  on("change", forget);
  byId("copied").closest("details").addEventListener("toggle", forget);
  for (const button of all("[data-hide]")) {
    button.addEventListener("click", () => {
      setAttribute(button, "aria-pressed", button.getAttribute("aria-pressed") !== "true");
      forget();
    });
  }
}
