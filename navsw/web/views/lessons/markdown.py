"""The words of format 2: Markdown's emphasis, lists and links, and formulas between dollar signs.

Facts are filled in after the parsing, so the braces of a formula are TeX's alone.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import TYPE_CHECKING

from markupsafe import Markup, escape

from navsw.model import ParameterError
from navsw.web.page.formulas import mathml
from navsw.web.views.lessons.words import Facts, filled, unbroken, with_terms_linked

if TYPE_CHECKING:
    from markdown_it import MarkdownIt
    from markdown_it.token import Token

_RULES = ["autolink", "backticks", "emphasis", "escape", "image", "link", "list", "newline"]


@cache
def _parser() -> "MarkdownIt":
    from markdown_it import MarkdownIt  # here, because it slows the start
    from mdit_py_plugins.dollarmath import dollarmath_plugin

    class WebLinksOnly(MarkdownIt):
        def validateLink(self, url: str) -> bool:
            """Any other link stays as it was typed."""
            return bool(re.match("(?i)https?://", url))

    # The preset has every rule off, and that for raw HTML stays so.
    parser = WebLinksOnly("zero").enable(_RULES)
    # With these, the dollars of "$5 and $6" begin no formula.
    return parser.use(dollarmath_plugin, allow_space=False, allow_digits=False).disable("math_block")


def _pieces(text: str) -> list["Token"]:
    return [piece for line in _parser().parseInline(text) for piece in line.children or []]


def _inline(pieces: Sequence["Token"], fact: Facts, has_links: bool, links_terms: bool) -> Iterator[Markup]:
    is_in_link = False
    for piece in pieces:
        if piece.type == "text":
            words = escape(unbroken(filled(piece.content, fact)))
            yield with_terms_linked(words) if links_terms and not is_in_link else words
        elif piece.type == "math_inline":
            yield mathml(piece.content)
        elif piece.type == "code_inline":
            yield Markup("<code>{}</code>").format(piece.content)
        elif piece.type in ("link_open", "link_close"):
            is_in_link = piece.type == "link_open"
            if has_links and is_in_link:
                yield Markup('<a href="{}" target="_blank" rel="noopener noreferrer">').format(
                    piece.attrs["href"]
                )
            elif has_links:
                yield Markup("</a>")
        elif piece.type in ("softbreak", "hardbreak"):
            yield Markup(" " if piece.type == "softbreak" else "<br>")
        else:
            yield _tag(piece)


def _tag(token: "Token") -> Markup:
    """Of emphasis, a paragraph or a list. The items of a tight list have no paragraphs."""
    if token.hidden:
        return Markup()
    return Markup("</{}>" if token.nesting < 0 else "<{}>").format(token.tag)


class Format2:
    """It has the methods of `Format1`."""

    def quoting_parts(self, text: str) -> list[str]:
        """Also tries the text's formulas, and raises ParameterError if it cannot be set."""
        pieces = _pieces(text)
        for piece in pieces:
            if piece.type == "math_inline":
                mathml(piece.content)
            if piece.type == "image" or (piece.type == "text" and re.search(r"!\[.*\]\(", piece.content)):
                raise ParameterError('A picture goes in a key of its own, as in picture = "map.png".')
        return [piece.content for piece in pieces if piece.type == "text"]

    def plain(self, text: str, fact: Facts) -> str:
        parts = []
        for piece in _pieces(text):
            if piece.type == "text":
                parts.append(filled(piece.content, fact))
            else:
                parts.append(" " if piece.type.endswith("break") else piece.content)
        return "".join(parts)

    def inline(self, text: str, fact: Facts, has_links: bool = True) -> Markup:
        return Markup().join(_inline(_pieces(text), fact, has_links, links_terms=False))

    def paragraphs(self, text: str, fact: Facts) -> Markup:
        parts: list[Markup] = []
        for token in _parser().parse(text):
            if token.type == "inline":
                parts += _inline(token.children or [], fact, has_links=True, links_terms=True)
            else:
                parts.append(_tag(token))
        return Markup().join(parts)
