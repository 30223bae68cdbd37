// Small helpers. Writes are skipped when nothing changes, since each would cost a slider move a layout.
export const byId = (id) => document.getElementById(id);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];
export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export function setAttribute(element, name, value) {
  if (value === null) element.removeAttribute(name);
  else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

export const setHidden = (element, hidden) => setAttribute(element, "hidden", hidden ? "" : null);

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function make(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

export function setChildren(element, ...children) {
  element.textContent = "";
  element.append(...children);
}

// Dash builds its elements some time after the page has loaded.
export function whenTrue(probe) {
  return new Promise((resolve) => {
    const observer = new MutationObserver(look);
    function look() {
      if (!probe()) return;
      observer.disconnect();
      resolve();
    }
    observer.observe(document.documentElement, { childList: true, subtree: true });
    look();
  });
}
