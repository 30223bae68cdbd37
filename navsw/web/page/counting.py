"""Which method gives a time on the page, so that one network has one time wherever it appears."""

from navsw.model import Model
from navsw.solvers.equations import CALIBRATED, CONTINUUM, as_method
from navsw.web.page.state import STEPS, State
from navsw.web.page.tasks import on_lattice

COUNTED_STEPS, PAPERS_EQUATION = CALIBRATED.name, CONTINUUM.name

FIRST_PAINT_SECONDS = 0.04
"""An answer estimated to take longer is left out of the first paint, and never stood in for."""


def method_of(state: State) -> str:
    """By name, which is how it travels to a job and into a file."""
    return PAPERS_EQUATION if state[STEPS] == "paper" else COUNTED_STEPS


def is_paper(method: str) -> bool:
    return not as_method(method).counts_steps


def as_solved(model: Model, method: str) -> Model:
    """The key of a result by this method. Only the paper's equation has an ε."""
    return model if is_paper(method) else on_lattice(model)


def is_estimate(d: int, method: str) -> bool:
    """Whether the page must say "about". On a ring the calibrated time is the exact recursion's."""
    return bool(as_method(method).accuracy(d))
