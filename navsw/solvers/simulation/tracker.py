"""Progress of a simulation, whose length is not known until it ends."""

from navsw.solvers.simulation.effort import Pace
from navsw.solvers.work import Ints, Progress

INTERVAL = 0.02
"""Nominal seconds of work between reports."""


class Tracker:
    """Reports on one batch: the work done, over that plus the forecast for the distances left."""

    def __init__(self, pace: Pace, progress: Progress) -> None:
        self._pace = pace
        self._progress = progress
        self._done = 0.0
        self._next_report = INTERVAL
        self._fraction = 0.0

    def __call__(self, r: Ints) -> None:
        if self._done >= self._next_report:
            left = self._pace.seconds(r, len(r), batches=1)
            self._fraction = max(self._fraction, self._done / (self._done + left))
            self._progress(self._fraction)
            self._next_report = self._done + INTERVAL
        self._done += self._pace.per_round + len(r) * self._pace.per_message
