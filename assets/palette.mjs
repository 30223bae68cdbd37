// The theme's colours, as plain values for Plotly and for canvases.
const dark = matchMedia("(prefers-color-scheme: dark)");
let cached = { key: null, colours: {} };

// Reads the variable itself. An element's computed colour would be replaced under forced colours.
export function colour(name) {
  const root = document.documentElement;
  const key = `${dark.matches} ${root.dataset.theme}`;
  if (cached.key !== key) cached = { key, colours: {} };
  if (!cached.colours[name]) cached.colours[name] = getComputedStyle(root).getPropertyValue(`--${name}`).trim();
  return cached.colours[name];
}

export const onSchemeChange = (listener) => dark.addListener(listener);
