"""The view's keys in the URL."""

import re

from navsw.model import DIMENSION, ParameterError, excerpt
from navsw.web.page.query import read_model
from navsw.web.page.state import Setting, flag, option
from navsw.web.page.view import Texts

_COUNTS = ("one whole number", "two whole numbers", "three whole numbers", "four whole numbers")
_EXAMPLE = ("-40", "12", "3", "0")


def _read_source(text: str, d: int = 2) -> tuple[int, ...]:
    """Any number of coordinates will do at any d, so that a source outlives a move of the d slider."""
    parts = re.findall(r"[^\s,;()]+", text.replace("−", "-"))
    if len(parts) > DIMENSION.high or not all(re.fullmatch(r"[+-]?[0-9]{1,6}", part) for part in parts):
        raise ParameterError(
            f"source = {excerpt(text)} cannot be read: at d = {d}, source must be {_COUNTS[d - 1]} "
            f"of up to six digits, the offset from the target, such as {', '.join(_EXAMPLE[:d])}.",
            "source",
        )
    return tuple(map(int, parts))


def check_source(given: Texts, problems: list[ParameterError]) -> Texts:
    """Refuses a bad source in the terms of the query's own d, which a setting's reader cannot see."""
    try:
        if "source" in given:
            _read_source(given["source"], read_model(given, []).d)
    except ParameterError as problem:
        problems.append(problem)
        return {key: text for key, text in given.items() if key != "source"}
    return given


SOURCE: Setting[tuple[int, ...]] = Setting("source", (), _read_source)
FRAME = option("frame", "route", "target", "whole")
HEAT = flag("heat")
RACE = flag("race")
FLOW = flag("flow")
