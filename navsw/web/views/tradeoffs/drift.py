"""The best α at fixed q, against the side."""

from dataclasses import replace

from scipy.optimize import minimize_scalar

from navsw.model import SIDE, Model
from navsw.notation import exact, rounded
from navsw.solvers import solve
from navsw.solvers.work import Estimate, Progress
from navsw.studies.optimum import GRID, best_alpha, best_on_grid
from navsw.studies.sweeps import at_sides
from navsw.web.page.counting import is_estimate, method_of
from navsw.web.page.layers import SHORT_WAIT, Layer, Overlay
from navsw.web.page.plots import THEORY, Axis, Json, Plot, Series, joined, setting_alpha
from navsw.web.page.state import STEPS, State, highest_alpha
from navsw.web.page.tasks import any_alpha, in_turn, on_lattice, work
from navsw.web.views.tradeoffs.policies import star

_POWERS = {"continuum": (2, 3, 4, 6, 9, 12, 18, 24, 30), "shells": (2, 3, 4, 6, 9, 12, 18, 30)}
_PRECISION = 0.002
_SUBJECT = "The fastest α when every α gets your q."


def _best_in_steps(model: Model) -> float | None:
    """The verdict's α, refined between its neighbours on the grid. None if no one α is best."""

    def time(alpha: float) -> float:
        return solve(model.replace(alpha=alpha), "shells").time

    highest = highest_alpha(model.d)
    coarse = best_on_grid(model, "fixed", "shells", highest)
    # With very few shortcuts every α walks, and with very many a whole range of α takes one step.
    if time(coarse) < 1.001 or max(time(n * model.d) for n in range(3)) < 1.001 * time(coarse):
        return None
    bounds = max(coarse - 1 / GRID, 0), min(coarse + 1 / GRID, highest)
    fine = minimize_scalar(time, bounds=bounds, method="bounded", options={"xatol": _PRECISION})
    return round(float(fine.x), 3) if fine.fun < time(coarse) else coarse


@work(lambda model, method: Estimate(0.4, 1e7))
def drift(model: Model, progress: Progress, method: str) -> Json:
    found = {}
    for sized, report in in_turn(at_sides(model, [10**power for power in _POWERS[method]]), progress):
        report(0.0)
        if method == "continuum":
            found[sized.L] = best_alpha(sized, highest=highest_alpha(model.d), progress=report)
        elif (alpha := _best_in_steps(sized)) is not None:
            found[sized.L] = alpha
    return {"L": list(found), "alpha": list(found.values())}


def _place(d: int, alpha: float, L: int) -> str:
    if abs(alpha - d) < _PRECISION:
        return f"within {_PRECISION} of d at L = {exact(L)}"
    return f"{rounded(round(abs(alpha - d), 3), 2)} {'below' if alpha < d else 'above'} d at L = {exact(L)}"


def _summary(d: int, method: str, sides: list[int], alphas: list[float]) -> str:
    if not any(alphas):
        return f"{_SUBJECT} With this q, none does better than α = 0 at any size tried."
    places = " and ".join(dict.fromkeys(_place(d, alphas[end], sides[end]) for end in (0, -1)))
    if method == "continuum":
        doubt = " Count the steps before trusting a value above d." * (max(alphas) > d + _PRECISION)
        return f"{_SUBJECT} The paper’s equation puts it {places}.{doubt}"
    return f"{_SUBJECT} {'The shell equation’s estimate is' if is_estimate(d, method) else 'It is'} {places}."


def drift_plot(model: Model, curve: Series | None = None) -> Plot:
    """Until there is a `curve`, the place for it."""
    axes = Axis("side L", "L", True), Axis("best α at fixed q", "alpha")
    if model.q == 0:
        return Plot(*axes, [], "With no shortcuts no α is best, at any size.")
    limit = Series("α = d, the limit", "theory", [SIDE.low, SIDE.high], [model.d] * 2, THEORY, model)
    limit = replace(limit, label="α = d, best as L → ∞", label_at=0.3)
    if curve is None:
        return Plot(*axes, [limit], _SUBJECT)
    return Plot(*axes, [limit, curve], _summary(model.d, curve.method, list(curve.x), list(curve.y)))


def your_size(model: Model, best: Json) -> list[Series]:
    """The verdict at fixed q, in its place on the drift."""
    if best["method"] == "continuum" or best["ties"] or model.q == 0:
        return []
    mark = Series("best α at your L", best["found_by"], [model.L], [best["alpha"]], star("fixed"), model)
    return [replace(mark, label="your L", clicks=setting_alpha(mark.y))]


def drift_layer(state: State) -> Layer:
    method, model = method_of(state), any_alpha(state.model).replace(L=SIDE.high)

    def draw(result: Json) -> Overlay:
        name, label = ("continuum", "paper’s equation") if method == "continuum" else ("counted steps",) * 2
        curve = Series(name, method, result["L"], result["alpha"], joined("fixed", "circle", 7, 2.5), model)
        curve = replace(curve, label=label, label_at=0.4, clicks=setting_alpha(curve.y))
        return Overlay(plots={"drift": drift_plot(model, curve)})

    task = drift(model if method == "continuum" else on_lattice(model), method)
    same_at = State(model, state.view).having(STEPS, state[STEPS])
    return Layer("drift", "Drift of the best α", task, draw, SHORT_WAIT, same_at=same_at)
