// Values that outlast a reload. Where a browser forbids storage, as in a sandboxed frame, they last until then.
const named = (key) => `navsw ${key} ${location.pathname}`; // one host may have several sites

function memory(storage) {
  const held = new Map();
  return {
    get(key) {
      try {
        return JSON.parse(window[storage].getItem(named(key))) ?? held.get(key);
      } catch {
        return held.get(key);
      }
    },
    set(key, value) {
      try {
        if (value === undefined) window[storage].removeItem(named(key));
        else window[storage].setItem(named(key), JSON.stringify(value));
        held.delete(key);
      } catch {
        held.set(key, value);
      }
    },
  };
}

export const thisBrowser = memory("localStorage");
export const thisTab = memory("sessionStorage");
