"""The master equation's P_k(t): where the message may be after each step, over all networks."""

import math
from collections.abc import Sequence
from dataclasses import replace
from string import ascii_lowercase
from typing import Any

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import power_of_ten, rounded
from navsw.plotting.charts import Chart, chart_of
from navsw.plotting.plots import Plot, Series, colour, held, line, whole_steps
from navsw.plotting.route_map import ends
from navsw.results import Json
from navsw.solvers.work import Floats, Progress
from navsw.studies import steps
from navsw.studies.journeys import Stage
from navsw.web.page.layers import Layer, Overlay, filling
from navsw.web.page.markup import Templates
from navsw.web.page.state import State
from navsw.web.page.tasks import work
from navsw.web.page.view import Page, python_snippet, shown
from navsw.web.views.routes.paint import colour_scale, for_player, painted
from navsw.web.views.routes.stage import FRAME, facts

render = Templates(__file__)

PLOTS = ("flow", "flow-distance")
LEVELS_PER_DECADE = 4
EXPORTED = 1e-3  # the least chance of a cell that a CSV file lists
_STILL_OUT = 1e-3  # the film ends once the chance of not having arrived is less
_DISTANCE_DECADES = 3


def decades(chart: Chart) -> int:
    """How far down the colours reach: to under a tenth of an even spread over the chart."""
    return math.ceil(math.log10(len(chart.cells))) + 1


def _levels(chances: Floats, depth: int) -> Any:
    """Whole numbers on a logarithmic scale, from 0 at 10^−depth or less."""
    return np.round(LEVELS_PER_DECADE * (np.log10(np.maximum(chances, 10.0**-depth)) + depth)).astype(int)


def _still(levels: Any) -> str:
    """Each run of one level as a letter, from a for 0, and its length if that is more than 1."""
    starts = np.flatnonzero(np.diff(levels, prepend=-1))
    runs = zip(levels[starts].tolist(), np.diff(starts, append=len(levels)).tolist(), strict=True)
    return "".join(f"{ascii_lowercase[level]}{length if length > 1 else ''}" for level, length in runs)


@work(lambda model, *source: steps.estimate_flow(model, source))
def film(model: Model, progress: Progress, *source: int) -> Json:
    stage, flow = Stage(model, source), steps.flow(model, source, progress=progress)
    chart, shown = chart_of(stage), slice(int(np.argmax(flow.arrived > 1 - _STILL_OUT)) + 1)
    gathered, depth = np.array([chart.gather(frame) for frame in flow.probabilities[shown]]), decades(chart)
    step, cell = np.nonzero(gathered >= EXPORTED)
    return {
        "stills": [_still(_levels(chances, depth)) for chances in gathered],
        "likely": {"step": step.tolist(), "cell": cell.tolist(), "chance": gathered[step, cell].tolist()},
        "by_distance": flow.by_distance[shown].tolist(),
        "left": flow.mean_distance[shown].tolist(),
        "mean": flow.distribution.mean,
        "std": flow.distribution.std,
    }


def _log_scale(title: str, depth: int) -> Json:
    scale = colour_scale(title, "heat-low", "heat-high", "accent", "ink")
    names = [power_of_ten(power) if power else "1" for power in range(-depth, 1)]
    scale["colorbar"] |= {"tickvals": [LEVELS_PER_DECADE * n for n in range(depth + 1)], "ticktext": names}
    return scale | {"zmin": 0, "zmax": LEVELS_PER_DECADE * depth}


def _cloud(chart: Chart, result: Json) -> Series:
    likely, cells = result["likely"], chart.cells
    style = painted(chart, _log_scale(gettext("chance of being here"), decades(chart)))
    columns = {"step": likely["step"], "probability": likely["chance"]}
    points = [cells[cell] for cell in likely["cell"]]
    series = chart.series("probability", points, style, method="lattice", data=True, columns=columns)
    return for_player(series, stills=result["stills"])


