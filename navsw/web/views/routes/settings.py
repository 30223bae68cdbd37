"""The view's keys in the URL."""

import re

from navsw.model import DIMENSION, ParameterError, excerpt
from navsw.web.page.state import Setting, flag


def _read_source(text: str) -> tuple[int, ...]:
    parts = re.findall(r"[^\s,;()]+", text.replace("−", "-"))
    if len(parts) > DIMENSION.high or not all(re.fullmatch(r"[+-]?[0-9]{1,6}", part) for part in parts):
        raise ParameterError(
            f"source = {excerpt(text)} cannot be read: source must be the offset from the target, as one "
            "whole number of up to six digits for each dimension, such as 40 at d = 1 or -40, 12 at d = 2.",
            "source",
        )
    return tuple(map(int, parts))


SOURCE: Setting[tuple[int, ...]] = Setting("source", (), _read_source)
HEAT = flag("heat")
RACE = flag("race")
