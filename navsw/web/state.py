"""Everything the page shows is decided by one State, which travels as a URL query."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import Any
from urllib.parse import parse_qsl, urlencode

from navsw.model import (
    ALPHA,
    DIMENSION,
    EPSILON,
    SIDE,
    Model,
    ParameterError,
    Range,
    choose,
    excerpt,
    shortcut_range,
)
from navsw.theory import settled
from navsw.web.curriculum import LESSONS
from navsw.web.numerals import read_number, spell

VIEW_NAMES = ("explore", "exponents", "tradeoffs", "routes", "lessons", "about")
HIDEABLE = ("d", "alpha", "q", "L", "epsilon", "views", "table", "downloads", "share")
MODEL_KEYS = ("d", "alpha", "q", "L", "epsilon")
_ALIASES = {"l": "L", "α": "alpha", "ε": "epsilon", "ϵ": "epsilon", "eps": "epsilon"}
_FLAG_WORDS = {"1": True, "true": True, "yes": True, "on": True}
_FLAG_WORDS |= {"0": False, "false": False, "no": False, "off": False}


@dataclass(frozen=True)
class State:
    model: Model = field(default_factory=Model)
    view: str = "explore"
    axes: str = "log"
    collapse: str = "scaled"
    pin: Model | None = None
    seed: int = 0
    source: tuple[int, ...] = ()
    heat: bool = False
    race: bool = False
    lesson: str = ""
    step: int = 1
    guess: int = 0
    hide: tuple[str, ...] = ()
    present: bool = False
    theme: str = "system"

    def texts(self) -> dict[str, str]:
        """Every setting, spelled as in a URL."""
        values = {key: getattr(self.model, key) for key in MODEL_KEYS}
        values |= {item.name: getattr(self, item.name) for item in fields(self) if item.name != "model"}
        return {key: _spell_setting(value) for key, value in values.items()}

    def query(self) -> str:
        """d, α, q and L, and whatever else differs from its default."""
        shown = {
            key: text for key, text in self.texts().items() if key in MODEL_KEYS[:4] or text != _DEFAULTS[key]
        }
        return urlencode(shown, safe=",:")


def _spell_setting(value: object) -> str:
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


_DEFAULTS = State().texts()


def highest_alpha(d: int) -> int:
    """Where the α slider and the plots against α end."""
    return 2 * d + 1


def _key(text: str) -> str:
    lowered = text.strip().lower()
    return _ALIASES.get(lowered, lowered)


def _option(name: str, options: tuple[str, ...]) -> Callable[[str], str]:
    return lambda text: choose(name, text.strip().lower(), options)


def _flag(name: str) -> Callable[[str], bool]:
    return lambda text: _FLAG_WORDS[_option(name, tuple(_FLAG_WORDS))(text)]


def _whole(name: str, low: int, high: int) -> Callable[[str], Any]:
    return lambda text: read_number(text, Range(name, low, high, whole=True))


def _read_pin(text: str) -> Model | None:
    if not text:
        return None
    parts = text.split(":")
    if len(parts) == len(MODEL_KEYS):
        model, problems = _read_model(Model(), dict(zip(MODEL_KEYS, parts, strict=True)))
        if not problems:
            return model
    raise ParameterError(f"pin = {excerpt(text)} cannot be read: pin must be d:alpha:q:L:epsilon.", "pin")


def _read_source(text: str) -> tuple[int, ...]:
    parts = re.findall(r"[^\s,;()]+", text.replace("−", "-"))
    if len(parts) > 2 or not all(re.fullmatch(r"[+-]?[0-9]{1,6}", part) for part in parts):
        raise ParameterError(
            f"source = {excerpt(text)} cannot be read: source must be one or two whole numbers "
            "of up to six digits, the offset from the target, such as -40, 12.",
            "source",
        )
    return tuple(map(int, parts))


def _read_hide(text: str) -> tuple[str, ...]:
    chosen = {choose("hide", _key(part), HIDEABLE) for part in re.findall(r"[^\s,]+", text)}
    return tuple(name for name in HIDEABLE if name in chosen)


_READERS: dict[str, Callable[[str], Any]] = {
    "view": _option("view", VIEW_NAMES),
    "axes": _option("axes", ("log", "linear")),
    "collapse": _option("collapse", ("scaled", "unscaled")),
    "pin": _read_pin,
    "seed": _whole("seed", 0, 10**9),
    "source": _read_source,
    "heat": _flag("heat"),
    "race": _flag("race"),
    "lesson": lambda text: text and _option("lesson", tuple(LESSONS))(text),
    "hide": _read_hide,
    "present": _flag("present"),
    "theme": _option("theme", ("system", "light", "dark")),
}


def _read_each(
    readers: dict[str, Callable[[str], Any]], given: dict[str, str], problems: list[ParameterError]
) -> dict[str, Any]:
    values = {}
    for key in filter(given.__contains__, readers):
        try:
            values[key] = readers[key](given[key])
        except ParameterError as problem:
            problems.append(problem)
    return values


def _read_model(base: Model, given: dict[str, str]) -> tuple[Model, list[ParameterError]]:
    def reader(allowed: Range) -> Callable[[str], Any]:
        return lambda text: read_number(text, allowed)

    problems: list[ParameterError] = []
    values = _read_each(
        {item.name: reader(item) for item in (DIMENSION, ALPHA, SIDE, EPSILON)}, given, problems
    )
    d, L = values.get("d", base.d), values.get("L", base.L)
    values |= _read_each({"q": reader(shortcut_range(d, L))}, given, problems)
    if "alpha" in values:
        values["alpha"] = settled(values["alpha"])
    elif d < base.d:
        values["alpha"] = min(base.alpha, highest_alpha(d))  # the slider has just shrunk
    try:
        return base.replace(**values), problems
    except ParameterError as problem:
        message = f"At d = {d} and L = {spell(L)}, {problem} Lower q first."
        return base.replace(**values | {"d": base.d, "L": base.L}), [*problems, ParameterError(message, "q")]


def step_state(lesson: str, step: int) -> State:
    """What a lesson's step puts on the page."""
    return replace(read_strictly(LESSONS[lesson].steps[step - 1].settings), lesson=lesson, step=step)


