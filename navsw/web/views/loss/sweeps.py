"""The chance of arriving across α and across the loss, by the shell equation."""

from dataclasses import replace

from navsw.model import Model
from navsw.notation import exact
from navsw.solvers.work import Progress, stage
from navsw.studies.steps import delivery, estimate_shell_solves
from navsw.studies.sweeps import alpha_grid
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.plots import COUNTED, Json, Plot, Series, alpha_axis, markers, setting_alpha
from navsw.web.page.state import State, highest_alpha
from navsw.web.page.tasks import any_alpha, in_turn, work
from navsw.web.views.loss.arrivals import arrivals
from navsw.web.views.loss.chances import ChanceScale
from navsw.web.views.loss.optimum import single_best, solves_per_search
from navsw.web.views.loss.parts import LOSS, LOSS_AXIS, caption, sweep_layer

_LOSSES = (0.0, 0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95)
_HEAVIEST = 1 - 1e-16


def _here(model: Model, loss: float, x: float, label: str = "") -> Series:
    log, look = arrivals(model, loss, "shells")["log_arrival"], markers("ink", "circle", 9)
    point = Series("your setting", "shells", [x], [log], look, model, {"loss": [loss]})
    return replace(point, label=label, extra="setting")


@work(lambda model, loss: estimate_shell_solves(model, 2 * solves_per_search(model)))
def across_alpha(model: Model, progress: Progress, loss: float) -> Json:
    best = single_best(model, loss, "fixed", stage(progress, 0, 0.5))
    fastest = single_best(model, 0.0, "fixed", stage(progress, 0.5, 0.6))
    alphas = sorted({*alpha_grid(highest_alpha(model.d), 0.25), best or 0.0})
    logs = [
        delivery(model.replace(alpha=alpha), loss, "shells", progress=report).log_arrival
        for alpha, report in in_turn(alphas, stage(progress, 0.6, 1))
    ]
    return {"alphas": alphas, "logs": logs, "best": best, "fastest": fastest}


def _verdict(loss: float, best: float | None, fastest: float | None) -> str:
    if loss == 0:
        return "With no loss every message arrives, at any α."
    if best is None:
        return "With this q no single α delivers the most."
    most = f"With q fixed, most arrive at α ≈ {exact(best)}"
    if fastest is None:
        return f"{most}."
    if abs(best - fastest) < 0.015:
        return f"{most}: this loss hardly moves the best α."
    way = "longer" if best < fastest else "shorter"
    return f"{most}. With no loss α ≈ {exact(fastest)} is fastest, so this loss favours {way} shortcuts."


def alpha_plot(model: Model, loss: float) -> Plot:
    scale = ChanceScale.for_any_alpha(model, loss)
    summary = caption(model, f"At loss {exact(loss)}, with q fixed. The dot is your α.")
    # Where nearly all arrive at any α, the data would stretch the axis to chances above 1.
    y = replace(scale.axis, options={"range": [-0.32, 0.04]}) if loss * (model.L // 4) < 1e-3 else scale.axis
    return Plot(alpha_axis(model.d), y, [scale.drawn(_here(model, loss, model.alpha))], summary)


def alpha_layer(state: State) -> Layer:
    model, loss = any_alpha(state.model), state[LOSS]

    def draw(result: Json) -> Overlay:
        alphas, logs, best = result["alphas"], result["logs"], result["best"]
        curve = Series("arrival", "shells", alphas, logs, COUNTED, model, {"loss": [loss] * len(alphas)})
        series = [replace(curve, clicks=setting_alpha(alphas))]
        if loss and best is not None:
            look, top = markers("lattice", "star", 15), logs[alphas.index(best)]
            star = Series("most arrive", "shells", [best], [top], look, model, {"loss": [loss]})
            series.append(replace(star, label=f"best: α ≈ {exact(best)}", clicks=setting_alpha([best])))
            # An unseen point, which leaves room above the star for its label.
            above = min(top + 0.12 * (top - min(logs)), 0)
            series.append(Series("room", "shells", [best], [above], {"mode": "none"}, model, data=False))
        drawn = list(map(ChanceScale.for_any_alpha(model, loss).drawn, series))
        return Overlay({"arrival": drawn}, {"loss-verdict": _verdict(loss, best, result["fastest"])})

    same_at = State(model, state.view).having(LOSS, loss)
    return sweep_layer("across-alpha", "Arrivals across α", across_alpha(model, loss), draw, same_at)


@work(lambda model: estimate_shell_solves(model, len(_LOSSES)))
def across_loss(model: Model, progress: Progress) -> list[float]:
    return [
        delivery(model, loss, "shells", progress=report).log_arrival
        for loss, report in in_turn(_LOSSES, progress)
    ]


def loss_plot(model: Model, loss: float) -> Plot:
    scale = ChanceScale.for_any_alpha(model, _HEAVIEST)
    summary = caption(model, "A chain of n steps survives with chance (1 − loss)ⁿ, so losses compound.")
    return Plot(
        LOSS_AXIS, scale.axis, [scale.drawn(_here(model, loss, loss, f"loss {exact(loss)}"))], summary
    )


def loss_layer(state: State) -> Layer:
    model = state.model

    def draw(logs: list[float]) -> Overlay:
        clicks = [f"loss={loss:g}" for loss in _LOSSES]
        curve = Series("arrival", "shells", _LOSSES, logs, COUNTED, model, clicks=clicks)
        return Overlay({"attrition": [ChanceScale.for_any_alpha(model, _HEAVIEST).drawn(curve)]})

    return sweep_layer(
        "across-loss", "Arrivals across the loss", across_loss(model), draw, State(model, state.view)
    )
