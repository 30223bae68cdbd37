"""A made-up language in Cyrillic letters. Any Latin word that is still on show has bypassed the catalogue."""

import io
import re
from functools import cache
from html import unescape

from babel.messages.pofile import write_po

from navsw.language import Language
from navsw.locale.extraction import template
from navsw.spatial.example import us_flights

_LATIN = "abcdefghijklmnopqrstuvwxyz"
_CYRILLIC = "абцдефгхийклмнопщрстувшжыз"
_LETTERS = str.maketrans(_LATIN + _LATIN.upper(), _CYRILLIC + _CYRILLIC.upper())
_KEPT = re.compile(r"(\{[^{}]*\}|</?\w+>|\$[^$]+\$|\]\([^)]*\)|&#?\w+;)")  # values, tags, formulas and links
_SYMBOLS = {"navsw", "Kr", "ln", "log", "exp", "km", "SVG", "PNG", "CSV"}


def garbled(text):
    return "".join(part if n % 2 else part.translate(_LETTERS) for n, part in enumerate(_KEPT.split(text)))


@cache
def catalogue():
    found = template()
    for message in filter(lambda message: message.id, found):
        message.string = tuple(map(garbled, message.id)) if message.pluralizable else garbled(message.id)
    return found


@cache
def language():
    messages = {}
    for message in filter(lambda message: message.id, catalogue()):
        if message.pluralizable:
            messages[message.id[0]] = message.string
        else:
            messages[message.id] = [message.string]
    return Language("xx", messages)


def english_in(text):
    visible = unescape(re.sub(r"<[^>]*>|%\{[^}]*\}", " ", str(text)))
    return set(re.findall("[A-Za-z]{2,}", visible)) - _SYMBOLS


def _texts(value):
    if isinstance(value, str):
        yield value
    elif isinstance(value, list | tuple):
        for each in value:
            yield from _texts(each)


def _shown_in(part):
    """Of a trace or a layout: whatever is under a key that Plotly or the page writes out."""
    if isinstance(part, dict):
        for key, value in part.items():
            if key in ("text", "ticktext", "hovertext", "hovertemplate", "label", "lastLabel", "title"):
                yield from _texts(value)
            if key in ("summary", "unanswered", "captionMarkup") or (
                key == "name" and part.get("showlegend")
            ):
                yield value
            yield from _shown_in(value)
    elif isinstance(part, list | tuple) and part and isinstance(part[0], dict):
        for each in part:
            yield from _shown_in(each)


def english_texts(*parts):
    """Return the texts with English in them, among these figures, traces and plain texts."""
    found = []
    for part in parts:
        for text in (*_texts(part), *_shown_in(part)):
            words = english_in(text)
            names_airports = words <= _airport_words() and words & set(us_flights().names)
            if words and not names_airports:
                found.append(text)
    return list(dict.fromkeys(found))


@cache
def _airport_words():
    return english_in(" ".join([*us_flights().names, *us_flights().labels]))


def as_file():
    """As a teacher would save it."""
    file = io.BytesIO()
    write_po(file, catalogue())
    return file.getvalue()
