"""Computations too slow for a slider. Each has a cost estimate and a JSON result, and runs in any process."""

import importlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

from navsw.language import ENGLISH, using_language
from navsw.model import Model
from navsw.solvers.work import Estimate, Progress, largest_side, silent
from navsw.studies.sweeps import at_sides

Option = int | float | str | None

# These are all the sides with at most two significant digits: 8, 9, 10, 11, … 99, 100, 110, …
_ROUND_SIDES = [8, 9, *(digits * 10**power for power in range(29) for digits in range(10, 100))]


@dataclass(frozen=True)
class Work:
    """Pairs a slow function, `run(model, progress, *options)`, with its `estimate(model, *options)`."""

    run: Callable[..., Any]
    estimate: Callable[..., Estimate]

    def __call__(self, model: Model, *options: Option, upload: str = "") -> "Task":
        """Return the Task of running this work on these arguments. Nothing is computed yet."""
        return Task(self, model, options, upload)


def work(estimate: Callable[..., Estimate]) -> Callable[[Callable[..., Any]], Work]:
    """Make a decorator that turns a slow function into a `Work` with this estimate.

    The function must stand at the top level of its module, where another process can find it by name.
    """
    return lambda run: Work(run, estimate)


@dataclass(frozen=True)
class Task:
    """Holds a `Work` with its arguments, ready to be estimated, run, or sent to another process.

    With an `upload` the result is private, and the function is given the upload's handle as a keyword.
    """

    work: Work
    model: Model
    options: tuple[Option, ...] = ()
    upload: str = field(default="", repr=False)

    @cached_property
    def key(self) -> str:
        """Return a text that names the task in the cache, and from which `from_key` can rebuild it."""
        name = f"{self.work.run.__module__}:{self.work.run.__name__}"
        return json.dumps([name, vars(self.model), self.options, self.upload])

    @classmethod
    def from_key(cls, key: str) -> "Task":
        """Rebuild a task from its key, as a job's process does."""
        name, parameters, options, upload = json.loads(key)
        module, _, function = name.partition(":")
        found = None
        # The key has come through a shared store, so it may import nothing but our own modules.
        if module.startswith("navsw."):
            found = getattr(importlib.import_module(module), function)
        if not isinstance(found, Work):
            raise ValueError(f"There is no task called {name}.")
        return cls(found, Model(**parameters), tuple(options), upload)

    def estimate(self) -> Estimate:
        """Return the time and memory that the task is expected to need."""
        return _estimate(self.work, self.model, self.options)

    def largest_side(self, budget: Estimate) -> int | None:
        """Return the largest smaller L, to two digits, at which the task would fit the budget, or None."""
        # The answer does not depend on how far too large L is, so all such tasks share one search.
        at_largest = replace(self, model=self.model.resized(_ROUND_SIDES[-1]), upload="")
        side = _largest_side(at_largest, budget)
        if not side or side >= self.model.L:
            return None
        if not at_sides(self.model, [side]):  # the model's q is too large for so small a lattice
            return None
        return side

    def run(self, progress: Progress = silent) -> Any:
        """Compute the task's result in this thread."""
        with using_language(ENGLISH):  # the result is kept for readers of every language
            if self.upload:
                return self.work.run(self.model, progress, *self.options, upload=self.upload)
            return self.work.run(self.model, progress, *self.options)


@lru_cache(maxsize=1024)
def _estimate(work: Work, model: Model, options: tuple[Option, ...]) -> Estimate:
    """Return a work's estimate. It is cached because one request asks for it many times."""
    return work.estimate(model, *options)


@lru_cache(maxsize=1024)
def _largest_side(task: Task, budget: Estimate) -> int | None:
    """Return the largest of the round sides at which the task fits the budget, or None."""

    def estimate_at(model: Model) -> Estimate:
        return task.work.estimate(model, *task.options)

    return largest_side(task.model, estimate_at, budget, _ROUND_SIDES)


def any_alpha(model: Model) -> Model:
    """Return the model at α = d, so that a sweep over α has one cache key wherever the α slider is."""
    if model.alpha == model.d:
        return model
    return model.replace(alpha=float(model.d))


def on_lattice(model: Model) -> Model:
    """Return the model at the default ε, so that a result in counted steps has one cache key for every ε."""
    if model.epsilon == 0.5:
        return model
    return model.replace(epsilon=0.5)
