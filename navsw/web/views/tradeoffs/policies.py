"""Time and cost across α under the three policies, at the current size."""

from dataclasses import replace
from functools import lru_cache

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.plotting.curves import COST_AXIS, star, time_axis
from navsw.plotting.plots import (
    POLICY_LOOKS,
    POLICY_NAMES,
    Plot,
    Series,
    alpha_axis,
    band,
    held,
    joined,
    markers,
    rule,
    setting_alpha,
)
from navsw.plotting.subjects import Subject
from navsw.results import Json
from navsw.studies.policies import POLICIES, budget_of, q_at_d
from navsw.studies.sweeps import Sweep, alpha_grid, highest_alpha, sweep
from navsw.web.page.counting import as_solved, is_estimate, is_paper, method_of
from navsw.web.page.state import COST, State
from navsw.web.page.tasks import any_alpha

_QUANTITIES = {"time": ("alpha", "time"), "cost": ("alpha", "cost"), "frontier": ("cost", "time")}
_NO_SHORTCUTS = gettext_noop("With no shortcuts nothing is spent, and every α takes the same walk.")


def under_one_step(lowest: float, words: str = "") -> list[Json]:
    """The shading for times that no route can have, if there are any."""
    shading = band("y", lowest / 1000, 1, words)
    shading["label"]["textposition"] = "top left"
    return [shading] if lowest < 1 else []


def policy_series(
    plot: str, name: str, policy: str, points: list[Json], style: Json, model: Model, cost: float | None
) -> Series:
    """Each point is an Outcome's fields with its `alpha`, and all are by one method."""
    x, y = ([point[quantity] for point in points] for quantity in _QUANTITIES[plot])
    columns = {key: [point[key] for point in points] for key in ("alpha", "q")}
    method = points[0]["method"]
    columns |= {"policy": [policy] * len(points), "q_d": [q_at_d(model, policy, method, cost)] * len(points)}
    clicks = setting_alpha(columns["alpha"])
    return Series(name, method, x, y, style, model, columns, clicks=clicks)


def points_of(found: Sweep) -> list[Json]:
    found = found.answered()
    return [{"alpha": alpha, **vars(row)} for alpha, row in zip(found.values, found.outcomes, strict=True)]


def _curves(plot: str, policy: str, points: list[Json], model: Model, cost: float | None) -> list[Series]:
    name, (shade, symbol) = POLICY_NAMES[policy], POLICY_LOOKS[policy]
    # The scaled q jumps by a factor ln L at α = d, so that point stands apart from the line.
    apart = [point for point in points if policy == "small-world" and point["alpha"] == model.d]
    rest = [point for point in points if point not in apart]
    curve = policy_series(plot, name, policy, rest, joined(shade, symbol), model, cost)
    jump = [
        policy_series(plot, name, policy, [point], markers(shade, symbol, 9), model, cost) for point in apart
    ]
    return [replace(curve, label=gettext(name), label_at=0.85), *jump]


def _alphas(d: int, method: str) -> tuple[float, ...]:
    # Closer together at the jump of the scaled q, and where counted steps at equal cost turn upward.
    offsets = (-0.15, -0.05, 0.05) if is_paper(method) else (-0.15, -0.05, 0.05, 0.9)
    return tuple(sorted({*alpha_grid(highest_alpha(d), 0.25), *(round(d + offset, 2) for offset in offsets)}))


def policy_python(d: int, method: str) -> list[str]:
    return [
        f"alphas = {list(_alphas(d, method))}",
        "curves = [",
        f'    navsw.sweep(m, alpha=alphas, policy=policy, cost=cost, method="{method}")',
        "    for policy, cost in budgets.items()",
        "]",
    ]


@lru_cache(maxsize=32)
def _swept(model: Model, method: str, cost: float | None) -> dict[str, list[Json]]:
    alphas = _alphas(model.d, method)
    return {
        policy: points_of(
            sweep(model, alpha=alphas, policy=policy, method=method, cost=budget_of(policy, cost))
        )
        for policy in POLICIES
    }


def _provenance(d: int, method: str) -> str:
    if is_paper(method):
        return gettext("Times are by the paper’s equation, in which a shortcut takes no time.")
    if is_estimate(d, method):
        return gettext("Times are counted steps, within 2% of exact.")
    return gettext("Times are exact counted steps.")


def _subject_with_budget(model: Model, method: str) -> Subject:
    """The rows on a budget have a q(d) of their own. The title gives that of the other two policies."""
    keys = ("d", "L", "epsilon") if is_paper(method) else ("d", "L")
    return held(model, *keys) | {"q_d": model.q}


def policy_plots(state: State, *names: str) -> dict[str, Plot]:
    model, method = state.model, method_of(state)
    swept = _swept(any_alpha(as_solved(model, method)), method, state[COST])
    series = {
        plot: [
            s
            for policy, points in swept.items()
            if points
            for s in _curves(plot, policy, points, model, state[COST])
        ]
        for plot in names
    }
    policies = gettext(
        "The steps to cross a quarter of the side. Fixed q gives every α as many shortcuts, and equal cost "
        "the same total length of them. Scaled q is the paper’s rule, meant to make every world equally "
        "small."
    )
    summaries = {
        "time": f"{policies} {_provenance(model.d, method)}",
        "cost": gettext(
            "The cost is the total length of a site’s shortcuts: q times their mean length. All three "
            "use your q at α = d. The scaled q jumps there by a factor ln L, so that point stands apart."
        ),
        "frontier": gettext("Each point is one value of α. Lower is faster, and further left is cheaper."),
    }
    if (budget := state[COST]) is not None:
        summaries["cost"] = gettext(
            "The cost is the total length of a site’s shortcuts: q times their mean length. Equal cost "
            "spends your budget of {cost} at every α. The other two use your q at α = d.",
            cost=exact(budget),
        )
    elif model.q == 0:
        summaries = dict.fromkeys(summaries, gettext(_NO_SHORTCUTS))
    lowest = min(time for s in series["time"] for time in s.y)
    impossible = under_one_step(lowest, gettext("under one step: impossible"))
    alpha, time, cost = alpha_axis(model.d), time_axis(method), replace(COST_AXIS, log=model.q > 0)
    frames = {
        "time": (alpha, time, [*impossible, rule(model.alpha)]),
        "cost": (alpha, cost, [rule(model.alpha)]),
        "frontier": (cost, time, impossible),
    }
    shows = None if state[COST] is None else _subject_with_budget(model, method)
    return {
        plot: Plot(x, y, series[plot], summaries[plot], {"shapes": shapes}, shows)
        for plot, (x, y, shapes) in frames.items()
        if plot in names
    }


def stars(model: Model, optima: Json, cost: float | None) -> dict[str, list[Series]]:
    """The verdicts' best α, on the plots of time."""
    found: dict[str, list[Series]] = {"time": [], "frontier": []}
    for policy, best in optima.items():
        paper = is_paper(best["method"])
        if best["time"] is None or best["q"] == 0 or (best["tied"] and not paper):
            continue
        name = "best α" if paper else f"best α at {POLICY_NAMES[policy]}"
        if best["at_end"]:
            label = gettext("still falling: α = {alpha}", alpha=rounded(best["alpha"]))
        else:
            label = gettext("best: α = {alpha}", alpha=rounded(best["alpha"]))
        for plot, marks in found.items():
            mark = policy_series(plot, name, policy, [best], star(POLICY_LOOKS[policy][0]), model, cost)
            # Of a tie, the equation's file lists one α, but nothing is starred.
            marks.append(replace(mark, label=label, drawn=not best["tied"], is_answer=True))
    return found
