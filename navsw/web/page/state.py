"""Everything the page shows is decided by one State: the model, the view, and the settings of the views."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from navsw.model import Model, ParameterError, Range, choose, excerpt
from navsw.numerals import read_number, spell

T = TypeVar("T")

MODEL_KEYS = ("d", "alpha", "q", "L", "epsilon")
HIDEABLE = (*MODEL_KEYS, "answer", "views", "table", "downloads", "share")
_ALIASES = {"l": "L", "α": "alpha", "ε": "epsilon", "ϵ": "epsilon", "eps": "epsilon"}
_FLAG_WORDS = {"1": True, "true": True, "yes": True, "on": True}
_FLAG_WORDS |= {"0": False, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class Setting(Generic[T]):
    """One key of the URL. `read` raises ParameterError for text that it cannot use.

    `in_title` is how the title of a saved figure names a value other than the default, which replaces any {}.
    """

    name: str
    default: T
    read: Callable[[str], T]
    personal: bool = False  # left out of a link that is copied for others
    in_title: str = ""


@dataclass(frozen=True)
class State:
    model: Model = field(default_factory=Model)
    view: str = ""
    chosen: Mapping[str, Any] = field(default_factory=dict)  # by the name of the setting
    upload: str = field(default="", repr=False)  # the handle of the visitor's own files; never in a URL

    def __getitem__(self, setting: Setting[T]) -> T:
        value: T = self.chosen.get(setting.name, setting.default)
        return value

    def having(self, setting: Setting[T], value: T) -> "State":
        return replace(self, chosen={**self.chosen, setting.name: value})

    def at(self, model: Model) -> "State":
        return replace(self, model=model)

    def unfolded(self) -> "State":
        """With the checks on and More open, so that a view offers all that it has."""
        return self.having(CHECKS, True).having(MORE, True)


def key_name(text: str) -> str:
    lowered = text.strip().lower()
    return _ALIASES.get(lowered, lowered)


def spell_setting(value: object) -> str:
    """A setting's value as it stands in a URL."""
    match value:
        case None:
            return ""
        case bool():
            return str(int(value))
        case int() | float():
            return spell(value)
        case Model():
            return ":".join(spell(getattr(value, key)) for key in MODEL_KEYS)
        case tuple():
            return ",".join(map(str, value))
    return str(value)


def option(name: str, *options: str, in_title: str = "") -> Setting[str]:
    """One of some words. The first is the default."""
    return Setting(
        name, options[0], lambda text: choose(name, text.strip().lower(), options), in_title=in_title
    )


def flag(name: str, in_title: str = "") -> Setting[bool]:
    word = option(name, *_FLAG_WORDS)
    return Setting(name, False, lambda text: _FLAG_WORDS[word.read(text)], in_title=in_title)


def number(allowed: Range, default: T, in_title: str = "") -> Setting[T]:
    return Setting(allowed.name, default, lambda text: read_number(text, allowed), in_title=in_title)


def _read_hide(text: str) -> tuple[str, ...]:
    chosen = {choose("hide", key_name(part), HIDEABLE) for part in re.findall(r"[^\s,]+", text)}
    return tuple(name for name in HIDEABLE if name in chosen)


# Settings that several views draw by.
SEED = number(Range("seed", 0, 10**9, whole=True), 0, in_title="seed {}")
STEPS = option("steps", "counted", "paper", in_title="times by the paper")
_BUDGET = Range("cost", 1e-6, 1e30)
NO_BUDGET = "auto"  # what the empty box for a budget shows


def _read_budget(text: str) -> float | None:
    if text.strip().lower() in ("", NO_BUDGET):
        return None
    return float(read_number(text, _BUDGET))


COST = Setting("cost", None, _read_budget, in_title="budget of {} per site")
# While one of these is off, a view computes nothing for what is behind it.
CHECKS = flag("checks", in_title="with checks")
MORE = flag("more")


def _read_language(text: str) -> str:
    code = text.strip().lower().replace("_", "-")
    if not re.fullmatch("([a-z]{2,8}(-[a-z0-9]{1,8}){0,2})?", code):
        raise ParameterError(f"lang = {excerpt(text)} must be the code of a language, such as es.", "lang")
    return code


LANG = Setting("lang", "", _read_language)

# These settings say how the page looks. No view draws by them.
DISPLAY_SETTINGS: tuple[Setting[Any], ...] = (
    Setting("hide", (), _read_hide),
    replace(flag("present"), personal=True),
    replace(option("theme", "system", "light", "dark"), personal=True),
    LANG,
)
