"""Which method gives a time on the page, so that one network has one time wherever it appears."""

from navsw.web.page.state import STEPS, State

COUNTED_STEPS = "calibrated"

FIRST_PAINT_SECONDS = 0.04
"""An answer estimated to take longer is left out of the first paint, and never stood in for."""


def method_of(state: State) -> str:
    return "continuum" if state[STEPS] == "paper" else COUNTED_STEPS


def is_estimate(d: int, method: str) -> bool:
    """Whether the page must say "about". On a ring the calibrated time is the exact recursion's."""
    return method == COUNTED_STEPS and d > 1
