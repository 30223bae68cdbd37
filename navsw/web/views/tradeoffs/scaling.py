"""T against L at scaled q, one curve for each regime, with the paper's laws beside the growth found."""

import math
from dataclasses import replace
from functools import partial

from navsw.language import gettext, gettext_noop
from navsw.model import SIDE, Model
from navsw.notation import exact
from navsw.plotting.curves import SIDE_AXIS, time_axis
from navsw.plotting.plots import REGIME_COLOURS, Plot, Series, line, markers
from navsw.results import Json
from navsw.solvers.work import Estimate, Progress, in_turn
from navsw.studies.comparison import scalable_alphas
from navsw.studies.spot_checks import ROUTES_PER_SIDE, estimate_scaled_runs, scaled_runs
from navsw.studies.sweeps import sweep
from navsw.theory import Regime, regime, scaled_laws
from navsw.web.page.counting import COUNTED_STEPS, is_paper, method_of
from navsw.web.page.layers import Layer, Overlay, checking, filling
from navsw.web.page.markup import Templates, formula
from navsw.web.page.state import SEED, STEPS, State
from navsw.web.page.tasks import any_alpha, on_lattice, work
from navsw.web.page.view import shown
from navsw.web.views.tradeoffs.policies import under_one_step

render = Templates(__file__)

_SIDES = [16, 40, 100, 300, *(10**power for power in (3, 4, 5, 6, 8, 10, 12, 15, 18))]
_TABLED_SIDES = 10**6, 10**18
_SUBJECT = gettext_noop(
    "The steps to cross a quarter of the side, as the network grows with the paper’s scaled q."
)
_CONTINUUM_ONLY = {
    Regime.MARGINAL: gettext_noop("equation: “constant”"),
    Regime.LOCAL: gettext_noop("equation: “falls”"),
}


def _shades(d: int) -> dict[float, str]:
    return dict(zip(scalable_alphas(d), REGIME_COLOURS, strict=False))


def _points(model: Model, method: str) -> Json:
    found = sweep(model, L=_SIDES, policy="small-world", method=method).answered()
    return {"L": list(found.values), "T": found.time.tolist(), "q": found.q.tolist()}


@work(lambda model: Estimate(0.2, 1e7))
def growth_by_regime(model: Model, progress: Progress) -> list[Json]:
    found = []
    for alpha, report in in_turn(list(_shades(model.d)), progress):
        report(0.0)
        curves = {
            method: _points(model.replace(alpha=alpha), method) for method in (COUNTED_STEPS, "continuum")
        }
        found.append({"alpha": alpha, **curves})
    return found


def scaling_python(d: int, method: str) -> list[str]:
    return [
        f"sides = {_SIDES}",
        f"regimes = [m.replace(alpha=alpha) for alpha in {scalable_alphas(d)}]",
        f'growth = [navsw.sweep(each, L=sides, policy="small-world", method="{method}") for each in regimes]',
        *shown("navsw.plot(*growth)"),
    ]


def _series(name: str, method: str, alpha: float, points: Json, style: Json, model: Model) -> Series:
    columns = {"q": points["q"], "q_d": [model.q] * len(points["L"])}
    return Series(name, method, points["L"], points["T"], style, model.replace(alpha=alpha), columns)


def _curves(model: Model, method: str, curve: Json) -> list[Series]:
    alpha, d = curve["alpha"], model.d
    name, shade = f"α = {exact(alpha)}", _shades(d)[alpha]
    law = scaled_laws(d, alpha)[not is_paper(method)]
    if law == "constant":  # the one law that is a word
        law = gettext("constant")
    main = _series(name, method, alpha, curve[method], line(shade, 2.5), model)
    found = [replace(main, label=f"{name}: {formula(law)}", label_at=0.9)]
    if not is_paper(method) and (claim := _CONTINUUM_ONLY.get(regime(d, alpha))):
        dashed = line(shade, 1.5, "dash")
        smooth = _series(f"{name}, continuum", "continuum", alpha, curve["continuum"], dashed, model)
        hover = gettext("α = {alpha}, paper’s equation", alpha=exact(alpha))
        found.append(replace(smooth, label=gettext(claim), hover=hover, label_at=0.8))
    return found


def _summary(d: int, method: str, lowest: float) -> str:
    if is_paper(method):
        sentences = [gettext("T as the network grows, with the paper’s scaled q, and its laws for L → ∞.")]
    else:
        labels = gettext("Each label gives the growth that we measure at large L, which is not proved.")
        sentences = [gettext(_SUBJECT), labels]
    if d > 1:
        claim = gettext(
            "Only the paper’s equation gives a constant or falling time, because in it a shortcut takes no "
            "time."
        )
    else:
        claim = gettext(
            "Only the paper’s equation gives a constant time, because in it a shortcut takes no time."
        )
    sentences.append(claim)
    if lowest < 1:
        sentences.append(gettext("Times in the shaded band are under one step, which is impossible."))
    return " ".join(sentences)


