"""The best α at fixed q, against the side."""

from dataclasses import replace

from navsw.model import SIDE, Model
from navsw.notation import exact, rounded
from navsw.plotting.curves import SIDE_AXIS
from navsw.plotting.plots import THEORY, Axis, Plot, Series, joined, setting_alpha
from navsw.results import Json
from navsw.solvers.work import Estimate, Progress
from navsw.studies.best_alphas import best_by_side
from navsw.web.page.counting import method_of
from navsw.web.page.layers import Layer, Overlay, filling
from navsw.web.page.state import STEPS, State
from navsw.web.page.tasks import any_alpha, on_lattice, work
from navsw.web.views.tradeoffs.policies import star

_SIDES = [10**power for power in (2, 3, 4, 6, 9, 12, 18, 24, 30)]
_SUBJECT = "The fastest α when every α gets your q."


@work(lambda model, method: Estimate(0.45, 1e7))
def drift(model: Model, progress: Progress, method: str) -> Json:
    found = best_by_side(model, _SIDES, method, progress)
    return {"L": list(found), "alpha": list(found.values())}


def _place(d: int, alpha: float, L: int) -> str:
    if abs(alpha - d) < 0.005:
        return f"within 0.01 of d at L = {exact(L)}"
    return f"{rounded(round(abs(alpha - d), 2), 2)} {'below' if alpha < d else 'above'} d at L = {exact(L)}"


def _summary(d: int, method: str, sides: list[int], alphas: list[float]) -> str:
    if not alphas:
        return f"{_SUBJECT} With this q no single α is best, at any size tried."
    places = " and ".join(dict.fromkeys(_place(d, alphas[end], sides[end]) for end in (0, -1)))
    if method != "continuum":
        return f"{_SUBJECT} It is {places}."
    doubt = " See the counted steps before trusting a value above d." if max(alphas) > d + 0.005 else ""
    return f"{_SUBJECT} The paper’s equation puts it {places}.{doubt}"


def drift_plot(model: Model, curve: Series | None = None) -> Plot:
    """Until there is a `curve`, the place for it."""
    axes = SIDE_AXIS, Axis("best α at fixed q", "alpha")
    if model.q == 0:
        return Plot(*axes, [], "With no shortcuts no α is best, at any size.")
    limit = Series("α = d, the limit", "theory", [SIDE.low, SIDE.high], [model.d] * 2, THEORY, model)
    limit = replace(limit, label="α = d, best as L → ∞", label_at=0.3)
    if curve is None:
        return Plot(*axes, [limit], _SUBJECT)
    return Plot(*axes, [limit, curve], _summary(model.d, curve.method, list(curve.x), list(curve.y)))


def your_size(model: Model, best: Json) -> list[Series]:
    """The verdict at fixed q, in its place on the drift."""
    if best["method"] == "continuum" or best["tied"] or model.q == 0:
        return []
    mark = Series("best α at your L", best["method"], [model.L], [best["alpha"]], star("fixed"), model)
    return [replace(mark, label="your L", clicks=setting_alpha(mark.y))]


def drift_layer(state: State) -> Layer:
    method, model = method_of(state), any_alpha(state.model).replace(L=SIDE.high)

    def draw(result: Json) -> Overlay:
        name, label = ("continuum", "paper’s equation") if method == "continuum" else ("counted steps",) * 2
        curve = Series(name, method, result["L"], result["alpha"], joined("fixed", "circle", 7, 2.5), model)
        curve = replace(curve, label=label, hover=label, label_at=0.4, clicks=setting_alpha(curve.y))
        return Overlay(plots={"drift": drift_plot(model, curve)})

    task = drift(model if method == "continuum" else on_lattice(model), method)
    same_at = State(model, state.view).having(STEPS, state[STEPS])
    return filling("drift", "The best α at each size", task, draw, "drift", same_at=same_at)
