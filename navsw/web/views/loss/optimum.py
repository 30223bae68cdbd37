"""The α at which most messages arrive, against the loss."""

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact
from navsw.plotting.curves import shortcut_columns
from navsw.plotting.plots import (
    POLICY_LOOKS,
    POLICY_NAMES,
    THEORY,
    WITHHELD,
    Axis,
    Plot,
    Series,
    held,
    joined,
)
from navsw.results import Json
from navsw.solvers.work import Progress, in_turn
from navsw.studies.best_alphas import best_by_loss, estimate_with_loss, loss_options
from navsw.studies.sweeps import highest_alpha
from navsw.web.page.layers import Layer, Overlay, filling
from navsw.web.page.state import State
from navsw.web.page.tasks import any_alpha, work
from navsw.web.views.loss.arrivals import LOSS_AXIS

_SEARCHED_LOSSES = [0.0, 0.1, 0.25, 0.5, 0.75, 0.9]
_POLICIES = ("fixed", "equal-cost")


@work(lambda model: estimate_with_loss(model, len(_POLICIES) * len(_SEARCHED_LOSSES)))
def optima(model: Model, progress: Progress) -> Json:
    """The pairs of a loss and its best α."""
    return {
        policy: list(best_by_loss(model, _SEARCHED_LOSSES, policy, report).items())
        for policy, report in in_turn(_POLICIES, progress)
    }


def _course(policy: str, points: list[list[float]]) -> str:
    if not points:
        return gettext("At {policy} many α tie at each loss.", policy=policy)
    if len(points) < len(_SEARCHED_LOSSES):
        return gettext("At {policy} many α tie at some of these losses.", policy=policy)
    (_, first), (loss, last) = points[0], points[-1]
    return gettext(
        "At {policy} the best α is {first} with no loss, and {last} at loss {loss}.",
        policy=policy,
        first=exact(first),
        last=exact(last),
        loss=loss,
    )


def optimum_plot(model: Model, result: Json | None = None) -> Plot:
    """Until there is a `result`, the place for it."""
    d = model.d
    series = [Series("α = d", "theory", [0, 1], [d, d], THEORY, model, label="α = d", label_at=0.6)]
    words = [gettext("Equal cost gives every α the total length of shortcuts that your q has at α = d.")]
    for policy, points in (result or {}).items():
        name, look = POLICY_NAMES[policy], joined(*POLICY_LOOKS[policy], 8, 2.5)
        label = gettext(name)
        losses, alphas = [point[0] for point in points], [point[1] for point in points]
        columns = shortcut_columns([model.replace(alpha=alpha) for alpha in alphas], policy, "shells")
        columns["method"] = [loss_options(d, loss)["method"] for loss in losses]
        series.append(
            Series(
                name,
                "shells",
                losses,
                alphas,
                look,
                model,
                columns,
                label=label,
                label_at=0.5,
                is_answer=True,
            )
        )
        words.append(_course(label, points))
    if any(highest_alpha(d) in one.y for one in series):
        words.append(gettext("No α above {alpha} was tried.", alpha=highest_alpha(d)))
    if d > 1:
        words.append(
            gettext("With loss these are estimates, which treat all sites at one distance as alike.")
        )
    summary = " ".join(words) if model.q else gettext("With no shortcuts no α is best, at any loss.")
    return Plot(
        LOSS_AXIS,
        Axis(gettext_noop("best α"), "alpha"),
        series,
        summary,
        shows=held(model, "d", "L") | {"q_d": model.q},
        unanswered=gettext(WITHHELD),
    )


def optimum_layer(state: State) -> Layer:
    model = any_alpha(state.model)

    def draw(result: Json) -> Overlay:
        return Overlay(plots={"loss-optimum": optimum_plot(model, result)})

    same_at = State(model, state.view)
    label = gettext_noop("The best α at each loss")
    return filling("optimum", label, optima(model), draw, "loss-optimum", same_at=same_at)
