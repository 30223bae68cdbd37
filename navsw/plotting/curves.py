"""Mean times as plots: against the distance, and across a parameter."""

import math
from dataclasses import replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from navsw.language import gettext, gettext_noop
from navsw.model import Model, ParameterError
from navsw.notation import exact
from navsw.plotting.plots import (
    ALPHA_TITLE,
    BASELINE,
    CONTINUUM,
    COUNTED,
    LATTICE,
    POLICY_LOOKS,
    POLICY_NAMES,
    SCALED_DISTANCE,
    SCALED_TIME,
    THEORY,
    Axis,
    Plot,
    Series,
    Values,
    colour,
    joined,
    markers,
)
from navsw.results import Json, stderr_of
from navsw.solvers.continuum import ContinuumCurve
from navsw.solvers.curve import Curve, SampledCurve
from navsw.solvers.equations import MethodOption, as_method
from navsw.solvers.work import Floats
from navsw.studies.collapse import scale, universal
from navsw.studies.comparison import Comparison
from navsw.studies.optimum import Optimum
from navsw.studies.policies import q_at_d, rescale
from navsw.studies.rings import LEAST_X
from navsw.studies.search import SearchProblem
from navsw.studies.sweeps import Sweep, alpha_grid, highest_alpha
from navsw.studies.tail import LatticeCollapse
from navsw.theory import asymptotic_exponent, collapses, kleinberg_bound

DISTANCE = Axis(gettext_noop("distance to the target, r"), "r", True)
TIME = Axis(gettext_noop("mean steps, τ"), "tau", True)
SIDE_AXIS = Axis(gettext_noop("side L"), "L", True)
SHORTCUTS_AXIS = Axis(gettext_noop("shortcuts per site, q"), "q", True)

COST_AXIS = Axis(gettext_noop("cost per site"), "cost", True)
EXPONENT_AXIS = Axis(gettext_noop("β in T ∼ L<sup>β</sup>"), "beta")
PARAMETER_AXES = {"alpha": Axis(ALPHA_TITLE, "alpha"), "q": SHORTCUTS_AXIS, "L": SIDE_AXIS}

_POINTS_PER_MARKER = 11  # of a ring's 200


def time_axis(method: MethodOption) -> Axis:
    return Axis(
        gettext_noop("mean steps, T") if as_method(method).counts_steps else gettext_noop("T (equation)"),
        "T",
        True,
    )


