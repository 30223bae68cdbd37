"""T against α: greedy routing in counted steps, and each other rule by simulation."""

from dataclasses import replace
from functools import lru_cache

from navsw.language import gettext
from navsw.model import Model
from navsw.plotting.curves import PARAMETER_AXES, star, time_axis, with_alpha_error
from navsw.plotting.plots import COUNTED, Plot, Series, alpha_axis, held, joined, rule, setting_alpha
from navsw.results import Json
from navsw.studies.other_rules import CURVE_ROUTES, fine_valley, greedy_best
from navsw.studies.sweeps import highest_alpha, sweep
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.page.tasks import any_alpha, on_lattice
from navsw.web.views.rules.changes import Change


def best_mark(name: str, best: Json, shade: str, model: Model) -> list[Series]:
    if best["tied"]:
        return []
    error = best.get("stderr", 0.0)
    look, columns = with_alpha_error(star(shade), error), {"alpha_stderr": [error]} if error else {}
    mark = Series(f"{name}: best α", best["method"], [best["alpha"]], [best["time"]], look, model, columns)
    return [replace(mark, clicks=setting_alpha(mark.x), is_answer=True)]


@lru_cache(maxsize=32)
def _greedy_series(model: Model) -> list[Series]:
    alphas = fine_valley(model)
    times = sweep(model, alpha=alphas, method=COUNTED_STEPS).time.tolist()
    curve = Series("greedy", COUNTED_STEPS, alphas, times, COUNTED, model, label_at=0.12)
    return [
        replace(curve, clicks=setting_alpha(alphas)),
        *best_mark("greedy", greedy_best(model).to_dict(), "lattice", model),
    ]


def greedy_plot(model: Model, has_others: bool) -> Plot:
    curve, *best = _greedy_series(on_lattice(any_alpha(model)))
    series = [
        replace(curve, label=gettext("greedy")),
        *best,
    ]  # labelled here, as the cache serves every language
    low, high = curve.x[0], curve.x[-1]
    summary = gettext(
        "The steps to cross a quarter of the side, at your q. The greedy curve is counted steps."
    )
    if has_others:
        summary += " " + gettext(
            "Other rules are means of {routes} simulated routes, ± one standard error.", routes=CURVE_ROUTES
        )
    x = alpha_axis(model.d)
    if (low, high) != (0, highest_alpha(model.d)):
        margin = 0.03 * (high - low)
        x = replace(PARAMETER_AXES["alpha"], options={"range": [low - margin, high + margin]})
        summary += " " + gettext("Only the α near the best are shown.")
    shapes = [rule(model.alpha)] if low <= model.alpha <= high else []
    plot = Plot(x, time_axis(COUNTED_STEPS), series, summary, {"shapes": shapes}, held(model, "d", "q", "L"))
    if not any(each.is_answer for each in series):
        return plot
    return replace(plot, summary=summary + " " + gettext("A star marks the best α."), unanswered=summary)


def simulated_series(model: Model, change: Change, found: Json) -> Series:
    name, label = change.label.lower(), change.plot_label
    curve = Series(
        name, found["method"], found["alpha"], found["time"], joined(*change.look), model, label=label
    )
    columns = {"routes": [CURVE_ROUTES] * len(curve.x), "seed": [found["seed"]] * len(curve.x)}
    return replace(
        curve, columns=columns, stderr=found["stderr"], label_at=0.12, clicks=setting_alpha(curve.x)
    )
