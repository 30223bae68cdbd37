"""The best α against the side: at fixed q, on the paper's growing budget, and on a constant one."""

from dataclasses import replace

from navsw.language import gettext, gettext_noop
from navsw.model import SIDE, Model
from navsw.notation import exact, rounded
from navsw.plotting.curves import SIDE_AXIS, shortcut_columns, star
from navsw.plotting.plots import THEORY, WITHHELD, Axis, Plot, Series, joined, setting_alpha
from navsw.results import Json
from navsw.solvers.work import Estimate, Progress, in_turn
from navsw.studies.best_alphas import best_by_side, search_options
from navsw.studies.sweeps import at_sides
from navsw.web.page.counting import COUNTED_STEPS, as_solved, is_paper, method_of
from navsw.web.page.layers import Layer, Overlay, filling
from navsw.web.page.state import COST, STEPS, State
from navsw.web.page.tasks import any_alpha, on_lattice, work
from navsw.web.page.view import arguments, shown

_SIDES = [10**power for power in (2, 3, 4, 6, 9, 12, 18, 24, 30)]
_SUBJECT = gettext_noop("This is the fastest α at each size, when every α gets your q.")
_WHY = gettext_noop(
    "A budget buys more shortcuts if they are short, so it can favour a larger α. The less the budget "
    "grows with L, the fewer long shortcuts it can afford."
)
_USUAL_COST = 100.0


@work(lambda model, method: Estimate(0.45, 1e7))
def drift(model: Model, progress: Progress, method: str) -> Json:
    found = best_by_side(model, _SIDES, method, progress)
    return {"L": list(found), "alpha": list(found.values())}


def _place(d: int, alpha: float, L: int) -> str:
    if abs(alpha - d) < 0.005:
        return gettext("within 0.01 of d at L = {side}", side=exact(L))
    gap = rounded(round(abs(alpha - d), 2), 2)
    if alpha < d:
        return gettext("{gap} below d at L = {side}", gap=gap, side=exact(L))
    return gettext("{gap} above d at L = {side}", gap=gap, side=exact(L))


def _summary(d: int, method: str, sides: list[int], alphas: list[float]) -> str:
    if not alphas:
        return " ".join([gettext(_SUBJECT), gettext("With this q no single α is best, at any size tried.")])
    first, last = (_place(d, alphas[end], sides[end]) for end in (0, -1))
    if not is_paper(method):
        if first == last:
            found = gettext("At fixed q the fastest α is {place}.", place=first)
        else:
            found = gettext("At fixed q the fastest α is {place} and {other}.", place=first, other=last)
        return " ".join([found, gettext(_WHY)])
    if first == last:
        found = gettext("The paper’s equation puts it {place}.", place=first)
    else:
        found = gettext("The paper’s equation puts it {place} and {other}.", place=first, other=last)
    sentences = [gettext(_SUBJECT), found]
    if max(alphas) > d + 0.005:
        sentences.append(gettext("See the counted steps before trusting a value above d."))
    return " ".join(sentences)


def drift_plot(model: Model, method: str, curve: Series | None = None) -> Plot:
    """Until there is a `curve`, the place for it."""
    axes = SIDE_AXIS, Axis(gettext_noop("best α"), "alpha")
    if model.q == 0:
        return Plot(*axes, [], gettext("With no shortcuts no α is best, at any size."))
    limit = Series("α = d, the limit", "theory", [SIDE.low, SIDE.high], [model.d] * 2, THEORY, model)
    limit = replace(limit, label="α = d", label_at=0.3)
    if curve is None:
        return Plot(*axes, [limit], gettext(_SUBJECT))
    summary = _summary(model.d, curve.method, list(curve.x), list(curve.y))
    return Plot(*axes, [limit, replace(curve, is_answer=True)], summary, unanswered=gettext(WITHHELD))


