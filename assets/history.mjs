// The address bar and the browser's history. An embedded page may be forbidden to write to either.
import { site } from "./api.mjs";
import { emit } from "./events.mjs";

const REWRITE_DELAY = 120; // browsers refuse to rewrite the address many times a second
let timer;
let latest;

const isCarried = (key) => Object.hasOwn(site.carried, key.toLowerCase()) || key === site.fullPageKey;
const inAddress = () => [...new URLSearchParams(location.search)];
const pairs = (wanted) => inAddress().filter(([key]) => isCarried(key) === wanted);

// The keys that an extension keeps in the address from place to place. They are no part of any query to the server.
export const carried = new URLSearchParams(pairs(true).map(([key, text]) => [key.toLowerCase(), text]));

// Those that belong in a link for others.
export const carriedOnward = () => new URLSearchParams([...carried].filter(([key, text]) => text && key !== site.fullPageKey));

// The keys that say how the page looks, and not what it shows.
export const DISPLAY_KEYS = ["hide", "lang", "present", "theme"];

// The page's own query in the address. If that names no place, a carried key supplies one.
export function addressed() {
  const own = pairs(false);
  const namesPlace = own.some(([key]) => !DISPLAY_KEYS.includes(key));
  const supplied = namesPlace ? [] : [...carried.keys()].map((key) => site.carried[key]);
  return [...supplied, new URLSearchParams(own).toString()].filter(Boolean).join("&");
}

export function dropRewrite() {
  clearTimeout(timer);
  timer = undefined;
}

function write(method, query, state = null) {
  dropRewrite();
  try {
    history[method](state, "", `?${[query, carried.toString()].filter(Boolean).join("&")}`);
  } catch {}
}

export const addEntry = (query) => write("pushState", query);

// The `state` comes back with the entry, on Back or Forward.
export const rewrite = (query, state) => write("replaceState", query, state);

// Without a text, the key leaves the address.
export function carry(key, text, query) {
  if (text) carried.set(key, text);
  else carried.delete(key);
  if (!text && [...carried].length === 1) carried.delete(site.fullPageKey); // by itself it means nothing
  rewrite(query, history.state);
  emit("carried");
}

export function rewriteSoon(query) {
  latest = query;
  timer ??= setTimeout(() => rewrite(latest), REWRITE_DELAY);
}

// The browser would scroll before the view that it returns to has been drawn.
history.scrollRestoration = "manual";
