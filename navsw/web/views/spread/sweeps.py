"""The mean and the standard deviation of the steps against L and across α, by the shell equation."""

from collections.abc import Sequence
from dataclasses import replace

from navsw.model import SIDE, Model
from navsw.solvers.work import Progress
from navsw.studies.steps import distribution, estimate_shell_solves
from navsw.studies.sweeps import alpha_grid, at_sides
from navsw.web.page.counting import is_estimate
from navsw.web.page.layers import SHORT_WAIT, Layer, Overlay
from navsw.web.page.plots import COUNTED, Axis, Json, Plot, Series, alpha_axis, line, markers, setting_alpha
from navsw.web.page.state import State, highest_alpha
from navsw.web.page.tasks import any_alpha, in_turn, total, work
from navsw.web.views.spread.histogram import solved

RESOLVED = 1e-3  # steps; the shell equation gives a standard deviation to 10⁻⁴
_NEAR_SIDES = [8, 16, 40, 100, 300, *(10**power for power in range(3, 13))]
_FAR_SIDES = [8, 24, 100, *(10**power for power in (3, 4, 6, 9, 12, 15, 18, 22, 26, 30))]
_STEPS_AXIS = Axis("steps", "steps", True)
_LOOKS = {"mean": ("lattice", COUNTED), "standard deviation": ("fixed", line("fixed", 3, "dash"))}


def _moments(models: Sequence[Model], axis: str, progress: Progress) -> Json:
    found = [distribution(model, "shells", progress=report) for model, report in in_turn(models, progress)]
    return {
        "x": [getattr(model, axis) for model in models],
        "mean": [one.mean for one in found],
        "standard deviation": [one.std for one in found],
    }


def _sizes(largest: Model) -> list[Model]:
    return at_sides(largest, _NEAR_SIDES if _NEAR_SIDES[-1] == largest.L else _FAR_SIDES)


def _alphas(model: Model) -> list[Model]:
    return [model.replace(alpha=alpha) for alpha in alpha_grid(highest_alpha(model.d), 0.25)]


@work(lambda largest: total([estimate_shell_solves(model, 2) for model in _sizes(largest)]))
def against_side(largest: Model, progress: Progress) -> Json:
    return _moments(_sizes(largest), "L", progress)


@work(lambda model: estimate_shell_solves(model, 2 * len(_alphas(model))))
def across_alpha(model: Model, progress: Progress) -> Json:
    return _moments(_alphas(model), "alpha", progress)


def _curves(model: Model, result: Json) -> list[Series]:
    curves = []
    for name, (_, look) in _LOOKS.items():
        steps = [value if value >= RESOLVED else None for value in result[name]]
        curves.append(Series(name, "shells", result["x"], steps, look, model, label=name, label_at=0.8))
    return curves


def _plot(model: Model, axis: Axis, x: float, subject: str) -> Plot:
    """The reader's own points, to which a layer adds the curves."""
    found = solved(model, "shells")
    points = [
        Series(
            f"your {name}",
            "shells",
            [x],
            [steps],
            markers(_LOOKS[name][0], "circle", 10),
            model,
            extra="setting",
        )
        for name, steps in zip(_LOOKS, (found.mean, found.std), strict=True)
        if steps >= RESOLVED
    ]
    words = [subject, "Dots mark your setting."]
    words += ["Estimated by the shell equation."] * is_estimate(model.d, "shells")
    words += [f"A spread below {RESOLVED} steps is not drawn."] * (found.std < RESOLVED)
    return Plot(axis, _STEPS_AXIS, points, " ".join(words))


def sweep_plots(model: Model) -> dict[str, Plot]:
    gap = "Where the curves draw apart, routes grow more alike for their length."
    return {
        "spread-growth": _plot(model, Axis("side L", "L", True), model.L, gap),
        "spread-alpha": _plot(
            model, alpha_axis(model.d), model.alpha, "The mean and the spread at your L, with q fixed."
        ),
    }


def sweep_layers(state: State) -> list[Layer]:
    model, swept = state.model, any_alpha(state.model)
    largest = model.replace(L=_NEAR_SIDES[-1] if _NEAR_SIDES[-1] >= model.L else int(SIDE.high))

    def draw_growth(result: Json) -> Overlay:
        return Overlay({"spread-growth": _curves(largest, result)})

    def draw_alphas(result: Json) -> Overlay:
        curves = [replace(curve, clicks=setting_alpha(curve.x)) for curve in _curves(swept, result)]
        return Overlay({"spread-alpha": curves})

    parts = [
        ("growth", "Spread against L", against_side(largest), draw_growth),
        ("across-alpha", "Spread across α", across_alpha(swept), draw_alphas),
    ]
    return [
        Layer(name, label, task, draw, SHORT_WAIT, same_at=State(task.model, state.view), starts_itself=True)
        for name, label, task, draw in parts
    ]
