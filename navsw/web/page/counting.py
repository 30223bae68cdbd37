"""Which method gives a time on the page, so that one network has one time wherever it appears."""

from functools import lru_cache

from navsw.model import Model, ParameterError
from navsw.solvers import lattice
from navsw.studies.policies import Outcome, outcome, rescale
from navsw.web.page.state import STEPS, State

EXACT_WITHIN = 0.04  # estimated seconds


def method_of(state: State) -> str:
    """The method of a first paint."""
    return "continuum" if state[STEPS] == "paper" else "shells"


def is_estimate(d: int, method: str) -> bool:
    """Whether the page must say "about". On a ring the shell equation is the exact recursion."""
    return method == "shells" and d > 1


@lru_cache(maxsize=1024)
def lattice_seconds(model: Model, policy: str) -> float:
    """The estimated time of the exact lattice under a policy, or 0 where the policy has no network."""
    try:
        return lattice.estimate(rescale(model, policy, method="shells")).seconds
    except ParameterError:
        return 0.0


def counted(model: Model, policy: str) -> Outcome:
    """In counted steps: exact where that is quick, and otherwise by the shell equation."""
    worth_it = is_estimate(model.d, "shells") and lattice_seconds(model, policy) <= EXACT_WITHIN
    return outcome(model, policy, "lattice" if worth_it else "shells")
