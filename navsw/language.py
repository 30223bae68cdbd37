"""Words in the reader's language, by gettext's conventions. locale/navsw.pot lists them all.

A lesson can show any view's plot, so the words of plots go through `gettext` wherever they are made. Outside
`using_language`, as in the library and in the other views, every text stays as it is written.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False)
class Language:
    """`messages` gives each English text its translation, or one for each of the language's plural forms."""

    code: str
    messages: Mapping[str, Sequence[str]] = field(default_factory=dict)
    plural_form: Callable[[int], int] = lambda count: int(count != 1)
    version: str = ""  # changes whenever its messages do


ENGLISH = Language("en")
_current = ContextVar("language", default=ENGLISH)


def current_language() -> Language:
    return _current.get()


@contextmanager
def using_language(language: Language) -> Iterator[None]:
    token = _current.set(language)
    try:
        yield
    finally:
        _current.reset(token)


def gettext(text: str, /, **values: object) -> str:
    """Translate a text, and put any `values` in the place of their {names}."""
    translated = _current.get().messages.get(text, [text])[0]
    return translated.format(**values) if values else translated


def ngettext(singular: str, plural: str, count: int, /, **values: object) -> str:
    """As `gettext`, in the form that suits a count. The text has the count as {n}, unless `n` is given."""
    language = _current.get()
    if forms := language.messages.get(singular):
        text = forms[min(language.plural_form(count), len(forms) - 1)]  # a file may give too few forms
    else:
        text = singular if count == 1 else plural
    return text.format(**({"n": count} | values))


def gettext_noop(text: str) -> str:
    """Mark a text for the catalogue where it is defined. It is translated where it is shown."""
    return text
