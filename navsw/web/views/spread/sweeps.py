"""The mean and the standard deviation of the steps, against L and across α."""

from dataclasses import replace

from navsw.language import gettext, gettext_noop
from navsw.model import SIDE, Model
from navsw.plotting.curves import SIDE_AXIS
from navsw.plotting.plots import COUNTED, Axis, Plot, Series, alpha_axis, joined, markers, setting_alpha
from navsw.results import Json
from navsw.solvers.work import Estimate, Progress, total
from navsw.studies.spread import estimate_spread, spread
from navsw.studies.sweeps import alpha_grid, at_sides, highest_alpha, sweep
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.page.layers import Layer, Overlay, filling
from navsw.web.page.state import MORE, SEED, State
from navsw.web.page.tasks import any_alpha, work

_PLOTS = {"L": "spread-growth", "alpha": "spread-alpha"}
_LAYERS = {
    "L": ("growth", gettext_noop("The spread at each size")),
    "alpha": ("across-alpha", gettext_noop("The spread at each α")),
}
_NEAR_SIDES = [8, 16, 40, 100, 300, *(10**power for power in range(3, 13))]
_FAR_SIDES = [8, 24, 100, *(10**power for power in (3, 4, 6, 9, 12, 15, 18, 22, 26, 30))]
_SIMULATED_SIDES = {8, 16, 24, 100, *(10**power for power in (3, 4, 6, 9, 12, 18, 30))}
_STEPS_AXIS = Axis(gettext_noop("steps"), "steps", True)
_STD = gettext_noop("standard deviation")


def _swept(model: Model, over: str) -> Model:
    """The model whose sweep this is, which stays put while its own variable moves."""
    if over == "alpha":
        return any_alpha(model)
    return model.replace(L=_NEAR_SIDES[-1] if _NEAR_SIDES[-1] >= model.L else int(SIDE.high))


def _values(swept: Model, over: str) -> list[float]:
    if over == "alpha":
        return alpha_grid(highest_alpha(swept.d), 0.25)
    return [m.L for m in at_sides(swept, _NEAR_SIDES if _NEAR_SIDES[-1] == swept.L else _FAR_SIDES)]


def _spread_values(swept: Model, over: str) -> list[float]:
    """Beyond a ring most points take a simulation, so there are fewer."""
    d, values = swept.d, _values(swept, over)
    if d == 1:
        return values
    if over == "L":
        return [L for L in values if L in _SIMULATED_SIDES]
    return [alpha for alpha in values if alpha % (0.5 if d - 1 < alpha < d + 2 else 1) == 0]


def _estimate(swept: Model, over: str, seed: int) -> Estimate:
    return total([estimate_spread(swept.replace(**{over: value})) for value in _spread_values(swept, over)])


@work(_estimate)
def spreads(swept: Model, progress: Progress, over: str, seed: int) -> Json:
    values: Json = {over: _spread_values(swept, over)}
    found = sweep(swept, **values, method=COUNTED_STEPS).each(spread, seed=seed, progress=progress)
    return {
        "x": values[over],
        "std": [one.std or None for one in found],
        "method": [one.method for one in found],
    }


def _clickable(series: Series, over: str) -> Series:
    return replace(series, clicks=setting_alpha(series.x)) if over == "alpha" else series


def _dot(model: Model, over: str, name: str, steps: float, method: str) -> Series:
    look = markers("fixed" if name == _STD else "lattice", "circle", 11)
    return Series(f"your {name}", method, [getattr(model, over)], [steps], look, model, extra="setting")


def spread_dots(model: Model, std: float | None, method: str) -> dict[str, list[Series]]:
    """The reader's own spread, on both plots."""
    return {plot: [_dot(model, over, _STD, std, method)] if std else [] for over, plot in _PLOTS.items()}


def _on_show(state: State) -> list[str]:
    """The variables that are swept."""
    return ["L", "alpha"] if state[MORE] else ["L"]


def sweep_plots(state: State, mean: float) -> dict[str, Plot]:
    """The means, to which layers add the spreads."""
    model = state.model
    axes = {"L": SIDE_AXIS, "alpha": alpha_axis(model.d)}
    subjects = {
        "L": gettext("Where the two curves run parallel, the spread is a fixed share of the mean."),
        "alpha": gettext("The mean steps and their spread at each α, for your q and L."),
    }
    dots = gettext("Large dots mark your setting.")
    if model.d == 1:
        source = gettext("Spreads are exact.")
    else:
        source = gettext("A spread is drawn only where it is known to within 10%.")
    plots = {}
    for over in _on_show(state):
        swept = _swept(model, over)
        values: Json = {over: _values(swept, over)}
        found = sweep(swept, **values, method=COUNTED_STEPS)
        curve = Series("mean", COUNTED_STEPS, found.values, found.time.tolist(), COUNTED, swept)
        series = [
            _clickable(replace(curve, label=gettext("mean"), label_at=0.8), over),
            _dot(model, over, "mean", mean, COUNTED_STEPS),
        ]
        summary = f"{subjects[over]} {dots} {source}"
        plots[_PLOTS[over]] = Plot(axes[over], _STEPS_AXIS, series, summary)
    return plots


def sweep_layers(state: State) -> list[Layer]:
    def layer(over: str) -> Layer:
        name, label = _LAYERS[over]
        swept, plot = _swept(state.model, over), _PLOTS[over]

        def draw(found: Json) -> Overlay:
            look, methods = joined("fixed", "circle", 5, 2.5, "dash"), {"method": found["method"]}
            curve = Series(
                _STD, found["method"][-1], found["x"], found["std"], look, swept, methods, label=gettext(_STD)
            )
            return Overlay({plot: [_clickable(replace(curve, label_at=0.8), over)]})

        same_at = State(swept, state.view).having(SEED, state[SEED])
        task = spreads(swept, over, state[SEED])
        return replace(filling(name, label, task, draw, plot, same_at=same_at), always_exported=True)

    return list(map(layer, _on_show(state)))
