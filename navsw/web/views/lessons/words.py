"""A lesson's words: the facts that they quote, and how they are set. They are never markup."""

import re
from collections.abc import Callable
from typing import Any

from markupsafe import Markup, escape

from navsw.notation import exact, rounded
from navsw.web.page.terms import link_to_why

# A doubled brace stands for itself.
QUOTE = re.compile(r"\{\{|\}\}|\{ *(?P<name>[^\W\d]\w*) *(?::(?P<form>[^{}]*))?\}")
FORMS = ("%", *"123456789")


def _spelled(value: Any, form: str | None) -> str:
    if isinstance(value, str):
        return value
    if form == "%":
        return f"{rounded(100 * value, 2)}%"
    return exact(value) if isinstance(value, int) and not form else rounded(value, int(form or 3))


def filled(text: str, fact: Callable[[str], Any]) -> str:
    def quoted(quote: re.Match[str]) -> str:
        return _spelled(fact(quote["name"]), quote["form"]) if quote["name"] else quote[0][0]

    return QUOTE.sub(quoted, text)


def unbroken(text: str) -> str:
    """With no line break inside an equation or a count of steps."""
    return re.sub(r" (?=[=×≈] )|(?<= [=×≈]) |(?<=[\d⁰¹²³⁴-⁹]) (?=steps?\b)", "\u00a0", text)


def typeset(text: str) -> Markup:
    bold = re.sub(r"\*\*(.+?)\*\*", r"<strong>\1</strong>", str(escape(unbroken(text))), flags=re.DOTALL)
    return Markup(re.sub(r"\n\s*\n", "<br><br>", bold))


def with_terms_linked(markup: Markup) -> Markup:
    """For a step's text. An option is a button, which must hold no link."""
    return Markup(re.sub(r"\b1/K\b", link_to_why("1/K"), str(markup)))


def plain(text: str) -> str:
    """For a place that has no bold."""
    return re.sub(r"\*\*(.+?)\*\*", r"\1", text, flags=re.DOTALL)
