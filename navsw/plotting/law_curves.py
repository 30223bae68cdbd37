"""Powers beside exponentials: T against the mean length of a shortcut, and the two bests against L.

They are drawn from a result's `to_dict`, which is how the page gets it from a job.
"""

from dataclasses import dataclass, replace

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.plotting.curves import SIDE_AXIS, star, time_axis
from navsw.plotting.plots import BASELINE, COUNTED, Axis, Plot, Series, held, joined
from navsw.results import Json
from navsw.solvers.equations import CALIBRATED
from navsw.studies.law_comparison import EXPONENTIAL, POWER

MEAN_LENGTH = Axis(gettext_noop("mean length of a shortcut"), "mean_length", True)


@dataclass(frozen=True)
class _Family:
    name: str  # of its curve
    best: str  # the name of the curve's best point, and of those points across L
    column: str  # of its parameter, in a CSV file
    shade: str
    symbol: str


_POWERS = _Family(gettext_noop("powers"), gettext_noop("best power"), "alpha", "lattice", "circle")
_EXPONENTIALS = _Family(
    gettext_noop("exponentials"), gettext_noop("best exponential"), "length", "regime-2", "square"
)


def _series(family: _Family, name: str, model: Model, x: list[float], points: list[Json]) -> Series:
    errors = [point["stderr"] for point in points]
    columns: Json = {"alpha": [None] * len(points)}  # an exponential has none
    columns[family.column] = [point["parameter"] for point in points]
    columns["method"] = [point["method"] for point in points]
    times, look = [point["time"] for point in points], joined(family.shade, family.symbol, width=2.5)
    return Series(name, points[0]["method"], x, times, look, model, columns, errors if any(errors) else ())


def _valley(family: _Family, model: Model, points: list[Json], best: Json, words: str) -> list[Series]:
    """Return a family's curve, and a star on its best with these words beside it."""
    curve = _series(family, family.name, model, [point["mean_length"] for point in points], points)
    mark = _series(family, family.best, model, [best["mean_length"]], [best])
    return [
        replace(curve, label=gettext(family.name), label_at=0.9),
        replace(mark, style=star(family.shade), stderr=(), label=words, is_answer=True),
    ]


def power_series(model: Model, points: list[Json], best: Json) -> list[Series]:
    curve, mark = _valley(_POWERS, model, points, best, f"α = {exact(best['parameter'])}")
    return [replace(curve, style=COUNTED), mark]


def exponential_series(model: Model, found: Json) -> list[Series]:
    best = found["best_exponential"]
    words = f"λ = {exact(best['parameter'])}"
    return _valley(_EXPONENTIALS, model, found["exponentials"], best, words)


def valleys_plot(model: Model, series: list[Series], summary: str = "") -> Plot:
    return Plot(MEAN_LENGTH, time_axis(CALIBRATED), series, summary, shows=held(model, "d", "q", "L"))


def comparison_plot(model: Model, found: Json) -> Plot:
    series = [*power_series(model, found["powers"], found["best_power"]), *exponential_series(model, found)]
    return valleys_plot(model, series)


def _crossing_words(d: int, found: Json) -> str:
    """Say what was seen, and nothing of the sizes that were not tried."""
    sides, winners = found["sides"], found["faster"]
    if found["crossover"]:
        return gettext(
            "The power overtakes the exponential near L = {side} (to about 20%), in a world of roughly "
            "{sites} sites.",
            side=rounded(found["crossover"], 1),
            sites=rounded(found["crossover"] ** d, 1),
        )
    span = {"first": exact(sides[0]), "last": exact(sides[-1])}
    if POWER not in winners and EXPONENTIAL in winners:
        return gettext("From L = {first} to {last}, the power never takes a clear lead.", **span)
    if EXPONENTIAL not in winners and POWER in winners:
        return gettext("From L = {first} to {last}, the exponential never takes a clear lead.", **span)
    return gettext("From L = {first} to {last}, the power does not clearly overtake the exponential.", **span)


def crossover_plot(model: Model, found: Json | None) -> Plot:
    """Plot the two bests against L. Until they are `found`, it is the place for them."""
    about = gettext(
        "Powers are in counted steps. Exponentials are exact on small grids and simulated on large ones. "
        "This is measured here, and is not the paper’s."
    )
    plot = Plot(SIDE_AXIS, time_axis(CALIBRATED), [], about, shows=held(model, "d", "q"))
    if found is None:
        return plot
    series = []
    for family, points, label_at in (
        (_POWERS, found["powers"], 0.3),
        (_EXPONENTIALS, found["exponentials"], 0.5),
    ):
        curve = _series(family, family.best, model, found["sides"], points)
        series.append(replace(curve, label=gettext(family.best), label_at=label_at))
    if side := found["crossover"]:
        times = [time for curve in series for time in curve.y]
        crossing = Series(
            "crossover", "interpolated", [side, side], [min(times), max(times)], BASELINE, model
        )
        series.append(
            replace(crossing, label=f"L ≈ {rounded(side, 1)}", label_at=0.1, data=False, is_answer=True)
        )
    return replace(
        plot, series=series, summary=f"{_crossing_words(model.d, found)} {about}", unanswered=about
    )
