// Words in the reader's language. They come from the same catalogue as the server's, by the same conventions.
const ENGLISH = { code: "en", messages: {}, plurals: [] };
const LABELS = ["aria-label", "title", "placeholder"];
const fetched = new Map(); // by code and version
const lasting = []; // for each text that outlasts a reply, a function that writes it anew
let current = ENGLISH;

const formsOf = (text) => (Object.hasOwn(current.messages, text) ? current.messages[text] : []);
const filled = (text, values) => text.replace(/\{(\w+)\}/g, (place, name) => values?.[name] ?? place);

export const languageCode = () => current.code;
export const gettext = (text, values) => filled(formsOf(text)[0] ?? text, values);
export const gettext_noop = (text) => text;

// The catalogue lists the plural form of each count below 200. Above that, the last two digits decide.
export function ngettext(singular, plural, count, values) {
  const form = current.plurals[count < 200 ? count : 100 + (count % 100)];
  const [forms, english] = [formsOf(singular), count === 1 ? singular : plural];
  return filled(forms[form] ?? forms.at(-1) ?? english, { n: count, ...values });
}

// Runs `write` now, and again whenever the language changes.
export function keepTranslated(write) {
  lasting.push(write);
  write();
}

// A text node that follows the language, for an element that is made only once.
export function phrase(text, values) {
  const node = document.createTextNode("");
  keepTranslated(() => {
    node.data = gettext(text, values);
  });
  return node;
}

// A reply is shown only once its language is here. `getWords` fetches the catalogue of one that is not.
export async function fetchLanguage({ code, version = "" }, getWords) {
  if (code === "en" && !version) return ENGLISH;
  if (!fetched.has(code + version)) fetched.set(code + version, { code, ...(await getWords(code)) });
  return fetched.get(code + version);
}

export function useLanguage(language) {
  if (document.documentElement.lang !== language.code) document.documentElement.lang = language.code;
  if (language === current) return;
  current = language;
  for (const write of lasting) write();
}

// The skeleton comes in English. This must run before anything else has been written into it.
export function start() {
  const walker = document.createTreeWalker(document.getElementById("page"));
  while (walker.nextNode()) {
    const node = walker.currentNode;
    const holders = node.nodeType === Node.TEXT_NODE ? [node] : LABELS.map((name) => node.getAttributeNode?.(name));
    for (const holder of holders.filter((each) => each && /[a-z]{2}/.test(each.nodeValue))) {
      const english = holder.nodeValue;
      lasting.push(() => {
        holder.nodeValue = gettext(english);
      });
    }
  }
}
