"""The best α at the current size under each policy, beside the paper's verdict."""

from collections.abc import Callable
from typing import Any

from navsw.model import Model
from navsw.solvers.work import Estimate, Progress
from navsw.studies.optimum import best_alpha, best_on_grid
from navsw.studies.policies import POLICIES, outcome
from navsw.web.page.counting import EXACT_WITHIN, counted, is_estimate, lattice_seconds, method_of
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.markup import Templates
from navsw.web.page.plots import Json
from navsw.web.page.state import STEPS, State, highest_alpha
from navsw.web.page.tasks import any_alpha, in_turn, on_lattice, work

render = Templates(__file__)

_SOLVES_PER_SEARCH = 15


def search_method(model: Model, policy: str) -> str:
    """The exact lattice if a whole search for the best α is quick, and otherwise the shell equation."""
    slowest = max(lattice_seconds(model.replace(alpha=2 * model.d), held) for held in (policy, "fixed"))
    worth_it = is_estimate(model.d, "shells") and _SOLVES_PER_SEARCH * slowest <= EXACT_WITHIN
    return "lattice" if worth_it else "shells"


def _optima_estimate(model: Model, method: str) -> Estimate:
    """The server takes the cheapest layers first, so it matters whether the lattice is called on."""
    by_shells = method == "shells" and (model.d == 1 or lattice_seconds(model, "fixed") > EXACT_WITHIN)
    return Estimate(0.012 if by_shells else 0.06, 1e7)


@work(_optima_estimate)
def optima(model: Model, progress: Progress, method: str) -> Json:
    """By policy: the best `alpha`, the method it was `found_by`, whether all α `ties`, and its Outcome."""
    found, highest = {}, highest_alpha(model.d)
    for policy, report in in_turn(POLICIES, progress):
        if method == "continuum":
            found_by, alpha = method, best_alpha(model, policy, highest=highest, progress=report)
            best = outcome(model.replace(alpha=alpha), policy)
        else:
            found_by = search_method(model, policy)
            alpha = best_on_grid(model, policy, found_by, highest, report)
            best = counted(model.replace(alpha=alpha), policy)
        # So few shortcuts, or so many, that α changes the time by less than a thousandth.
        rivals = (
            outcome(model.replace(alpha=a), policy, found_by).time for a in (alpha, 0, model.d, 2 * model.d)
        )
        times = [time for time in rivals if time is not None]
        ties = len(times) > 2 and max(times) < 1.001 * min(times)
        found[policy] = {"alpha": alpha, "found_by": found_by, "ties": ties, **vars(best)}
    return found


def optima_layer(state: State, draw: Callable[[Json], Overlay]) -> Layer:
    """`draw` is given the result of `optima`, and must depend on nothing but d, q, L, ε and the method."""
    model, method = any_alpha(state.model), method_of(state)
    task = optima(model if method == "continuum" else on_lattice(model), method)
    return Layer("optima", "Best α", task, draw, same_at=State(model, state.view).having(STEPS, state[STEPS]))


def verdicts(state: State, found: Any = None) -> str:
    """Until the optima are `found`, the places for them."""
    model = state.model
    return render(
        "verdicts",
        model=model,
        optima=found,
        highest=highest_alpha(model.d),
        paper=state[STEPS] == "paper",
        is_estimate=is_estimate,
    )
