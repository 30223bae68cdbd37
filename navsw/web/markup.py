"""The page's changing text and tables, from templates that escape every value."""

import re
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from navsw.notation import exact, rounded
from navsw.web.numerals import spell

POLICY_NAMES = {"fixed": "fixed q", "small-world": "scaled q", "equal-cost": "equal cost"}


def formula(text: str) -> Markup:
    """A law, with ^{…} set as an exponent."""
    return Markup(re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", str(escape(text))))


_templates = Environment(
    loader=PackageLoader("navsw.web"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.filters |= {"rounded": rounded, "exact": exact, "spell": spell, "formula": formula}
_templates.globals["policy_names"] = POLICY_NAMES


def render(template: str, **values: Any) -> str:
    """A whole template, or with "file:macro" one of its macros."""
    name, _, macro = template.partition(":")
    loaded = _templates.get_template(f"{name}.html")
    return str(getattr(loaded.module, macro)(**values)) if macro else loaded.render(values)
