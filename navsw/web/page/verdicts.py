"""The best α at the current size under each policy, beside the paper's verdict."""

from collections.abc import Callable
from functools import cache

from navsw.model import Model
from navsw.numerals import spell
from navsw.results import Json
from navsw.solvers.work import Progress
from navsw.studies.best_alphas import best_by_policy, estimate_by_policy, is_end_of_range, search_options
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
    """By policy: the best `alpha`, whether it is `at_end` of its range or `tied`, and its Outcome."""
    found = {}
    for policy, best in best_by_policy(model, method, progress).items():
        at_end = is_end_of_range(model.d, policy, best.alpha)
        found[policy] = {"alpha": best.alpha, "at_end": at_end, "tied": best.tied, **vars(best.outcome)}
    return found


def optima_layer(state: State, draw: Callable[[Json], Overlay]) -> Layer:
    """`draw` is given the result of `optima`, and must depend on nothing but d, q, L, ε and the method."""
    model, method = any_alpha(state.model), method_of(state)
    task = optima(model if method == "continuum" else on_lattice(model), method)
    return Layer("optima", "Best α", task, draw, same_at=State(model, state.view).having(STEPS, state[STEPS]))


def _network_link(best: Json) -> str:
    """Opens the best network itself. With fewer digits its time could differ from the one that is quoted."""
    alpha, q = (spell(float(f"{best[key]:.6g}")) for key in ("alpha", "q"))
    return f"view=explore&alpha={alpha}&q={q}"


def _rendered(d: int, has_shortcuts: bool, method: str, found: Json | None) -> str:
    facts = {"highest": highest_alpha(d), "paper": method == "continuum", "estimated": is_estimate(d, method)}
    return render(
        "verdicts", d=d, has_shortcuts=has_shortcuts, optima=found, network_link=_network_link, **facts
    )


_places = cache(_rendered)


def verdicts(state: State, found: Json | None = None) -> str:
    """Until the optima are `found`, the places for them."""
    facts = state.model.d, state.model.q > 0, method_of(state)
    return _rendered(*facts, found) if found else _places(*facts, None)
