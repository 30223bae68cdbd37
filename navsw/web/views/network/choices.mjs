// Carries a visitor's choices about their files over to an upload that has a file more or fewer.
// A choice about one file has that file's number in alphabetical order, as in "rows_2" or "header_2_1".

const ABOUT_ONE_FILE = /^(\D+)_(\d+)(_\d+)?$/;

// The files inside an archive are numbered too, and so are two of one name. Only the reader can tell how.
const canBeNumbered = (names) => new Set(names).size === names.length && !names.some((name) => /\.zip(\.\w+)?$/i.test(name));

// `before` and `after` are the files' names in alphabetical order. `owners` gives the file's number for a keyword
// that is about one file without saying so. The result has the new `read`, and whether a choice `wasLost`
// although its file may still be there.
export function carryOver(read, before, after, owners) {
  const isClear = before.length > 0 && canBeNumbered(before) && canBeNumbered(after);
  const kept = [];
  let wasLost = false;
  for (const choice of read.split(",").filter(Boolean)) {
    const [keyword, value] = choice.split(":");
    const [, name, number, sheet = ""] = keyword.match(ABOUT_ONE_FILE) ?? [];
    const file = number ?? owners[keyword];
    if (!file) {
      kept.push(choice);
    } else if (!isClear) {
      wasLost = true;
    } else if (after.includes(before[file - 1])) {
      const renumbered = `${name}_${after.indexOf(before[file - 1]) + 1}${sheet}:${value}`;
      kept.push(number ? renumbered : choice);
    }
  }
  return { read: kept.join(","), wasLost };
}
