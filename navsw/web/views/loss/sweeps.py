"""The chance of arriving across α and across the loss: an upper bound, and measured values beside it."""

from dataclasses import replace

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact
from navsw.plotting.plots import COUNTED, Plot, Series, alpha_axis, held, line, markers, setting_alpha
from navsw.results import Json
from navsw.solvers.steps.shell_averages import estimate_shell_solves
from navsw.solvers.work import Progress
from navsw.studies.arrivals import (
    bound_across_alpha,
    bound_across_loss,
    estimate_real_arrivals,
    measurable_alphas,
    measurable_losses,
    real_arrivals,
)
from navsw.studies.best_alphas import estimate_with_loss
from navsw.studies.loss import (
    Delivery,
    bound_is_exact,
)
from navsw.web.page.layers import Layer, Overlay, filling
from navsw.web.page.state import SEED, State
from navsw.web.page.tasks import any_alpha, work
from navsw.web.views.loss.arrivals import LOSS, LOSS_AXIS
from navsw.web.views.loss.chances import ChanceScale

_LOSSES = (0.0, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95)
_HEAVIEST = 1 - 1e-16
_MEASURED = gettext_noop("Exact or simulated arrivals")


def _scales(model: Model, loss: float) -> dict[str, ChanceScale]:
    return {
        "arrival": ChanceScale.for_any_alpha(model, loss),
        "attrition": ChanceScale.for_any_alpha(model, _HEAVIEST),
    }


def dots(found: Delivery) -> dict[str, list[Series]]:
    """The answer, in its place on both plots. A bound is a triangle that points down."""
    model, loss, scales = found.model, found.loss, _scales(found.model, found.loss)
    look = markers("ink", "triangle-down", 12) if found.is_bound else markers("ink", "circle", 10)
    dot = Series(
        "your setting", found.method, [], [found.log_arrival], look | {"zorder": 1}, model, {"loss": [loss]}
    )
    places = {"arrival": model.alpha, "attrition": loss}
    dot = replace(dot, label=gettext("your setting"), extra="setting")
    return {plot: [scales[plot].drawn(replace(dot, x=[x]))] for plot, x in places.items()}


def _bound_words(model: Model) -> str:
    if bound_is_exact(model):
        return gettext("The line is exact.")
    return gettext("The dashed line is an upper bound.")


