"""The layers that check the curves of τ(r) with points from the exact lattice and from simulated routes."""

from functools import partial
from typing import Any

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import rounded, with_error
from navsw.plotting.plots import LATTICE, SIMULATION, Series
from navsw.results import Json
from navsw.solvers import lattice
from navsw.solvers.work import Progress
from navsw.studies.spot_checks import ROUTES_PER_DISTANCE, estimate_runs_along, runs_along
from navsw.web.page.counting import is_paper, method_of
from navsw.web.page.layers import INSTANT, Layer, Overlay, checking
from navsw.web.page.state import SEED, State
from navsw.web.page.tasks import on_lattice, work
from navsw.web.views.explore.collapse import Collapse
from navsw.web.views.explore.tau import AXES

_MARKERS = 16


def _marker_distances(L: int, axes: str) -> list[int]:
    """Return whole distances up to L/4 that lie evenly on a "log" or a "linear" axis."""
    if axes == "log":
        distances = np.geomspace(1, L // 4, _MARKERS)
    else:
        distances = np.linspace(0, L // 4, _MARKERS + 1)[1:]
    return sorted({max(round(r), 1) for r in distances})


@work(lattice.estimate)
def exact_points(model: Model, progress: Progress) -> Any:
    """Solve the exact lattice, and return points for both kinds of axes, so that one result serves both."""
    curve = lattice.solve(model, progress)
    points = {}
    for axes in ("log", "linear"):
        r = _marker_distances(model.L, axes)
        points[axes] = {"r": r, "tau": curve.tau[r].tolist()}
    return points


@work(lambda model, seed: estimate_runs_along(model))
def simulated_points(model: Model, progress: Progress, seed: int) -> Any:
    """Simulate routes from several distances, and return their mean times with standard errors."""
    runs = runs_along(model, seed, progress)
    return {
        "r": list(runs),
        "tau": [run.mean for run in runs.values()],
        "stderr": [run.stderr for run in runs.values()],
        "leap": runs[model.L // 4].leap,
    }


def _series_by_plot(state: State, series: Series, on_log_axes: Json) -> dict[str, list[Series]]:
    """Return a check's points for each plot that shows them.

    The collapse plot shows them only if the reader has chosen the paper's equation. Its axes are always
    logarithmic, so it takes its points from `on_log_axes`.
    """
    by_plot = {"tau": [series]}
    if is_paper(method_of(state)):
        scaled = Collapse(state).series(
            series.name,
            series.method,
            on_log_axes["r"],
            on_log_axes["tau"],
            series.style,
            state.model,
            series.stderr,
            label=series.label,
            label_at=series.label_at,
        )
        by_plot["collapse"] = [scaled]
    return by_plot


def _draw_exact(state: State, result: Json) -> Overlay:
    """Draw the result of `exact_points` as circles."""
    points = result[state[AXES]]
    series = Series(
        "exact lattice",
        "lattice",
        points["r"],
        points["tau"],
        LATTICE,
        state.model,
        label=gettext("○ exact lattice"),
        label_at=0.6,
    )
    note = gettext(
        "T = {time}. Each circle is the exact mean over all networks with your settings.",
        time=rounded(result["log"]["tau"][-1], 5),
    )
    return Overlay(_series_by_plot(state, series, result["log"]), note=note)


def _draw_simulated(state: State, result: Json) -> Overlay:
    """Draw the result of `simulated_points` as squares with error bars."""
    series = Series(
        "simulated",
        "simulation",
        result["r"],
        result["tau"],
        SIMULATION,
        state.model,
        stderr=result["stderr"],
        label=gettext("■ simulated"),
        label_at=0.5,
    )
    time = with_error(result["tau"][-1], result["stderr"][-1])
    if result["leap"]:
        note = gettext(
            "T = {time}. Each square is the mean of {count} leaping routes, ± one standard error.",
            time=time,
            count=ROUTES_PER_DISTANCE,
        )
    else:
        note = gettext(
            "T = {time}. Each square is the mean of {count} random routes, ± one standard error.",
            time=time,
            count=ROUTES_PER_DISTANCE,
        )
    return Overlay(_series_by_plot(state, series, result), note=note)


def check_layers(state: State) -> list[Layer]:
    """Return the check on the exact lattice and the check by simulation."""
    model = on_lattice(state.model)
    exact = checking(
        "lattice",
        gettext_noop("Check on the exact lattice"),
        exact_points(model),
        partial(_draw_exact, state),
        patience=INSTANT,
    )
    simulated = checking(
        "simulation",
        gettext_noop("Check by simulation"),
        simulated_points(model, state[SEED]),
        partial(_draw_simulated, state),
        patience=INSTANT,
    )
    return [exact, simulated]