def _by_distance(stage: Stage, chances: Floats, left: list[float]) -> list[Series]:
    times, distances = (list(range(size)) for size in chances.shape)
    picture = {
        "type": "heatmap",
        "x": times,
        "y": distances,
        "z": _levels(chances, _DISTANCE_DECADES).T.tolist(),
    }
    picture |= {"hoverinfo": "skip", "hovertemplate": ""} | _log_scale(gettext("chance"), _DISTANCE_DECADES)
    step, distance = np.indices(chances.shape).reshape(2, -1).tolist()
    columns = {"probability": chances.ravel().tolist()}
    mean = Series(gettext_noop("mean distance"), "lattice", times, left, line("lattice"), stage.model)
    edges = [(t, y) for t in times for y in (-0.5, stage.reach + 0.5)]
    now = chart_of(stage).series("now", edges, line("ink", 1.2), frames=[(2 * t, 2 * t + 2) for t in times])
    return [
        Series("probability", "lattice", step, distance, picture, stage.model, columns),
        mean,
        now,
    ]


def _distance_plot(stage: Stage, means: Sequence[float] = ()) -> Plot:
    """For the `means` of the distance left at each step, once they are known."""
    x = whole_steps(gettext_noop("step"), "step", -0.5, (len(means) or stage.reach + 1) - 0.5)
    y = whole_steps(gettext_noop("distance left"), "distance", -0.5, stage.reach + 0.5)
    summary = gettext(
        "The same chances, summed over the sites at each distance. What reaches 0 has arrived, and stays."
    )
    # A plain label could not be read against the colours.
    tag = {
        "text": gettext("mean"),
        "showarrow": False,
        "bgcolor": colour("paper"),
        "font": {"color": colour("lattice")},
    }
    tags = [tag | {"x": step, "y": means[step]} for step in [len(means) // 3] if means]
    return Plot(x, y, [], summary, {"annotations": tags}, held(stage.model))


def _percent(chance: float) -> str:
    """Never 0% or 100% unless it is so, as far as the arithmetic can tell."""
    if 0 < chance < 1e-3:
        return gettext("under 0.1%")
    if 1e-12 < 1 - chance < 1e-3:
        return gettext("over 99.9%")
    return f"{rounded(100 * chance)}%"


def _captions(chances: Floats, left: list[float]) -> list[str]:
    return [
        gettext(
            "Step {step}: the chance of having arrived is {chance}, "
            "and the mean distance left is {distance}.",
            step=step,
            chance=_percent(arrived),
            distance=rounded(left[step]),
        )
        for step, arrived in enumerate(chances[:, 0].tolist())
    ]


def draw(state: State, stage: Stage) -> Page:
    chart = chart_of(stage)
    box = chart.frame("target" if state[FRAME] == "target" else "whole")
    summary = gettext(
        "The exact chance, over all networks, that the message is at each place after so many steps. "
        "The colour scale is logarithmic, and the same at every step."
    )
    if stage.model.d > 2:
        summary += f" {chart.words(box)}"
    empty = chart.plot(box, ends(chart), summary)
    # These marks only go with the layer, whose rows are what a CSV file is for.
    marks = [replace(series, extra="flow") for series in empty.series]
    plots = {"flow": replace(empty, series=marks), "flow-distance": _distance_plot(stage)}
    python = python_snippet(
        stage.model,
        f"flow = navsw.flow(m, {stage.source})",
        "print(flow.distribution)  # flow.probabilities[t] is P(t), with the target at index 0",
        *shown("flow.plot()"),
    )
    words = {"routes-answer": render("routes:flow", result=None, **facts(state, stage)), "race-notes": ""}
    return Page(plots, words, python, [gettext("Working out the chances at each step…")])


def layers(state: State, stage: Stage) -> list[Layer]:
    def overlay(result: Json) -> Overlay:
        chances, left = np.array(result["by_distance"]), result["left"]
        return Overlay(
            {"flow": [_cloud(chart_of(stage), result)], "flow-distance": _by_distance(stage, chances, left)},
            {"routes-answer": render("routes:flow", result=result, **facts(state, stage))},
            plots={"flow-distance": _distance_plot(stage, left)},
            data={"captions": _captions(chances, left), "poster": round(result["mean"] / 4)},
        )

    return [filling("flow", gettext_noop("Flow"), film(stage.model, *stage.source), overlay, *PLOTS)]
