"""Progress for loops whose steps differ in cost."""

from collections.abc import Iterator

from navsw.solvers.work import Progress


class Meter:
    """Turns amounts of work, out of a known total, into fractions for a progress callback."""

    def __init__(self, progress: Progress, total: float) -> None:
        self._progress = progress
        self._total = total
        self._done = 0.0

    def advance(self, work: float) -> None:
        self._done += work
        self._progress(min(float(self._done / self._total), 1.0))


def never_falling(progress: Progress) -> Progress:
    """Hides the step back by one rounding error that can occur where two stages meet."""
    highest = 0.0

    def report(fraction: float) -> None:
        nonlocal highest
        highest = max(highest, fraction)
        progress(highest)

    return report


def batches(start: int, stop: int, size: int) -> Iterator[slice]:
    """Consecutive slices of at most `size` items that cover start..stop."""
    return (slice(first, min(first + size, stop)) for first in range(start, stop, size))
