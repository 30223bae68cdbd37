"""From a .po file to a Language. Babel is imported only when it is needed, since it slows the start."""

import gettext
import io
import re
from collections.abc import Sequence
from functools import cache
from hashlib import sha256
from pathlib import Path

from navsw.language import ENGLISH, Language
from navsw.model import ParameterError, excerpt
from navsw.results import Json

LARGEST_FILE = 1_000_000
TEMPLATE = Path(__file__).with_name("navsw.pot")
SHIPPED = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.po"))}

# What code or a browser would act on: a value's place, a lone brace, a tag, and a formula.
_MARKS = re.compile(r"\$[^$ ][^$]*\$|\{[^{}]*\}|[{}]|<[A-Za-z/!][^<>]*>?")
_IN_THE_BROWSER = re.compile(
    r"assets/|\.mjs$|web/(page|server)/\w+\.py|/(lessons|letter|about|classroom)/__init__"
)
_PLURALS_LISTED = 200  # beyond it, every language's rule repeats with each hundred


def _foreign_marks(english: Sequence[str], translations: Sequence[str]) -> set[str]:
    allowed = {mark for text in english for mark in _MARKS.findall(text)}
    return {mark for text in translations for mark in _MARKS.findall(text)} - allowed


def read_language(code: str, data: bytes, under: Language = ENGLISH) -> tuple[Language, list[str]]:
    """Return the language, laid over any earlier one, and the reasons why some of its texts were left out."""
    from babel.messages.pofile import PoFileError, read_po

    if len(data) > LARGEST_FILE:
        raise ParameterError(f"It is larger than {LARGEST_FILE // 1000} kB, the limit for a language.")
    try:
        text = data.decode("utf-8-sig")
        catalogue = read_po(io.StringIO(text, newline=None), abort_invalid=True)
        plural_form = gettext.c2py(catalogue.plural_expr)
        list(map(plural_form, range(_PLURALS_LISTED)))
    except UnicodeDecodeError:
        raise ParameterError("Its characters cannot be read. Save it as plain text, in UTF-8.") from None
    except PoFileError as error:
        raise ParameterError(
            f"Line {error.lineno + 1} is not as in a .po file: {excerpt(error.line)}."
        ) from None
    except (ValueError, ArithmeticError, LookupError):
        raise ParameterError(
            "Its header cannot be read. Check the lines Language and Plural-Forms."
        ) from None

    messages, left_out = dict(under.messages), []
    for message in catalogue:
        english = [message.id] if isinstance(message.id, str) else list(message.id)
        forms = [message.string] if isinstance(message.string, str) else list(message.string or [""])
        if not english[0] or not all(forms) or message.fuzzy:
            continue
        if foreign := _foreign_marks(english, forms):
            text, mark = excerpt(english[0]), excerpt(min(foreign))
            left_out.append(f"The translation of {text} is left out, since {mark} is not in the English.")
        else:
            messages[english[0]] = forms
    version = sha256(under.version.encode() + data).hexdigest()[:16]
    return Language(code, messages, plural_form, version), left_out


@cache
def shipped(code: str) -> Language:
    return read_language(code, SHIPPED[code].read_bytes())[0]


@cache
def _used_in_browser() -> set[str]:
    from babel.messages.pofile import read_po

    with TEMPLATE.open("rb") as file:
        messages = [
            each for each in read_po(file) if any(_IN_THE_BROWSER.search(path) for path, _ in each.locations)
        ]
    return {each.id if isinstance(each.id, str) else each.id[0] for each in messages}


def for_browser(language: Language) -> Json:
    """What assets/language.mjs needs. It cannot run the rule for plurals, so it is given the results."""
    messages = {
        english: forms for english, forms in language.messages.items() if english in _used_in_browser()
    }
    return {"messages": messages, "plurals": list(map(language.plural_form, range(_PLURALS_LISTED)))}
