// Finds nodes by their id, their name, or the cells of their other text columns.

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const spaced = (text) => ` ${folded(text).replace(/[^\p{L}\p{N}]+/gu, " ").trim()} `;

// Folding every text takes long in a large network, so it is done once for each directory.
const indexes = new WeakMap();

function entryOf(name, label, details) {
  const title = label === name ? name : `${label} (${name})`;
  const cells = details.split("\t").filter(Boolean);
  return {
    name,
    title,
    cells,
    wholeNames: [name, label, title].map(folded),
    wholeCells: cells.map(folded),
    words: spaced([title, ...cells].join(" ")),
  };
}

function indexOf(directory) {
  if (!indexes.has(directory)) {
    const { names, labels, details } = directory;
    const entries = names.map((name, node) => entryOf(name, labels?.[node] || name, details?.[node] ?? ""));
    indexes.set(directory, entries);
  }
  return indexes.get(directory);
}

// Whether the text is a node as `describe` writes it, which it is when a suggestion has been taken.
function isDescription({ title, cells }, text) {
  if (!text.startsWith(`${title}, `)) return false;
  const rest = text.slice(title.length + 2);
  return cells.some((cell) => rest === cell || rest === `${cells[0]}, ${cell}`);
}

// The ways in which a node can match what was typed, from the best to the worst.
function testsFor(typed, letters) {
  const text = letters ? [...typed].slice(0, letters).join("") : typed; // long names may have been cut
  const [whole, phrase] = [folded(text), spaced(text)];
  const exact = [
    (entry) => entry.name === text || entry.title === typed || isDescription(entry, typed),
    (entry) => entry.wholeNames.includes(whole),
    (entry) => entry.wholeCells.includes(whole),
  ];
  if (!phrase.trim()) return [...exact, (entry) => entry.title.includes(text)]; // only marks were typed
  const words = phrase.trim().split(" ");
  return [
    ...exact,
    (entry) => entry.words.includes(phrase),
    (entry) => entry.words.includes(phrase.trimEnd()),
    (entry) => entry.words.includes(phrase.trim()),
    (entry) => words.every((word) => entry.words.includes(` ${word}`)),
  ];
}

// A node's title, its first cell, which is often its town, and the cell that shows why it was found.
function describe({ title, cells }, typed) {
  const parts = [title, ...cells.slice(0, 1)];
  const hasTyped = (text) => spaced(text).includes(spaced(typed).trim());
  const reason = cells.find(hasTyped);
  if (reason && !parts.some(hasTyped)) parts.push(reason);
  return parts.join(", ");
}

// For each way of matching that finds any node, best first: their `count`, and the first few `nodes`, each with
// its `number` from 1 and its `text`.
export function search(directory, typed, most) {
  const text = typed.trim();
  if (!directory || !text) return [];
  const tests = testsFor(text, directory.letters);
  const groups = tests.map(() => ({ count: 0, nodes: [] }));
  for (const [node, entry] of indexOf(directory).entries()) {
    const group = groups[tests.findIndex((test) => test(entry))];
    if (!group) continue;
    group.count++;
    if (group.nodes.length < most) group.nodes.push({ number: node + 1, text: describe(entry, text) });
  }
  return groups.filter((group) => group.count);
}
