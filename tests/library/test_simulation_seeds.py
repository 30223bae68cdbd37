"""What a seed may be, and the routes and networks that shared links rely on it to give."""

import zlib

import numpy as np
import pytest

from navsw import Model, draw_network, simulate
from navsw.solvers.simulation import simulate_from


def checksum(*arrays):
    return zlib.crc32(np.concatenate(arrays).astype("<i8").tobytes())


# The values in the next three tests come from the first release. They must never be regenerated.
@pytest.mark.parametrize(
    ("model", "options", "total", "expected"),
    [
        ((2, 2, 1, 1024), {}, 13241, 1599730410),
        ((1, 1, 1, 10**12), {"seed": 2**64 - 1}, 103216, 2965440645),
        ((1, 1.5, 0.05, 5000), {"r": 1250, "seed": 3}, 163056, 1265050631),
        ((2, 2.5, 7.5, 301), {"source": (-3, 150)}, 4216, 3765556376),
        ((2, 3, 1000, 10000), {"r": 2500}, 2772, 3347663162),
        ((3, 3, 0.4, 10**6), {"p": 40, "seed": 1}, 174144, 1426698699),
        ((4, 4, 20, 10**12), {"r": 60}, 5439, 3212445282),
        ((2, 2, 1, 20000), {"boundary": "open"}, 32704, 4138715680),
        ((3, 1, 2.5, 99), {"boundary": "open", "p": 2}, 3466, 521648628),
    ],
)
def test_a_seed_gives_the_released_routes(model, options, total, expected):
    steps = simulate(Model(*model), 200, **options).steps
    assert (steps.sum(), checksum(steps)) == (total, expected)


def test_a_seed_gives_the_released_routes_from_several_distances():
    runs = simulate_from(Model(2, 2, 2.5, 4096), [1, 30, 4096], 100, 5)
    assert [checksum(run.steps) for run in runs] == [2460053390, 756042382, 2530175600]


@pytest.mark.parametrize(
    ("model", "seed", "links", "route"),
    [
        ((2, 2, 1, 32), 0, 3038434910, 1565603833),
        ((2, 2.5, 0.3, 128), 7, 4026824157, 3535279152),
        ((1, 1, 2.5, 200), 1, 1800904450, 3670434534),
        ((1, 0, 1500, 64), 2**64 - 1, 2786600058, 2178805054),
        ((2, 4, 100, 21), 3, 3564939357, 2082539782),
    ],
)
def test_a_seed_gives_the_released_network(model, seed, links, route):
    network = draw_network(Model(*model), seed)
    assert checksum(network.first, network.ends) == links
    assert checksum(network.greedy_route(network.size // 2 + 5).sites) == route


def routes(seed):
    run = simulate(Model(L=64), 50, seed)
    return run.seed, checksum(run.steps)


def routes_from(seed):
    (run,) = simulate_from(Model(L=64), [16], 50, seed)
    return run.seed, checksum(run.steps)


def links(seed):
    network = draw_network(Model(L=16), seed)
    return network.seed, checksum(network.ends)


@pytest.mark.parametrize("draw", [routes, routes_from, links])
def test_every_kind_of_seed_is_recorded_as_a_number_that_repeats_it(draw):
    assert draw(np.uint8(5)) == draw(np.random.SeedSequence(5)) == draw(5)
    child, sibling = np.random.SeedSequence(5).spawn(2)
    assert draw(child) == draw(child)
    stream = np.random.Generator(np.random.MT19937(5))
    results = [draw(seed) for seed in (5, child, sibling, np.random.SeedSequence(2**100), stream, stream)]
    assert len({drawn for _, drawn in results}) == 6
    assert [draw(seed) for seed, _ in results] == results
    assert draw(np.random.default_rng(1)) == draw(np.random.default_rng(1))
