"""The tables that the files hold, and the steps that make other things of them."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, Generic, TypeVar, cast

from navsw.solvers.work import Progress, silent
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.parts import Part, RawRows

Made = TypeVar("Made", covariant=True)


class PlanStep(ABC, Generic[Made]):
    """One instruction of a plan. Each is a frozen dataclass that says all there is to decide."""

    @abstractmethod
    def run(self, tables: "Tables") -> Made:
        """Carry the step out, guessing nothing."""


class Tables:
    """The `parts` of the files, and what the parsers put on record about them.

    What a step makes is remembered, so `build` does not repeat the work that `propose` did for its evidence.
    """

    def __init__(self, parts: Sequence[Part], reading: Reading, progress: Progress = silent) -> None:
        self.parts, self.budget, self.progress = tuple(parts), reading.budget, progress
        self.choices, self.keywords_used = reading.choices(), frozenset(reading.used)
        self.notes, self.sources = tuple(reading.notes), tuple(reading.sources)
        self._made: dict[PlanStep[Any], Any] = {}

    def make(self, step: PlanStep[Made]) -> Made:
        if step not in self._made:
            made = self._made[step] = step.run(self)
            if isinstance(made, RawRows):
                made.step = step
        return cast("Made", self._made[step])

    def keep_only(self, steps: Iterable[PlanStep[Any]]) -> None:
        """Carry these steps out and free all else, rows included. No other step can then be made."""
        self._made = {step: self.make(step) for step in steps}
        self.parts = ()
