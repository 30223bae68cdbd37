// In a saved lesson this takes the place of assets/api.mjs, and answers from the replies that the file holds.
const { lesson, steps, parts, words: catalogue } = JSON.parse(document.getElementById("stored").textContent);
const DISPLAY_SETTINGS = { present: ["0", "1"], theme: ["system", "light", "dark"], hide: ["", "answer"] }; // each default first
const OUR_KEYS = ["lesson", "step", "guess", ...Object.keys(DISPLAY_SETTINGS), ...steps.map((step) => step.slider?.key)];

// A course site may have keys of its own in the address, which a reload needs.
const foreign = [...new URLSearchParams(location.search).keys()].filter((key) => !OUR_KEYS.includes(key));
export const site = { carried: Object.fromEntries(foreign.map((key) => [key.toLowerCase(), ""])) };

const unpacked = (places) => Object.fromEntries(Object.entries(places).map(([name, place]) => [name, parts[place]]));
export const handouts = () => steps.map(({ own, handout }) => ({ words: handout, ...unpacked(own.reply) }));

export async function getView(query) {
  const asked = new URLSearchParams(query);
  const number = steps[asked.get("step") - 1] ? Number(asked.get("step")) : 1;
  const { own, slider } = steps[number - 1];
  const moved = slider?.notches.find(([text]) => text === asked.get(slider.key) && text !== slider.own);
  const stored = moved?.[1] ?? own;
  const [reply, words] = [unpacked(stored.reply), unpacked(stored.words)];
  const guess = Object.hasOwn(words, asked.get("guess")) ? asked.get("guess") : "0";
  const display = Object.entries(DISPLAY_SETTINGS).filter(([key, texts]) => texts.indexOf(asked.get(key)) > 0);
  const chosen = Object.fromEntries(display.map(([key]) => [key, asked.get(key)]));
  const link = (step, more) => String(new URLSearchParams({ lesson, step, ...(guess !== "0" && { guess }), ...more }));
  const linkIfThere = (step) => (steps[step - 1] ? link(step) : "");
  return {
    ...reply,
    query: link(number, { ...(moved && { [slider.key]: moved[0] }), ...chosen }),
    settings: { ...reply.settings, ...chosen, guess, hide: `views,share,downloads,${chosen.hide ?? ""}` },
    html: { ...reply.html, "lesson-words": words[guess] },
    data: { ...reply.data, slider, links: { ...reply.data.links, previous: linkIfThere(number - 1), next: linkIfThere(number + 1) } },
    controls: slider ? [slider.key] : [],
  };
}

// The pictures are stored once, in the preview that shows where no script runs.
const pictures = [...document.querySelectorAll("[data-picture]")].map(({ dataset, src }) => [dataset.picture, src]);
export const address = (path) => new Map(pictures).get(new URLSearchParams(path.split("?")[1]).get("step"));
export const getWords = async () => catalogue;
export const uploadFor = () => "";
export const askFor = () => Promise.reject(new Error("A saved lesson has no server."));
