"""A measured figure, and its line in the report."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from navsw.notation import rounded


class Missing(Exception):
    """A part of the benchmarks needs something that is not installed."""


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_most: float | None = None

    @property
    def missed(self) -> bool:
        return self.at_most is not None and float(self.value) > self.at_most

    def __str__(self) -> str:
        line = f"{self.name:<72}{rounded(self.value):>12} {self.unit:<9}"
        if self.at_most is None:
            return line.rstrip()
        verdict = ", MISSED" if self.missed else ""
        return f"{line}target {self.at_most:g}{verdict}"


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start
