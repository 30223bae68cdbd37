"""The lattice's mean time at one point of the design, and the file of all of them.

It is exact where the lattice takes under half a second, and otherwise from leaping routes.
"""

import csv
import math
from collections.abc import Iterable
from dataclasses import astuple, dataclass, fields
from pathlib import Path

import numpy as np

from navsw.model import Model
from navsw.solvers import lattice, shells
from navsw.solvers.calibrated.making.design import point
from navsw.solvers.seeds import generator
from navsw.solvers.simulation.leaping import Router, sources
from navsw.solvers.simulation.uncertainty import standard_error

FILE = "measurements.csv"
SEED = 2009

LATTICE_SECONDS = 0.5
"""The exact lattice is used where its estimate is below this."""

NOISE, PILOT, MOST_ROUTES = 0.0025, 300, 10_000
"""A simulation aims at this relative error, with as many routes as a pilot run shows it to need."""

UNROUTED = 0.003
"""Routes stop where this share of the time is left, and the rest is taken to have the same ratio."""


@dataclass(frozen=True)
class Measurement:
    """`shells` is the shell equation's τ(r), and `ratio` the lattice's over it."""

    d: int
    index: int
    alpha: float
    q: float
    L: int
    r: int
    source: str
    routes: int
    shells: float
    ratio: float
    stderr: float

    @property
    def model(self) -> Model:
        return Model(self.d, self.alpha, self.q, self.L)


def leaping_ratio(
    curve: shells.ShellCurve,
    r: int,
    rng: np.random.Generator,
    noise: float,
    most_routes: int,
    fineness: float = 1.0,
) -> tuple[float, float, int]:
    """The ratio from distance `r`, its standard error, and the number of routes."""
    model, steps = curve.model, curve.at(r)
    router = Router(model, rng, r, fineness, mean_only=True)
    until = float(curve.r[np.maximum.accumulate(curve.tau) <= UNROUTED * steps][-1])
    # The pilot is thrown away: routes that chose their own number would be biased.
    pilot = router.run(sources(model, rng, PILOT, r), until).steps
    routes = min(max(math.ceil((pilot.std() / pilot.mean() / noise) ** 2), 4 * PILOT), most_routes)
    run = router.run(sources(model, rng, routes, r), until)
    ratio = float(run.steps.mean() / (steps - curve.at(run.left).mean()))
    return ratio, ratio * math.hypot(standard_error(run.steps, 1.0) / run.steps.mean(), run.error), routes


def measure(d: int, index: int) -> Measurement:
    model, r = point(d, index)
    curve = shells.solve(model)
    if lattice.estimate(model).seconds < LATTICE_SECONDS:
        source, ratio, stderr, routes = "lattice", lattice.solve(model).at(r) / curve.at(r), 0.0, 0
    else:
        source = "leaping"
        ratio, stderr, routes = leaping_ratio(curve, r, generator(SEED, d, index + 1), NOISE, MOST_ROUTES)
    found = float(f"{curve.at(r):.7g}"), round(ratio, 5), round(stderr, 5)
    return Measurement(d, index, model.alpha, model.q, model.L, r, source, routes, *found)


def read(path: Path) -> list[Measurement]:
    with path.open(newline="", encoding="utf-8") as file:
        return [
            Measurement(**{field.name: field.type(row[field.name]) for field in fields(Measurement)})  # type: ignore[operator]
            for row in csv.DictReader(file)
        ]


def write(path: Path, measurements: Iterable[Measurement]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(field.name for field in fields(Measurement))
        writer.writerows(sorted(astuple(each) for each in measurements))
