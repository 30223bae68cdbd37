"""Measure the ratio all over its range, then where it is least known, and fit the table."""

import argparse
import os
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from navsw.solvers.calibrated.making import design, measuring
from navsw.solvers.calibrated.making.fitting import Fit
from navsw.solvers.calibrated.making.measuring import Measurement
from navsw.solvers.calibrated.table import DIMENSIONS, FOLDER, TABLE_FILE

POINTS = 2500
"""For each dimension, the first points of the design. A tenth of the next 7500 are then chosen."""

_SAVED_EVERY = 150


def _measure(pool: Executor, path: Path, known: list[Measurement], points: list[tuple[int, int]]) -> None:
    """Adds to `known`, and to its file, those of the points that are missing."""
    missing = sorted(set(points) - {(each.d, each.index) for each in known}, key=lambda point: point[::-1])
    for start in range(0, len(missing), _SAVED_EVERY):
        known += pool.map(measuring.measure, *zip(*missing[start : start + _SAVED_EVERY], strict=True))
        measuring.write(path, known)
        print(f"measured {len(known)}", flush=True)


def _by_dimension(known: list[Measurement], points: list[tuple[int, int]]) -> list[list[Measurement]]:
    found = {(each.d, each.index): each for each in known}
    return [[found[point] for point in sorted(points) if point[0] == d] for d in DIMENSIONS]


def _least_known(measurements: list[Measurement]) -> list[tuple[int, int]]:
    d, count = measurements[0].d, len(measurements)
    aims = {index: design.aim(d, index) for index in range(count, 4 * count)}
    indices = [index for index, aim in aims.items() if design.is_reachable(d, *aim)]
    alpha, r, steps = np.array([aims[index] for index in indices], dtype=float).T
    chosen = Fit(measurements).least_known(alpha, r, steps, 3 * count // 10, measuring.NOISE)
    return [(d, indices[n]) for n in chosen]


def _table(measurements: list[Measurement]) -> NDArray[np.int16]:
    fit = Fit(measurements)
    errors = np.abs(fit.left_out)
    print(
        f"d = {fit.d}: each of {len(errors)} measurements, left out, is missed by "
        f"{np.sqrt(np.mean(errors**2)):.2%} rms and {errors.max():.2%} at worst, its own noise included",
        flush=True,
    )
    return fit.coefficients()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m navsw.solvers.calibrated.making", description=__doc__)
    parser.add_argument("--folder", type=Path, default=FOLDER, help="where the files go")
    parser.add_argument("--points", type=int, default=POINTS, help="for each dimension, at first")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="processes")
    parser.add_argument("--resume", action="store_true", help="keep the measurements that are there")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    path = options.folder / measuring.FILE
    known = measuring.read(path) if options.resume and path.exists() else []
    points = [(d, index) for d in DIMENSIONS for index in range(options.points)]
    with ProcessPoolExecutor(options.jobs, initializer=threadpool_limits, initargs=(1,)) as pool:
        _measure(pool, path, known, points)
        points += [point for more in pool.map(_least_known, _by_dimension(known, points)) for point in more]
        _measure(pool, path, known, points)
        tables = pool.map(_table, _by_dimension(known, points))
        arrays: dict[str, Any] = {f"d{d}": table for d, table in zip(DIMENSIONS, tables, strict=True)}
    np.savez_compressed(options.folder / TABLE_FILE, **arrays)
