"""Formulas as MathML, which a browser sets without any script."""

import re
from functools import lru_cache
from html import unescape
from xml.etree.ElementTree import Element

from markupsafe import Markup

from navsw.model import ParameterError, excerpt

# A lesson's writer must not be able to put links or styles into the page by way of TeX.
_FORBIDDEN_ATTRIBUTES = re.compile("href|style|class|id|src|on.*|xmlns.*")


def _as_markup(element: Element) -> Markup:
    """The converter leaves the text in a formula unescaped, so its tree is written out here."""
    text = unescape(element.text or "")
    if not re.fullmatch("m[a-z]+|none", element.tag) or re.fullmatch(r"\\[A-Za-z]+", text):
        raise ParameterError(f"{excerpt(text or element.tag)} is not known in a formula.")
    kept = [(name, value) for name, value in element.items() if not _FORBIDDEN_ATTRIBUTES.fullmatch(name)]
    attributes = Markup().join(Markup(' {}="{}"').format(name, value) for name, value in kept)
    inside = Markup().join(map(_as_markup, element))
    return Markup("<{0}{1}>{2}{3}</{0}>").format(element.tag, attributes, text, inside)


@lru_cache(maxsize=512)
def mathml(tex: str, spoken: str = "", is_displayed: bool = False) -> Markup:
    """Set a formula, or raise ParameterError. `spoken` is what a screen reader says for it."""
    from latex2mathml.converter import convert_to_element  # slow to load, and a job's process sets no formula

    bare = re.sub(r"\\.", "", tex)
    if bare.count("{") != bare.count("}"):  # the converter would close them wherever the formula ends
        raise ParameterError(f"The formula {excerpt(tex)} has a brace without its partner.")
    try:
        formula = convert_to_element(tex)
    except Exception:  # it has a dozen kinds, with no common base and no messages
        raise ParameterError(f"The formula {excerpt(tex)} cannot be read. Check its braces.") from None
    if spoken:
        formula.set("aria-label", spoken)
    formula.set("displaystyle", str(is_displayed).lower())
    return _as_markup(formula)