def _follow_lesson(state: State, given: dict[str, str], problems: list[ParameterError]) -> State:
    with suppress(ParameterError):  # reported with the other settings
        if "lesson" in given and (lesson := _READERS["lesson"](given["lesson"])) != state.lesson:
            state = replace(state, lesson=lesson, step=1, guess=0)
    if not state.lesson:
        return state
    plan = LESSONS[state.lesson]
    readers = {"step": _whole("step", 1, len(plan.steps)), "guess": _whole("guess", 0, len(plan.options))}
    state = replace(state, **_read_each(readers, given, problems))
    # A whole link already holds the controls as they were left, which the step must not overwrite.
    if given.keys() & {"lesson", "step"} and not given.keys() >= set(MODEL_KEYS[:4]):
        kept = {key: getattr(state, key) for key in ("guess", "hide", "present", "theme")}
        return replace(step_state(state.lesson, state.step), **kept)
    return state


def read(query: str, base: State | None = None) -> tuple[State, list[ParameterError]]:
    """`base` with the query's settings applied. A bad value is listed, and changes nothing."""
    given = {_key(key): text for key, text in parse_qsl(query.removeprefix("?"), keep_blank_values=True)}
    problems: list[ParameterError] = []
    state = _follow_lesson(base or State(), given, problems)
    model, model_problems = _read_model(state.model, given)
    return replace(state, model=model, **_read_each(_READERS, given, problems)), model_problems + problems


def read_strictly(query: str) -> State:
    """The query's state, or an error that lists every bad value."""
    state, problems = read(query)
    if problems:
        raise ParameterError(" ".join(map(str, problems)), problems[0].parameter)
    return state
