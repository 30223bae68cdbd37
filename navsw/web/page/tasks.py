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

_ROUND_SIDES = [8, 9, *(digits * 10**power for power in range(29) for digits in range(10, 100))]


@dataclass(frozen=True)
class Work:
    """`run(model, progress, *options)` with its `estimate(model, *options)`. Calling it makes a Task."""

    run: Callable[..., Any]
    estimate: Callable[..., Estimate]

    def __call__(self, model: Model, *options: Option, upload: str = "") -> "Task":
        return Task(self, model, options, upload)


def work(estimate: Callable[..., Estimate]) -> Callable[[Callable[..., Any]], Work]:
    """Decorates a function at the top level of its module, where another process can find it by name."""
    return lambda run: Work(run, estimate)


@dataclass(frozen=True)
class Task:
    """With an `upload` the result is private, and `run` is given the handle as a keyword."""

    work: Work
    model: Model
    options: tuple[Option, ...] = ()
    upload: str = field(default="", repr=False)

    @cached_property
    def key(self) -> str:
        name = f"{self.work.run.__module__}:{self.work.run.__name__}"
        return json.dumps([name, vars(self.model), self.options, self.upload])

    @classmethod
    def from_key(cls, key: str) -> "Task":
        name, parameters, options, upload = json.loads(key)
        module, _, function = name.partition(":")
        found = getattr(importlib.import_module(module), function) if module.startswith("navsw.") else None
        if not isinstance(found, Work):
            raise ValueError(f"There is no task called {name}.")
        return cls(found, Model(**parameters), tuple(options), upload)

    def estimate(self) -> Estimate:
        return _estimate(self.work, self.model, self.options)

    def largest_side(self, budget: Estimate) -> int | None:
        """The largest L, to two digits, at which this task would fit the budget with the same q."""
        # The answer does not depend on how far too large L is, so all such tasks share one search.
        side = _largest_side(replace(self, model=self.model.resized(_ROUND_SIDES[-1]), upload=""), budget)
        return side if side and side < self.model.L and at_sides(self.model, [side]) else None

    def run(self, progress: Progress = silent) -> Any:
        private = {"upload": self.upload} if self.upload else {}
        with using_language(ENGLISH):  # its result is kept for readers of every language
            return self.work.run(self.model, progress, *self.options, **private)


@lru_cache(maxsize=1024)
def _estimate(work: Work, model: Model, options: tuple[Option, ...]) -> Estimate:
    return work.estimate(model, *options)


@lru_cache(maxsize=1024)
def _largest_side(task: Task, budget: Estimate) -> int | None:
    return largest_side(
        task.model, lambda sized: task.work.estimate(sized, *task.options), budget, _ROUND_SIDES
    )


def any_alpha(model: Model) -> Model:
    """The key of a sweep over α, which does not depend on the current α."""
    return model if model.alpha == model.d else model.replace(alpha=float(model.d))


def on_lattice(model: Model) -> Model:
    """The key of a result in counted steps, which does not depend on ε."""
    return model if model.epsilon == 0.5 else model.replace(epsilon=0.5)