def arrival_plot(model: Model, loss: float, found: Delivery | None) -> Plot:
    """With the answer, if it is `found`, and room for the layers' curves."""
    y = _scales(model, loss)["arrival"].axis
    if loss * (model.L // 4) < 1e-3:  # the data would stretch the axis to chances above 1
        y = replace(y, options={"range": [-0.32, 0.04]})
    point = gettext("The chance of arriving at each α, for your q and a loss of {loss}.", loss=exact(loss))
    summary = f"{point} {_bound_words(model)}"
    marks, shows = dots(found)["arrival"] if found else [], held(model, "d", "q", "L") | {"loss": loss}
    return Plot(alpha_axis(model.d), y, marks, summary, shows=shows)


def attrition_plot(model: Model, found: Delivery | None) -> Plot:
    """Likewise."""
    point = gettext("A chain of n steps survives with chance (1 − loss)ⁿ, so losses compound.")
    summary = f"{point} {_bound_words(model)}"
    marks = dots(found)["attrition"] if found else []
    return Plot(LOSS_AXIS, _scales(model, 0.0)["attrition"].axis, marks, summary, shows=held(model))


def _by_shells(model: Model, x: list[float], logs: list[float]) -> Series:
    if bound_is_exact(model):
        return Series("arrival", "shells", x, logs, COUNTED, model)
    look = line("lattice", 1.8, "dash")
    return Series("arrival", "shells", x, logs, look, model, label=gettext("at most"), label_at=0.85)


def _points(found: list[Delivery], x: list[float]) -> list[Json]:
    return [
        {"x": at, "log": one.log_arrival, "method": one.method, "simulated": one.is_simulated}
        for at, one in zip(x, found, strict=True)
    ]


def _measured(model: Model, points: list[Json]) -> list[Series]:
    """They name themselves, since no caption can know whether there will be any."""
    if not points:
        return []
    x, logs, methods = ([point[key] for point in points] for key in ("x", "log", "method"))
    simulated = [point["simulated"] for point in points]
    if all(simulated):
        label, hover = gettext("dots: simulated"), gettext_noop("simulated")
    elif any(simulated):
        label, hover = gettext("dots: exact or simulated"), gettext_noop("exact or simulated")
    else:
        label, hover = gettext("dots: exact"), gettext_noop("exact")
    series = Series(
        "real arrival", methods[0], x, logs, markers("lattice", "circle", 8), model, {"method": methods}
    )
    return [replace(series, label=label, label_at=0.1, hover=hover)]


@work(lambda model, loss: estimate_with_loss(model, 2))
def across_alpha(model: Model, progress: Progress, loss: float) -> Json:
    return vars(bound_across_alpha(model, loss, progress))


@work(lambda model, loss, seed: estimate_real_arrivals(measurable_alphas(model, loss)))
def real_across_alpha(model: Model, progress: Progress, loss: float, seed: int) -> list[Json]:
    found = real_arrivals(measurable_alphas(model, loss), seed, progress)
    return _points(found, [one.model.alpha for one in found])


def _verdict(d: int, loss: float, best: float | None, fastest: float | None) -> str:
    if loss == 0:
        return "With no loss every message arrives, at any α."
    if best is None:
        return "With this q no single α delivers the most."
    most = f"With q fixed, most arrive at α ≈ {exact(best)}"
    if fastest is None:
        return f"{most}."
    if abs(best - fastest) < (0.015 if d == 1 else 0.1):
        return f"{most}: this loss hardly moves the best α."
    way = "longer" if best < fastest else "shorter"
    return f"{most}. With no loss α ≈ {exact(fastest)} is fastest, so this loss favours {way} shortcuts."


def alpha_layers(state: State) -> list[Layer]:
    model, loss, seed = any_alpha(state.model), state[LOSS], state[SEED]
    scale, same_at = _scales(model, loss)["arrival"], State(model, state.view).having(LOSS, loss)

    def overlay(series: list[Series], words: Json) -> Overlay:
        with_loss = (replace(one, columns={**one.columns, "loss": [loss] * len(one.x)}) for one in series)
        return Overlay(
            {"arrival": [scale.drawn(replace(one, clicks=setting_alpha(one.x))) for one in with_loss]}, words
        )

    def draw(result: Json) -> Overlay:
        alphas, logs, best = result["alphas"], result["logs"], result["best"]
        series = [_by_shells(model, alphas, logs)]
        if loss and best is not None:
            look, top = markers("lattice", "star", 15), logs[alphas.index(best)]
            series.append(
                Series(
                    "most arrive",
                    "shells",
                    [best],
                    [top],
                    look,
                    model,
                    label=gettext("best: α ≈ {alpha}", alpha=exact(best)),
                    is_answer=True,
                )
            )
            # An unseen point, which leaves room above the star for its label.
            above = min(top + 0.12 * (top - min(logs)), 0)
            series.append(Series("room", "shells", [best], [above], {"mode": "none"}, model, data=False))
        return overlay(series, {"loss-verdict": _verdict(model.d, loss, best, result["fastest"])})

    def draw_real(points: list[Json]) -> Overlay:
        return overlay(_measured(model, points), {})

    label = gettext_noop("Arrivals at each α")
    layers = [filling("across-alpha", label, across_alpha(model, loss), draw, "arrival", same_at=same_at)]
    if measurable_alphas(model, loss):
        task, seeded = real_across_alpha(model, loss, seed), same_at.having(SEED, seed)
        layers.append(filling("real-alpha", _MEASURED, task, draw_real, "arrival", same_at=seeded))
    return layers


@work(lambda model: estimate_shell_solves(model, len(_LOSSES)))
def across_loss(model: Model, progress: Progress) -> list[float]:
    return bound_across_loss(model, _LOSSES, progress)


@work(lambda model, seed: estimate_real_arrivals(measurable_losses(model)))
def real_across_loss(model: Model, progress: Progress, seed: int) -> list[Json]:
    found = real_arrivals(measurable_losses(model), seed, progress)
    return _points(found, [one.loss for one in found])


def loss_layers(state: State) -> list[Layer]:
    model, seed = state.model, state[SEED]
    scale, same_at = _scales(model, 0.0)["attrition"], State(model, state.view)

    def overlay(series: list[Series]) -> Overlay:
        clickable = (replace(one, clicks=[f"loss={loss:g}" for loss in one.x]) for one in series)
        return Overlay({"attrition": list(map(scale.drawn, clickable))})

    def draw(logs: list[float]) -> Overlay:
        return overlay([_by_shells(model, list(_LOSSES), logs)])

    def draw_real(points: list[Json]) -> Overlay:
        return overlay(_measured(model, points))

    label = gettext_noop("Arrivals at each loss")
    layers = [filling("across-loss", label, across_loss(model), draw, "attrition", same_at=same_at)]
    if measurable_losses(model):
        task, seeded = real_across_loss(model, seed), same_at.having(SEED, seed)
        layers.append(filling("real-loss", _MEASURED, task, draw_real, "attrition", same_at=seeded))
    return layers
