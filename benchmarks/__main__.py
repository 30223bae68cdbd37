"""`python -m benchmarks` measures everything; name some parts to measure only those."""

import argparse
import os
import platform

from threadpoolctl import threadpool_limits

from benchmarks import (
    browser,
    calibrated,
    hall,
    limits,
    memory,
    networks,
    paint,
    peer,
    room,
    rules,
    server,
    shells,
    smallness,
    solvers,
    steps,
)
from benchmarks.report import Missing

PARTS = {
    "continuum": solvers.continuum,
    "shells": shells.measure,
    "gap": shells.gap,
    "calibrated": calibrated.measure,
    "accuracy": calibrated.accuracy,
    "lattice": solvers.lattice,
    "simulation": solvers.simulation,
    "rules": rules.measure,
    "steps": steps.measure,
    "smallness": smallness.measure,
    "networks": networks.measure,
    "hubs": networks.measure_hubs,
    "ranks": networks.measure_ranks,
    "limits": limits.measure,
    "memory": memory.measure,
    "peer": peer.measure,
    "browser": browser.measure,
    "server": server.measure,
    "paint": paint.measure,
    "redis": server.without_redis,
    "hall": hall.measure,
    "capacity": hall.capacity,
    "worker": hall.worker,
    "lecture": hall.lecture,
    "room": room.measure,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="part", help=", ".join(PARTS))
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"no part is called {unknown[0]}: choose from {', '.join(PARTS)}")
    threadpool_limits(1)
    print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
    for part in parts:
        print(f"\n{part}")
        try:
            for figure in PARTS[part]():
                print(figure, flush=True)
        except Missing as missing:
            print(f"Not measured. {missing}")


if __name__ == "__main__":
    main()