def scaling_plot(model: Model, method: str, curves: list[Json] | None = None) -> Plot:
    """Until there are `curves`, the place for them."""
    if model.q == 0:
        walk = Series("no shortcuts", "theory", _SIDES, [L / 4 for L in _SIDES], line("theory"), model)
        summary = gettext("With no shortcuts there is nothing to scale, and the message walks.")
        return Plot(SIDE_AXIS, time_axis(method), [replace(walk, label="T = L/4")], summary)
    series = [s for curve in curves or [] for s in _curves(model, method, curve) if s.x]
    if not series:
        sentences = [gettext(_SUBJECT)]
        if curves:
            sentences.append(
                gettext("At your q that takes more shortcuts than any of these networks can hold.")
            )
        return Plot(SIDE_AXIS, time_axis(method), [], " ".join(sentences))
    # A power of L, rising or falling, would flatten the logarithms, so those curves run off the plot.
    logarithmic = [s for s in series if s.model and model.d <= s.model.alpha <= model.d + 1] or series
    top = 4 * max(time for s in logarithmic for time in s.y)
    lowest = min(time for s in series for time in s.y)
    bottom = max(lowest, min(1, *(time for s in logarithmic for time in s.y)) / 2) / 1.4
    axis = replace(time_axis(method), options={"range": [math.log10(bottom), math.log10(top)]})
    return Plot(
        SIDE_AXIS, axis, series, _summary(model.d, method, lowest), {"shapes": under_one_step(lowest)}
    )


def laws_table(model: Model, curves: list[Json] | None = None) -> str:
    steps = {
        c["alpha"]: dict(zip(c[COUNTED_STEPS]["L"], c[COUNTED_STEPS]["T"], strict=True)) for c in curves or []
    }
    rows = [
        {
            "alpha": alpha,
            "shade": shade,
            "condition": regime(model.d, alpha).value.condition,
            "laws": scaled_laws(model.d, alpha),
            "falls": regime(model.d, alpha) is Regime.LOCAL,
            "steps": [steps.get(alpha, {}).get(L) for L in _TABLED_SIDES],
        }
        for alpha, shade in _shades(model.d).items()
    ]
    return render("laws", model=model, rows=rows, sides=_TABLED_SIDES)


@work(lambda model, seed: estimate_scaled_runs(model))
def simulated_growth(model: Model, progress: Progress, seed: int) -> list[Json]:
    runs = scaled_runs(model, seed, progress)
    return [vars(run.model) | {"T": run.mean, "stderr": run.stderr} for run in runs]


def _simulated_overlay(model: Model, runs: list[Json]) -> Overlay:
    series: list[Series] = []
    for alpha, shade in _shades(model.d).items():
        points = {
            key: [run[key] for run in runs if run["alpha"] == alpha] for key in ("L", "T", "q", "stderr")
        }
        if points["L"]:
            name = f"α = {exact(alpha)}, simulated"
            marks = _series(name, "simulation", alpha, points, markers(shade, "square", 7), model)
            label = gettext("■ simulated routes") if alpha == model.d + 1 else ""
            series.append(replace(marks, stderr=points["stderr"], label=label, label_at=0.3))
    if series:
        note = gettext(
            "Each square is the mean of {routes} random routes, ± one standard error.", routes=ROUTES_PER_SIDE
        )
    else:
        note = gettext("At this q every network is too large to simulate.")
    return Overlay({"scaling": series}, note=note)


def _at_any_side(state: State) -> State:
    return State(any_alpha(state.model).replace(L=SIDE.high), state.view)


def scaling_layer(state: State) -> Layer:
    same_at = _at_any_side(state).having(STEPS, state[STEPS])
    model, method = same_at.model, method_of(state)

    def draw(curves: list[Json]) -> Overlay:
        return Overlay(
            plots={"scaling": scaling_plot(model, method, curves)},
            html={"scaling-laws": laws_table(model, curves)},
        )

    label = gettext_noop("Growth at scaled q")
    return filling("scaling", label, growth_by_regime(model), draw, "scaling", same_at=same_at)


def simulation_layer(state: State) -> Layer:
    same_at = _at_any_side(state).having(SEED, state[SEED])
    task = simulated_growth(on_lattice(same_at.model), state[SEED])
    label = gettext_noop("Check of the growth by simulation")
    layer = checking("simulation", label, task, partial(_simulated_overlay, same_at.model))
    return replace(layer, same_at=same_at, starts_itself=True)
