// The address bar and the browser's history. An embedded page may be forbidden to write to either.
const REWRITE_DELAY = 120; // browsers refuse to rewrite the address many times a second
let timer;
let latest;

export function dropRewrite() {
  clearTimeout(timer);
  timer = undefined;
}

function write(method, query, state = null) {
  dropRewrite();
  try {
    history[method](state, "", `?${query}`);
  } catch {}
}

export const addEntry = (query) => write("pushState", query);

// The `state` comes back with the entry, on Back or Forward.
export const rewrite = (query, state) => write("replaceState", query, state);

export function rewriteSoon(query) {
  latest = query;
  timer ??= setTimeout(() => rewrite(latest), REWRITE_DELAY);
}

// The browser would scroll before the view that it returns to has been drawn.
history.scrollRestoration = "manual";
