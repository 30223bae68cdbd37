"""The local exponent across α beside its limit, and the growth that it is the slope of."""

from dataclasses import replace
from functools import lru_cache

from navsw.language import gettext, gettext_noop
from navsw.model import SIDE, Model
from navsw.notation import exact, rounded
from navsw.plotting.curves import EXPONENT_AXIS, SIDE_AXIS, exponent_limits, time_axis
from navsw.plotting.plots import (
    THEORY,
    Plot,
    Series,
    alpha_axis,
    band,
    joined,
    line,
    markers,
    rule,
    setting_alpha,
)
from navsw.studies.sweeps import alpha_grid, highest_alpha, side_grid, sweep
from navsw.theory import asymptotic_exponent
from navsw.web.page.counting import COUNTED_STEPS, as_solved, is_estimate, is_paper
from navsw.web.page.tasks import any_alpha

_SHADES = {"continuum": "continuum", COUNTED_STEPS: "lattice"}
_LABELS = {"continuum": gettext_noop("paper’s equation"), COUNTED_STEPS: gettext_noop("counted steps")}


def tidy(beta: float, d: int, method: str) -> float:
    """To the decimals that the method has. That also hides the solver's rounding where T hardly changes."""
    return round(beta, 2 if is_estimate(d, method) else 3) + 0.0


@lru_cache(maxsize=32)
def _exponents(model: Model, alphas: tuple[float, ...], method: str) -> list[float]:
    return sweep(model, alpha=alphas, method=method).exponents()


def _local_exponents(model: Model, method: str) -> Series:
    alphas, paper = tuple(alpha_grid(highest_alpha(model.d), 0.25)), is_paper(method)
    betas = _exponents(any_alpha(as_solved(model, method)), alphas, method)
    name = f"continuum, L = {exact(model.L)}" if paper else "counted steps"
    series = Series(name, method, alphas, betas, joined(_SHADES[method], "circle", 7, 1.5), model)
    return replace(
        series,
        label=gettext(_LABELS[method]),
        hover=_LABELS[method],
        label_at=0.1,
        clicks=setting_alpha(alphas),
    )


def _exponent_summary(model: Model, local: list[Series]) -> str:
    d = model.d
    if model.q == 0:
        return gettext("With no shortcuts T = L/4, so β = 1 at every α and every size.")
    summary = gettext(
        "By the paper’s law for an endless network, β is 0 only at α = d. Kleinberg proved the lower bound."
    )
    for series in local:
        points = zip(series.x, series.y, strict=True)
        gap = max(abs(beta - asymptotic_exponent(d, a)) for a, beta in points if a not in (d, d + 1))
        summary += " " + gettext(
            "At your L, β is up to {gap} from the law, apart from α = d and d+1, where logarithms "
            "slow its approach.",
            gap=rounded(gap, 2),
        )
    shaded = gettext("In the shaded band, beyond α = 2d, the paper has no q that makes the world small.")
    return f"{summary} {shaded}"


def exponent_plot(model: Model, method: str, has_slope: bool) -> Plot:
    local = [_local_exponents(model, method)] if has_slope else []
    large = band("x", 2 * model.d, highest_alpha(model.d) + 0.1, gettext("not a small<br>world"))
    # Without this range, the rounding of a β that is 1 throughout would fill the plot.
    beta = replace(EXPONENT_AXIS, options={} if model.q else {"range": [0, 1.2]})
    shapes = [large, rule(model.alpha)] if model.q else [rule(model.alpha)]
    summary = _exponent_summary(model, local)
    return Plot(alpha_axis(model.d), beta, [*exponent_limits(model), *local], summary, {"shapes": shapes})


def growth_sides(model: Model) -> list[int]:
    return side_grid(model, int(min(max(model.L * 1000, 10**6), SIDE.high)))


def growth_plot(model: Model, method: str, slope: float | None) -> Plot:
    paper, shade = is_paper(method), _SHADES[method]
    found = sweep(model, L=growth_sides(model), method=method).answered()
    times = dict(zip(found.values, found.time.tolist(), strict=True))
    time, name = times[model.L], "continuum" if paper else "counted steps"
    curve = Series(name, method, list(times), list(times.values()), line(shade, 3), model)
    series = [replace(curve, label=gettext(_LABELS[method]), hover=_LABELS[method], label_at=0.95)]
    summary = gettext(
        "The time to cover a quarter of the side, at α = {alpha} and fixed q.", alpha=exact(model.alpha)
    )
    if slope is not None:
        reach = (max(times) / min(times)) ** 0.2
        ends = [max(model.L / reach, min(times)), model.L * reach]
        tangent = [time * (L / model.L) ** slope for L in ends]
        local = Series(f"local slope β = {rounded(slope)}", "theory", ends, tangent, THEORY, model)
        series.append(
            replace(
                local,
                label=gettext("slope β = {beta}", beta=rounded(tidy(slope, model.d, method))),
                is_answer=True,
            )
        )
        summary += " " + gettext("On these logarithmic axes a power of L is a straight line of slope β.")
    estimated, lowest = is_estimate(model.d, method) and model.q > 0, min(times.values())
    if estimated:
        summary += " " + gettext("Counted steps are within 2% of exact.")
    shapes = []
    if lowest < 1:
        summary += " " + gettext(
            "The shaded times are under one step: in the equation a shortcut takes no time."
        )
        shapes.append(band("y", lowest / 1000, 1, ""))
    here = Series("your L", method, [model.L], [time], markers(shade, "diamond", 13), model, data=False)
    reading = f"T {'≈' if estimated else '='} {rounded(time)}"
    if time < 1:
        label = gettext("your L: {time}, impossible", time=reading)
    else:
        label = gettext("your L: {time}", time=reading)
    series.append(replace(here, label=label))
    return Plot(SIDE_AXIS, time_axis(method), series, summary, {"shapes": shapes})
