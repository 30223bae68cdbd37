"""The α at which most messages arrive, against the loss."""

from navsw.model import Model
from navsw.notation import exact
from navsw.plotting.plots import POLICY_LOOKS, POLICY_NAMES, THEORY, Axis, Plot, Series, highest_alpha, joined
from navsw.results import Json
from navsw.solvers.work import Progress, in_turn
from navsw.studies.loss import estimate_shell_solves
from navsw.studies.optimum import optimum
from navsw.web.page.counting import REAL_STEPS
from navsw.web.page.layers import Layer, Overlay, filling
from navsw.web.page.state import State
from navsw.web.page.tasks import any_alpha, work
from navsw.web.page.verdicts import search_options
from navsw.web.views.loss.arrivals import LOSS_AXIS

_SEARCHED_LOSSES = (0.0, 0.1, 0.25, 0.5, 0.75, 0.9)
_POLICIES = ("fixed", "equal-cost")


def solves_per_search(model: Model) -> int:
    return 4 * highest_alpha(model.d) + 7


def loss_options(d: int, loss: float) -> Json:
    """With no loss, the search of every other view. With one, the shell equation is good to one decimal."""
    if loss == 0:
        return search_options(d, REAL_STEPS)
    return search_options(d, "shells") | {"digits": 2 if d == 1 else 1, "loss": loss}


def single_best(model: Model, loss: float, policy: str, progress: Progress) -> float | None:
    best = optimum(model, policy, progress=progress, **loss_options(model.d, loss))
    return None if best.tied else best.alpha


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
        methods = {"method": [loss_options(d, loss)["method"] for loss in losses]}
        series.append(Series(name, "shells", losses, alphas, look, model, methods, label=name, label_at=0.5))
        words.append(_course(name, points))
    if any(highest_alpha(d) in one.y for one in series):
        words.append(f"No α above {highest_alpha(d)} was tried.")
    if d > 1:
        words.append("With loss it is an estimate, by the shell equation.")
    summary = " ".join(words) if model.q else "With no shortcuts no α is best, at any loss."
    return Plot(LOSS_AXIS, Axis("best α", "alpha"), series, summary)


def optimum_layer(state: State) -> Layer:
    model = any_alpha(state.model)

    def draw(result: Json) -> Overlay:
        return Overlay(plots={"loss-optimum": optimum_plot(model, result)})

    same_at = State(model, state.view)
    return filling(
        "optimum", "The best α at each loss", best_by_loss(model), draw, "loss-optimum", same_at=same_at
    )
