"""Time and cost against α, at the paper's scaled q and at equal cost."""

from dataclasses import replace

from navsw.language import gettext
from navsw.model import Model
from navsw.notation import exact, rounded
from navsw.plotting.plots import Axis, Plot, Series, band, line
from navsw.solvers import solve
from navsw.studies.best_alphas import fastest
from navsw.web.page.counting import COUNTED_STEPS, PAPERS_EQUATION
from navsw.web.page.state import STEPS
from navsw.web.views.lessons.facts.model import at_equal_cost, journey, scaled
from navsw.web.views.lessons.figures.marks import marked, spot, time_spot
from navsw.web.views.lessons.scene import Scene, matches

_BEYOND_D = 1.5  # by this much above α = d, the scaled q is far beyond any budget
_SMALL_SIDE = 64


def _at_d(scene: Scene) -> Model:
    return scene.model.replace(alpha=scene.model.d)


def time_at_d(scene: Scene) -> Plot:
    return marked(scene.plot("time"), time_spot(_at_d(scene), scene.model.d))


def scaled_q_so_far(scene: Scene) -> Plot:
    """While the words are about α < d, the rest of the scaled curve would give the answer away."""
    model, plot = scene.model, time_at_d(scene)

    def cut(series: Series) -> Series:
        if model.alpha > model.d or not matches(series, "scaled q"):
            return series
        count = sum(alpha < model.d for alpha in series.x)
        columns = {key: values[:count] for key, values in series.columns.items()}
        return replace(series, x=series.x[:count], y=series.y[:count], columns=columns, label_at=0.3)

    return marked(replace(plot, series=list(map(cut, plot.series))), time_spot(scaled(model), model.alpha))


def _equation_and_its_spot(scene: Scene) -> list[Series]:
    curve = scene.having(STEPS, "paper").series("time", "scaled q")
    curve = replace(
        curve, name="equation", style=line("continuum", 2.5, "dash"), label=gettext("paper’s equation")
    )
    model = scaled(scene.model)
    time = solve(model, PAPERS_EQUATION).time
    return [curve, spot(model, model.alpha, time, PAPERS_EQUATION, f"T = {rounded(time, 2)}")]


def scaled_q_equation(scene: Scene) -> Plot:
    plot = marked(scene.plot("time"))
    return replace(plot, y=replace(plot.y, title=gettext("time, T")), series=_equation_and_its_spot(scene))


def equation_and_steps(scene: Scene) -> Plot:
    counted = replace(scene.series("time", "scaled q"), label=gettext("counted steps"), label_at=0.95)
    smooth, promised = _equation_and_its_spot(scene)
    series = [smooth, counted, time_spot(scaled(scene.model), scene.model.alpha), promised]
    shapes = [band("y", min(smooth.y) / 1.3, 1, "")] if min(smooth.y) < 1 else []
    return replace(scene.plot("time"), series=series, layout={"shapes": shapes})


def scaled_q_cost(scene: Scene) -> Plot:
    spots = []
    for alpha in dict.fromkeys([scene.model.alpha, scene.model.d + _BEYOND_D]):
        model = scaled(scene.model.replace(alpha=alpha))
        cost = solve(model, COUNTED_STEPS).cost
        spots.append(spot(model, alpha, cost, COUNTED_STEPS, gettext("cost {cost}", cost=rounded(cost))))
    return marked(scene.plot("cost"), *spots)


def same_budget(scene: Scene) -> Plot:
    spots = [time_spot(model, model.alpha) for model in (_at_d(scene), at_equal_cost(scene.model))]
    plot, times = marked(scene.plot("time"), *spots), [each.y[0] for each in spots]
    return replace(
        plot, y=Axis(plot.y.title, plot.y.column, options={"range": [0.85 * min(times), 1.25 * max(times)]})
    )


def _best_buy(model: Model) -> Model:
    return at_equal_cost(model.replace(alpha=fastest(model, "equal-cost").alpha))


def best_buy(scene: Scene) -> Plot:
    def curve(sized: Scene) -> Series:
        name = f"L = {exact(sized.model.L)}"
        return replace(sized.series("time", "equal cost"), name=name, label=name, label_at=0.1)

    d, small = scene.model.d, scene.at(L=_SMALL_SIDE)
    best, least = _best_buy(scene.model), _best_buy(small.model)
    series = [
        curve(small),
        curve(scene),
        time_spot(best, best.alpha, f"α ≈ {exact(best.alpha)}: "),
        time_spot(_at_d(scene), d),
        spot(least, least.alpha, journey(least), COUNTED_STEPS, f"α = {exact(least.alpha)}"),
    ]
    return replace(scene.plot("time"), series=series, layout={"shapes": [band("x", d, d + 1, "")]})