def distances(model: Model, points: int, linear: bool = False) -> Floats:
    """Up to L/4, evenly spread on the axis."""
    end = model.L / 4
    if linear:  # the logarithmic points resolve the knee near the target
        return np.union1d(np.linspace(0, end, points // 2), np.geomspace(end / 1e4, end, points // 2))
    return end * np.exp(np.arange(1.0 - points, 1) * (math.log(max(end, 50)) / (points - 1)))


def tau_series(name: str, curve: Curve, style: Json, linear: bool = False) -> Series:
    if isinstance(curve, ContinuumCurve):
        r = distances(curve.model, 90, linear)
    else:  # the lattice has whole distances only
        r = np.unique(np.clip(np.floor(distances(curve.model, 60, linear)), 0 if linear else 1, curve.r[-1]))
    return Series(name, curve.method, r.tolist(), curve.at(r).tolist(), style, curve.model)


def curve_plot(curve: Curve) -> Plot:
    if isinstance(curve, SampledCurve):
        r, tau, errors = (values[1:].tolist() for values in (curve.r, curve.tau, curve.tau_stderr))
        look = joined("simulation", "square")
        series = Series(curve.method, curve.method, r, tau, look, curve.model, stderr=_any(errors))
    else:
        series = tau_series(curve.method, curve, CONTINUUM if isinstance(curve, ContinuumCurve) else COUNTED)
    return Plot(DISTANCE, TIME, [series], "")


def _collapse(model: Model, scaled: Series) -> Plot:
    x = np.geomspace(scaled.x[0], scaled.x[-1], 60)
    limit = Series(
        "universal f", "theory", x.tolist(), universal(model.d, model.alpha, x).tolist(), THEORY, None
    )
    return Plot(SCALED_DISTANCE, SCALED_TIME, [scaled, limit], "")


def collapse_plot(curve: Curve) -> Plot:
    """K·τ against K·r, by any method. Counted steps collapse too, though in d ≥ 2 not quite onto f."""
    if curve.law:
        raise ParameterError('y = "collapse" rests on a power l^−α, and this curve has another law.', "y")
    if not has_collapse_plot(curve.model):
        raise ParameterError('y = "collapse" needs shortcuts, α below d+1, and K between 10^±100.', "y")
    K, (plain,) = scale(curve.model), curve_plot(curve).series
    x, y, stderr = ([K * value for value in values] for values in (plain.x, plain.y, plain.stderr))
    return _collapse(curve.model, replace(plain, x=x, y=y, stderr=stderr))


def has_collapse_plot(model: Model) -> bool:
    return collapses(model.d, model.alpha) and 1e-100 < scale(model) < 1e100


def marked_points(ring: LatticeCollapse, on_show: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Of the points on show, those that get a marker, counted from the last one back."""
    places = np.arange(len(ring.r) - 1, -1, -_POINTS_PER_MARKER)[::-1]
    return places[on_show[places]]


def ring_plot(ring: LatticeCollapse) -> Plot:
    if not ring.x[0] > 0:
        raise ParameterError(
            f"At α = {exact(ring.model.alpha)} K is too small to plot: use log_scale.", "alpha"
        )
    places = marked_points(ring, ring.x >= min(LEAST_X, ring.x[-1] / 10))
    x, y = ring.x[places].tolist(), ring.y[places].tolist()
    plot = _collapse(ring.model, Series("exact ring", ring.method, x, y, LATTICE, ring.model))
    return replace(plot, y=replace(plot.y, log=False))


def exponent_limits(model: Model) -> list[Series]:
    """What β tends to in an endless network at fixed q."""
    alphas = alpha_grid(highest_alpha(model.d), 0.0625)
    if model.q == 0:
        walking = Series("no shortcuts", "theory", alphas, [1.0] * len(alphas), THEORY, model)
        return [replace(walking, label=gettext("walking"), label_at=0.1)]
    law, bound = ([beta(model.d, a) for a in alphas] for beta in (asymptotic_exponent, kleinberg_bound))
    return [
        Series(
            "exact law, L → ∞",
            "theory",
            alphas,
            law,
            THEORY,
            model,
            label=gettext("law for L → ∞"),
            label_at=0.65,
        ),
        Series(
            "Kleinberg's lower bound",
            "theory",
            alphas,
            bound,
            BASELINE,
            model,
            label=gettext("Kleinberg’s bound"),
        ),
    ]


def _any(errors: Values) -> Values:
    return errors if any(errors) else ()


def _under_policy(policy: str, x: Values, y: Values, errors: Values, method: str) -> Series:
    name = POLICY_NAMES[policy]
    return Series(
        name, method, x, y, joined(*POLICY_LOOKS[policy]), None, stderr=_any(errors), label=gettext(name)
    )


def shortcut_columns(
    models: list[Model], policy: str, method: MethodOption, cost: float | None = None
) -> Json:
    """For a CSV file: the q that a policy gives each of these models, and the q(d) that it starts from."""
    return {
        "q": [rescale(model, policy, method, cost=cost).q for model in models],
        "q_d": [q_at_d(model, policy, method, cost) for model in models],
    }


def _picked(series: Series, kept: list[bool]) -> Series:
    x, y, stderr = (list(compress(values, kept)) for values in (series.x, series.y, series.stderr))
    return replace(series, x=x, y=y, stderr=stderr)


def _across(sweep: Sweep, axis: Axis, y: Values, errors: Values = ()) -> Plot:
    x, values = PARAMETER_AXES[sweep.over], list(map(float, sweep.values))
    series = _under_policy(sweep.policy, values, y, errors, sweep.method)
    curves = [series]
    if (sweep.policy, sweep.over) == ("small-world", "alpha") and sweep.model.d in values:
        # The scaled q jumps by a factor ln L at α = d, so that point stands apart from the line.
        jump = [value == sweep.model.d for value in values]
        apart = replace(_picked(series, jump), style=markers(*POLICY_LOOKS[sweep.policy], 9), data=False)
        curves = [_picked(series, [not at for at in jump]), apart]
    return Plot(replace(x, log=x.log and all(values)), axis, curves, "")


def sweep_plot(sweep: Sweep) -> Plot:
    times, errors = [row.time for row in sweep.outcomes], [row.stderr for row in sweep.outcomes]
    return _across(sweep, time_axis(sweep.solver), times, errors)


def cost_plot(sweep: Sweep) -> Plot:
    costs = [row.cost for row in sweep.outcomes]
    return _across(sweep, replace(COST_AXIS, log=any(costs)), costs)


def exponents_plot(sweep: Sweep) -> Plot:
    betas = sweep.exponents()
    plot = _across(sweep.answered(), EXPONENT_AXIS, list(map(float, betas)), list(map(stderr_of, betas)))
    if (sweep.over, sweep.policy) == ("alpha", "fixed"):
        return replace(plot, series=[*plot.series, *exponent_limits(sweep.model)])
    return plot


def star(shade: str) -> Json:
    """The mark of a best α."""
    style = markers(shade, "star", 16)
    style["marker"]["line"] = {"width": 1, "color": colour("ink")}
    return style


def with_alpha_error(style: Json, error: float) -> Json:
    bar = {"array": [error], "color": colour("ink"), "thickness": 1.5, "width": 5}
    return style | {"error_x": bar} if error else style


def optimum_plot(best: Optimum, problem: SearchProblem) -> Plot:
    """The times that the search measured, and a star unless there is a tie."""
    log_times = best.across_the_valley()
    alphas = sorted(log_times)
    times = [math.exp(log_times[alpha]) for alpha in alphas]
    errors = [time * stderr_of(log_times[alpha]) for alpha, time in zip(alphas, times, strict=True)]
    series = [_under_policy(problem.policy, alphas, times, errors, best.method)]
    axis = time_axis(problem.method)
    if problem.loss:
        axis = replace(axis, title="steps that would lose as many messages", column="steps")
    time = best.time
    if problem.loss and time:  # a noisy search has not measured its best α itself
        time = float(np.interp(best.alpha, alphas, times))
    if time and not best.tied:
        look = with_alpha_error(star(POLICY_LOOKS[problem.policy][0]), best.stderr)
        series.append(Series("best α", best.method, [best.alpha], [time], look, None, data=False))
    return Plot(PARAMETER_AXES["alpha"], axis, series, "")


def comparison_plot(rows: Comparison) -> Plot:
    alphas, series = [row.alpha for row in rows], []
    for policy in POLICY_NAMES:
        cells = [row.outcomes[policy] for row in rows]
        times, errors = [cell.time for cell in cells], [cell.stderr for cell in cells]
        series.append(_under_policy(policy, alphas, times, errors, rows.method))
    return Plot(PARAMETER_AXES["alpha"], time_axis(rows.solver), series, "")
