"""The α at which most messages arrive, against the loss, by the shell equation."""

import math

from navsw.model import Model
from navsw.notation import exact
from navsw.solvers.work import Progress
from navsw.studies.steps import best_alpha_with_loss, delivery, estimate_shell_solves
from navsw.studies.sweeps import under_policy
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.markup import POLICY_NAMES
from navsw.web.page.plots import POLICY_LOOKS, THEORY, Axis, Json, Plot, Series, joined
from navsw.web.page.state import State, highest_alpha
from navsw.web.page.tasks import any_alpha, in_turn, work
from navsw.web.views.loss.parts import LOSS_AXIS, caption, sweep_layer

_SEARCHED_LOSSES = (0.0, 0.1, 0.25, 0.5, 0.75, 0.9)
_POLICIES = ("fixed", "equal-cost")


def solves_per_search(model: Model) -> int:
    return 4 * highest_alpha(model.d) + 14


def single_best(model: Model, loss: float, policy: str, progress: Progress) -> float | None:
    """None if α ties: with very few shortcuts all walk, and with very many a range takes one step."""
    if model.q == 0:
        return None
    alpha = best_alpha_with_loss(model, loss, policy, highest=highest_alpha(model.d), progress=progress)
    networks = under_policy(model, policy, [alpha, 0, model.d, 2 * model.d], "shells")
    rivals = [delivery(network, loss, "shells") for network in networks]
    logs = [found.log_arrival for found in rivals]
    steps = [found.log_arrival / math.log1p(-loss) if loss > 1e-100 else found.time for found in rivals]
    alike = max(steps) < 1.001 * min(steps) and max(logs) - min(logs) < 0.01
    return None if alike or min(steps) < 1.001 else round(alpha, 2)


@work(lambda model: estimate_shell_solves(model, 2 * len(_SEARCHED_LOSSES) * solves_per_search(model)))
def best_by_loss(model: Model, progress: Progress) -> Json:
    """By policy, the pairs of a loss and its best α."""
    found: Json = {policy: [] for policy in _POLICIES}
    searches = [(policy, loss) for policy in _POLICIES for loss in _SEARCHED_LOSSES]
    for (policy, loss), report in in_turn(searches, progress):
        if (alpha := single_best(model, loss, policy, report)) is not None:
            found[policy].append([loss, alpha])
    return found


def _course(name: str, points: list[list[float]]) -> str:
    if len(points) < len(_SEARCHED_LOSSES):
        return f"At {name} many α tie at {'some of these losses' if points else 'each loss'}."
    (_, first), (loss, last) = points[0], points[-1]
    return f"At {name} the best α is {exact(first)} with no loss, and {exact(last)} at loss {loss}."


def optimum_plot(model: Model, result: Json | None = None) -> Plot:
    """Until there is a `result`, the place for it."""
    d = model.d
    series = [Series("α = d", "theory", [0, 1], [d, d], THEORY, model, label="α = d", label_at=0.6)]
    words = ["Equal cost gives every α the same total length of shortcuts."]
    for policy, points in (result or {}).items():
        name, look = POLICY_NAMES[policy], joined(*POLICY_LOOKS[policy], 8, 2.5)
        losses, alphas = [point[0] for point in points], [point[1] for point in points]
        series.append(Series(name, "shells", losses, alphas, look, model, label=name, label_at=0.5))
        words.append(_course(name, points))
    if any(highest_alpha(d) in one.y for one in series):
        words.append(f"No α above {highest_alpha(d)} was tried.")
    summary = caption(model, *words) if model.q else "With no shortcuts no α is best, at any loss."
    return Plot(LOSS_AXIS, Axis("best α", "alpha"), series, summary)


def optimum_layer(state: State) -> Layer:
    model = any_alpha(state.model)

    def draw(result: Json) -> Overlay:
        return Overlay(plots={"loss-optimum": optimum_plot(model, result)})

    return sweep_layer("optimum", "Best α at each loss", best_by_loss(model), draw, State(model, state.view))
