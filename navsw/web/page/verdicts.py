"""The best α at the current size under each policy, beside the paper's verdict."""

from collections.abc import Callable
from typing import Any

from navsw.model import Model
from navsw.results import Json
from navsw.solvers.work import Progress
from navsw.studies.best_alphas import best_by_policy, estimate_by_policy, search_options
from navsw.studies.sweeps import highest_alpha
from navsw.web.page.counting import is_estimate, method_of
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.markup import Templates
from navsw.web.page.state import STEPS, State
from navsw.web.page.tasks import any_alpha, on_lattice, work
from navsw.web.page.view import arguments

render = Templates(__file__)


def optima_python(d: int, method: str) -> list[str]:
    return [
        'for policy in ("fixed", "small-world", "equal-cost"):',
        f"    print(policy, navsw.optimum(m, policy, {arguments(**search_options(d, method))}))",
    ]


@work(lambda model, method: estimate_by_policy(model))
def optima(model: Model, progress: Progress, method: str) -> Json:
    """By policy: the best `alpha`, the stretch of α that is `tied` if there is one, and its Outcome."""
    found = best_by_policy(model, method, progress).items()
    return {policy: {"alpha": best.alpha, "tied": best.tied, **vars(best.outcome)} for policy, best in found}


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
        estimated=is_estimate(model.d, method_of(state)),
    )
