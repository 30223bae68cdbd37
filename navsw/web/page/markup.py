"""The page's changing text and tables, from templates that escape every value."""

import re
from functools import lru_cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from navsw.language import gettext, gettext_noop, ngettext
from navsw.notation import exact, rounded, rounded_exp, steps
from navsw.numerals import spell
from navsw.plotting.plots import POLICY_NAMES
from navsw.web.page.formulas import mathml
from navsw.web.page.terms import link_to_why

_WEB = Path(__file__).parents[1]


@lru_cache(maxsize=256)
def formula(text: str) -> Markup:
    """A law, with ^{…} set as an exponent. Plotly's labels take the same markup."""
    return Markup(re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", str(escape(text))))


def bold(text: str) -> Markup:
    """Escape a text, and set what is **between stars** in bold."""
    return Markup(re.sub(r"\*\*(.+?)\*\*", r"<strong>\1</strong>", str(escape(text)), flags=re.DOTALL))


_environment = Environment(
    loader=FileSystemLoader(_WEB),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_environment.filters |= {
    "rounded": rounded,
    "rounded_exp": rounded_exp,
    "steps": steps,
    "exact": exact,
    "spell": spell,
    "formula": formula,
    "bold": bold,
}
_environment.globals |= {"policy_names": POLICY_NAMES, "mathml": mathml, "link_to_why": link_to_why}
_environment.globals |= {"gettext": gettext, "ngettext": ngettext, "gettext_noop": gettext_noop}


class Templates:
    """The templates beside a module: `render = Templates(__file__)`. They can import "page/parts.html"."""

    def __init__(self, module_file: str) -> None:
        self._folder = Path(module_file).parent.relative_to(_WEB).as_posix()

    def __call__(self, template: str, **values: Any) -> str:
        """A whole template, or with "file:macro" one of its macros."""
        name, _, macro = template.partition(":")
        loaded = _environment.get_template(f"{self._folder}/{name}.html")
        return str(getattr(loaded.module, macro)(**values)) if macro else loaded.render(values)
