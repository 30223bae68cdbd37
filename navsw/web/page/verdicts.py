"""The best α at the current size under each policy, beside the paper's verdict."""

from collections.abc import Callable
from functools import lru_cache

from navsw.language import gettext_noop
from navsw.model import Model
from navsw.numerals import spell
from navsw.results import Json
from navsw.solvers.work import Progress
from navsw.studies.best_alphas import best_by_policy, estimate_by_policy, is_end_of_range, search_options
from navsw.studies.sweeps import highest_alpha
from navsw.web.page.counting import as_solved, is_estimate, is_paper, method_of
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.markup import Templates
from navsw.web.page.state import COST, STEPS, State
from navsw.web.page.tasks import any_alpha, work
from navsw.web.page.view import arguments

render = Templates(__file__)


def budgets_python(cost: float | None) -> str:
    return f'budgets = {{"fixed": None, "small-world": None, "equal-cost": {cost!r}}}'


def optima_python(d: int, method: str, cost: float | None = None) -> list[str]:
    search = arguments(**search_options(d, method))
    return [
        budgets_python(cost),
        f"best = [navsw.optimum(m, policy, cost=cost, {search}) for policy, cost in budgets.items()]",
        "for policy, found in zip(budgets, best):",
        "    print(policy, found)",
    ]


@work(lambda model, method, cost: estimate_by_policy(model))
def optima(model: Model, progress: Progress, method: str, cost: float | None) -> Json:
    """By policy: the best `alpha`, whether it is `at_end` of its range or `tied`, and its Outcome."""
    found = {}
    for policy, best in best_by_policy(model, method, progress, cost).items():
        at_end = is_end_of_range(model.d, policy, best.alpha)
        alpha = None if best.time is None else best.alpha
        found[policy] = {"alpha": alpha, "at_end": at_end, "tied": best.tied, **vars(best.outcome)}
    return found


def optima_layer(state: State, draw: Callable[[Json], Overlay], cost: float | None = None) -> Layer:
    """`draw` is given the result of `optima`. It may depend only on d, q, L, ε, the method and cost."""
    model, method = any_alpha(state.model), method_of(state)
    task = optima(as_solved(model, method), method, cost)
    same_at = State(model, state.view).having(STEPS, state[STEPS]).having(COST, cost)
    return Layer("optima", gettext_noop("Best α"), task, draw, same_at=same_at)


def _network_link(best: Json) -> str:
    """Opens the best network itself. With fewer digits its time could differ from the one that is quoted."""
    alpha, q = (spell(float(f"{best[key]:.6g}")) for key in ("alpha", "q"))
    return f"view=explore&alpha={alpha}&q={q}"


def _rendered(d: int, has_shortcuts: bool, method: str, cost: float | None, found: Json | None) -> str:
    facts = {"highest": highest_alpha(d), "paper": is_paper(method), "estimated": is_estimate(d, method)}
    return render(
        "verdicts",
        d=d,
        has_shortcuts=has_shortcuts,
        cost=cost,
        optima=found,
        network_link=_network_link,
        **facts,
    )


_places = lru_cache(maxsize=64)(_rendered)


def verdicts(state: State, found: Json | None = None, cost: float | None = None) -> str:
    """Until the optima are `found`, the places for them."""
    facts = state.model.d, state.model.q > 0, method_of(state), cost
    return _rendered(*facts, found) if found else _places(*facts, None)
