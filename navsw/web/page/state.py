"""Everything the page shows is decided by one State: the model, the view, and the settings of the views."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

from navsw.model import Model, ParameterError, Range, choose, excerpt
from navsw.numerals import read_number, spell

T = TypeVar("T")

MODEL_KEYS = ("d", "alpha", "q", "L", "epsilon")
# These are the parts of the page that `hide=` can name.
HIDEABLE = (*MODEL_KEYS, "answer", "views", "table", "downloads", "share")
_ALIASES = {"l": "L", "α": "alpha", "ε": "epsilon", "ϵ": "epsilon", "eps": "epsilon"}
_FLAG_WORDS = {"1": True, "true": True, "yes": True, "on": True}
_FLAG_WORDS |= {"0": False, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class Setting(Generic[T]):
    """Describes one key of the URL. `read` turns its text into a value, or raises a ParameterError.

    The title of a saved figure mentions a value other than the default with the words `in_title`. The value
    takes the place of any {} in them.
    """

    name: str
    default: T
    read: Callable[[str], T]
    personal: bool = False  # left out of a link that is copied for others
    in_title: str = ""


@dataclass(frozen=True)
class State:
    """Holds one validated query. `state[SETTING]` gives the value of a setting, or else its default."""

    model: Model = field(default_factory=Model)
    view: str = ""
    chosen: Mapping[str, Any] = field(default_factory=dict)  # by the name of the setting
    upload: str = field(default="", repr=False)  # the handle of the visitor's own files; never in a URL

    def __getitem__(self, setting: Setting[T]) -> T:
        value: T = self.chosen.get(setting.name, setting.default)
        return value

    def having(self, setting: Setting[T], value: T) -> "State":
        """Return a copy of the state in which one setting has another value."""
        return replace(self, chosen={**self.chosen, setting.name: value})

    def at(self, model: Model) -> "State":
        """Return a copy of the state with another model."""
        return replace(self, model=model)

    def unfolded(self) -> "State":
        """Return a copy with the checks on and More open, so that a view offers all that it has."""
        return self.having(CHECKS, True).having(MORE, True)


def key_name(text: str) -> str:
    """Return the proper name of a key as someone typed it, such as "alpha" for "α" or "L" for "l"."""
    lowered = text.strip().lower()
    return _ALIASES.get(lowered, lowered)


def spell_setting(value: object) -> str:
    """Return a setting's value as it is written in a URL."""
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
    """Make a setting whose value is one of some words. The first word is the default."""

    def read(text: str) -> str:
        return choose(name, text.strip().lower(), options)

    return Setting(name, options[0], read, in_title=in_title)


def flag(name: str, in_title: str = "") -> Setting[bool]:
    """Make a setting that is on or off, and off by default."""
    word = option(name, *_FLAG_WORDS)
    return Setting(name, False, lambda text: _FLAG_WORDS[word.read(text)], in_title=in_title)


def number(allowed: Range, default: T, in_title: str = "") -> Setting[T]:
    """Make a setting whose value is a number in a range. The range gives it its name."""
    return Setting(allowed.name, default, lambda text: read_number(text, allowed), in_title=in_title)


def _read_hide(text: str) -> tuple[str, ...]:
    """Read a list of parts to hide. They are put in a fixed order, so that one state has one address."""
    chosen = {choose("hide", key_name(part), HIDEABLE) for part in re.findall(r"[^\s,]+", text)}
    return tuple(name for name in HIDEABLE if name in chosen)


# Settings that several views draw by.
SEED = number(Range("seed", 0, 10**9, whole=True), 0, in_title="seed {}")
STEPS = option("steps", "counted", "paper", in_title="times by the paper")
_BUDGET = Range("cost", 1e-6, 1e30)
NO_BUDGET = "auto"  # what the empty box for a budget shows


def _read_budget(text: str) -> float | None:
    """Read the length of shortcuts that a site may have, or return None if the reader has set no budget."""
    if text.strip().lower() in ("", NO_BUDGET):
        return None
    return float(read_number(text, _BUDGET))


COST = Setting("cost", None, _read_budget, in_title="budget of {} per site")
# While one of these is off, a view computes nothing for what is behind it.
CHECKS = flag("checks", in_title="with checks")
MORE = flag("more")


def _read_language(text: str) -> str:
    """Read the code of a language, such as "es" or "pt-br". This checks only its form."""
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
