"""What another view shows at some settings, for a lesson to draw from and to quote."""

from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property, lru_cache
from typing import Any

from navsw.model import Model, ParameterError
from navsw.plotting.plots import Plot, Series
from navsw.solvers.work import Estimate
from navsw.web.page.layers import Layer
from navsw.web.page.state import Setting, State, T
from navsw.web.page.tasks import Task
from navsw.web.page.view import Page, View

BUDGET = Estimate(10, 5e8)


@lru_cache(maxsize=8)  # several facts of a step may quote one layer
def _result(task: Task) -> Any:
    return task.run()


def matches(series: Series, *patterns: str) -> bool:
    return any(fnmatchcase(series.name, pattern) for pattern in patterns)


@dataclass(frozen=True)
class Scene:
    view: View
    state: State

    @property
    def model(self) -> Model:
        return self.state.model

    @cached_property
    def page(self) -> Page:
        return self.view.draw(self.state)

    def at(self, **parameters: Any) -> "Scene":
        """With another model."""
        return Scene(self.view, self.state.at(self.model.replace(**parameters)))

    def having(self, setting: Setting[T], value: T) -> "Scene":
        return Scene(self.view, self.state.having(setting, value))

    def setting(self, name: str) -> Any:
        """The value of one of the view's own settings. A lesson may not import them."""
        return next(self.state[each] for each in self.view.settings if each.name == name)

    def showing(self, plot: str) -> "Scene":
        """With settings at which the view has this plot."""
        state = self.view.showing(plot, self.state)
        return self if state == self.state else Scene(self.view, state)

    def layers(self, budget: Estimate = BUDGET) -> dict[str, Layer]:
        return {layer.name: layer for layer in self.view.layers(self.state, budget)}

    def layers_of_plot(self, plot: str) -> list[str]:
        """Return the names of the layers that a plot waits for."""
        return [name for name, layer in self.layers().items() if plot in layer.fills]

    def result(self, layer: str) -> Any:
        """Of a layer's task, which is run here and now."""
        return _result(self.layers()[layer].task)

    def plot(self, name: str, *layers: str) -> Plot:
        """As it stands once these layers are in."""
        scene = self.showing(name)
        if name not in scene.page.plots or not set(layers) <= scene.layers().keys():
            raise ParameterError(f"There is no {name} plot at these settings.")
        plot, added = scene.page.plots[name], []
        for layer in layers:
            overlay = scene.layers()[layer].draw(scene.result(layer))
            plot = overlay.plots.get(name, plot)
            added += overlay.series.get(name, [])
        return replace(plot, series=[*plot.series, *added])

    def series(self, plot: str, pattern: str, *layers: str) -> Series:
        """The first series of data in a plot whose name fits the pattern."""
        for series in self.plot(plot, *layers).series:
            if series.data and matches(series, pattern):
                return series
        raise ParameterError(f"At these settings the {plot} plot opens without “{pattern}”.")
