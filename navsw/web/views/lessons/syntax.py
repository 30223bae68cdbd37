"""From the bytes of a lesson's file, as people save it, to its TOML tables, and from tables to text."""

import json
import re
import tomllib
from collections.abc import Mapping
from typing import Any

from navsw.charsets import encoding_of
from navsw.web.views.lessons.lesson import Mistake

LARGEST_FILE = 64_000

_DOCUMENTS = {b"{\\rtf": "rich text", b"PK\x03\x04": "a Word or other packed document", b"%PDF": "a PDF"}
_UNREADABLE = "Its characters cannot be read. Save it as plain text, in UTF-8."
_STRAIGHT = re.compile(r'"(?:[^"\\]|\\.)*"' + r"|'[^']*'")
# What a line that TOML refuses most likely has wrong with it, outside its straight quotes.
_CAUSES = {
    r"\x00": _UNREADABLE,
    r"^```": "Leave out the lines of backticks that enclose an example.",
    r"[“”„‘’«»]": 'It has curly quotes, which word processors put in. Put straight ones, ", around a text.',
    r"[\u00a0\u2000-\u200b\u202f\u3000\ufeff]": "It has a non-breaking or invisible space. Type it afresh.",
    r"^\s*\w+\s*:": "Write = after a key, not a colon.",
    r"=\s*(?i:true|false|yes|no)\s*$": "Write true or false, in small letters.",
    r"=\s*[^\s\d\[{\"']": "A text needs quotes around it.",
    r'"': 'A text is not closed. Put three quotes, """, around one of several lines or with " in it.',
}
_BACKSLASH = "A backslash must be doubled, unless its text is in single quotes. TeX needs format = 2."


def decoded(data: bytes) -> str:
    if len(data) > LARGEST_FILE:
        raise Mistake(f"It is larger than {LARGEST_FILE // 1000} kB, the limit for a lesson.")
    for opening, kind in _DOCUMENTS.items():
        if data.startswith(opening):
            raise Mistake(f"This is {kind}. Save it as plain text, in UTF-8.")
    encoding = encoding_of(data)
    if encoding is None:
        raise Mistake(_UNREADABLE)
    text = data.decode(encoding)
    return re.sub(r"\r\r?\n|\r", "\n", text).removeprefix("\ufeff").removesuffix("\x1a")


def _explained(error: tomllib.TOMLDecodeError, text: str) -> Mistake:
    lines = text.split("\n")
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
    reason = str(error)[: place.start()] if place else str(error)
    number = int(place[1]) if place and place[1] else len(text.rstrip().split("\n"))
    before = lines[:number]
    step = sum(bool(re.match(r"\s*\[\[?\s*step\s*\]", line)) for line in before)
    named = (re.match(r"\s*(?:([\w.-]+)\s*[=:]|\[\[?\s*step)", line) for line in reversed(before))
    key = next((found[1] or "" for found in named if found), "")
    bare = _STRAIGHT.sub("0", before[-1]).partition("#")[0]
    causes = [words for pattern, words in _CAUSES.items() if re.search(pattern, bare)]
    if "overwrite" in reason or "twice" in reason:
        words = "It is given twice. Each step must begin with a line [[step]], in double brackets."
    elif "\\'" in reason or "hex value" in reason:
        words = _BACKSLASH
    elif causes:
        words = causes[0]
    else:
        words = f"This is not TOML: {reason[:80]}."
    return Mistake(words, key, step, number)


def check_characters(text: str, key: str) -> None:
    r"""TOML takes the start of \beta, \tau, \frac or \rho for a control character, without complaint."""
    if re.search(r"[\x00-\x08\x0b-\x1f]|\t(?:au|imes|heta|ext)", text):
        raise Mistake(_BACKSLASH, key)


def tables(text: str) -> dict[str, Any]:
    if not text.strip():
        raise Mistake("It is empty.")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _explained(error, text) from None
    except (RecursionError, ValueError):
        raise Mistake("It has a number that is too long, or brackets that are nested too deeply.") from None


def _as_value(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_as_value(key)} = {_as_value(each)}" for key, each in value.items())
        return f"{{ {', '.join(pairs)} }}"
    return json.dumps(value, ensure_ascii=False)  # JSON's texts, numbers and lists are TOML's too


def as_lines(table: Mapping[str, Any]) -> str:
    """Write each key on a line of its own, so that a step can be pasted at the end of any file."""
    return "".join(f"{key} = {_as_value(value)}\n" for key, value in table.items())
