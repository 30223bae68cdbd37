"""A lesson's words: the facts that they quote, and how format 1 sets them. They are never HTML."""

import re
from collections.abc import Callable
from typing import Any

from markupsafe import Markup

from navsw.notation import exact, rounded
from navsw.web.page.markup import bold
from navsw.web.page.terms import link_to_why

# A doubled brace stands for itself.
QUOTE = re.compile(r"\{\{|\}\}|\{ *(?P<name>[^\W\d]\w*) *(?::(?P<form>[^{}]*))?\}")
FORMS = ("%", *"123456789")

Facts = Callable[[str], Any]  # gives the value of a fact, by its name


def spelled(value: Any, form: str | None) -> str:
    if isinstance(value, str):
        return value
    if form == "%":
        return f"{rounded(100 * value, 2)}%"
    return exact(value) if isinstance(value, int) and not form else rounded(value, int(form or 3))


def filled(text: str, fact: Facts) -> str:
    def quoted(quote: re.Match[str]) -> str:
        return spelled(fact(quote["name"]), quote["form"]) if quote["name"] else quote[0][0]

    return QUOTE.sub(quoted, text)


def unbroken(text: str) -> str:
    """With no line break inside an equation or a count of steps."""
    return re.sub(r" (?=[=×≈] )|(?<= [=×≈]) |(?<=[\d⁰¹²³⁴-⁹]) (?=steps?\b)", "\u00a0", text)


class Format1:
    """Words in which only **bold** and an empty line mean anything."""

    def quoting_parts(self, text: str) -> list[str]:
        """Return the parts of a text in which braces quote a fact."""
        return [text]

    def plain(self, text: str, fact: Facts) -> str:
        return re.sub(r"\*\*(.+?)\*\*", r"\1", filled(text, fact), flags=re.DOTALL)

    def inline(self, text: str, fact: Facts, has_links: bool = True) -> Markup:
        """`has_links` is false inside a button, which must hold none."""
        return Markup(re.sub(r"\n\s*\n", "<br><br>", str(bold(unbroken(filled(text, fact))))))

    def paragraphs(self, text: str, fact: Facts) -> Markup:
        return Markup("<p>{}</p>").format(with_terms_linked(self.inline(text, fact)))


def with_terms_linked(markup: Markup) -> Markup:
    return Markup(re.sub(r"\b1/K\b", link_to_why("1/K"), str(markup)))