def your_size(model: Model, best: Json) -> list[Series]:
    """The verdict at fixed q, in its place on the drift."""
    if is_paper(best["method"]) or best["tied"] or model.q == 0:
        return []
    mark = Series(
        "best α at your L", best["method"], [model.L], [best["alpha"]], star("fixed"), model, is_answer=True
    )
    return [replace(mark, label=gettext("your L"), clicks=setting_alpha(mark.y))]


def drift_layer(state: State) -> Layer:
    method, model = method_of(state), any_alpha(state.model).replace(L=SIDE.high)

    def draw(result: Json) -> Overlay:
        if is_paper(method):
            name, hover = "continuum", gettext_noop("paper’s equation")
        else:
            name = hover = gettext_noop("counted steps")
        curve = Series(name, method, result["L"], result["alpha"], joined("fixed", "circle", 7, 2.5), model)
        curve = replace(
            curve, label=gettext("fixed q"), hover=hover, label_at=0.4, clicks=setting_alpha(curve.y)
        )
        return Overlay(plots={"drift": drift_plot(model, method, curve)})

    task = drift(as_solved(model, method), method)
    same_at = State(model, state.view).having(STEPS, state[STEPS])
    label = gettext_noop("The best α at each size")
    return filling("drift", label, task, draw, "drift", same_at=same_at)


def _constant_cost(state: State) -> float:
    return state[COST] or _USUAL_COST


@work(lambda model, cost: Estimate(0.9, 1e7))
def drift_on_budgets(model: Model, progress: Progress, cost: float) -> list[Json]:
    """On the growing budget, and then on the constant one."""
    turns = in_turn([None, cost], progress)
    found = [
        best_by_side(model, _SIDES, COUNTED_STEPS, report, "equal-cost", budget) for budget, report in turns
    ]
    return [{"L": list(best), "alpha": list(best.values())} for best in found]


def budgets_layer(state: State) -> Layer:
    """In counted steps only: on any budget the paper's equation prefers the largest α that is tried."""
    model, cost = on_lattice(any_alpha(state.model).replace(L=SIDE.high)), _constant_cost(state)
    budgets = [
        (None, "budget growing with L", joined("equal", "diamond", 8, 2.5)),
        (cost, f"constant budget of {exact(cost)}", joined("equal", "diamond-open", 8, 2, "dot")),
    ]

    def draw(result: list[Json]) -> Overlay:
        upper = Series(
            "α = d+1", "theory", [SIDE.low, SIDE.high], [model.d + 1] * 2, THEORY, model, data=False
        )
        series = [replace(upper, label="α = d+1", label_at=0.3)]
        labels = gettext("budget growing with L"), gettext("constant budget of {cost}", cost=exact(cost))
        for (budget, name, look), label, best in zip(budgets, labels, result, strict=True):
            networks = [
                model.replace(L=L, alpha=alpha) for L, alpha in zip(best["L"], best["alpha"], strict=True)
            ]
            columns = shortcut_columns(networks, "equal-cost", COUNTED_STEPS, budget)
            curve = Series(
                name, COUNTED_STEPS, best["L"], best["alpha"], look, model, columns, label=label, label_at=0.8
            )
            series.append(replace(curve, clicks=setting_alpha(curve.y), is_answer=True))
        return Overlay({"drift": [each for each in series if each.x]})

    same_at = State(model, state.view).having(COST, state[COST])
    label = gettext_noop("The best α on a budget")
    layer = filling("budgets", label, drift_on_budgets(model, cost), draw, "drift", same_at=same_at)
    return replace(layer, exported_if_named=True)


def drift_python(state: State) -> list[str]:
    model, method = state.model, method_of(state)
    contests: list[tuple[str, float | None]] = [("fixed", None)]
    if not is_paper(method):
        contests += [("equal-cost", None), ("equal-cost", _constant_cost(state))]
    search = arguments(**search_options(model.d, method))
    return [
        "by_size = [",
        f"    navsw.optimum(m.replace(L=L), policy, cost=cost, {search})",
        f"    for policy, cost in {contests}",
        f"    for L in {[sized.L for sized in at_sides(model, _SIDES)]}",
        "]",
        *shown('navsw.plot(*by_size, x="L", y="alpha")'),
    ]
