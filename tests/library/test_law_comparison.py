"""The best power against the best exponential."""

import json
import math

import numpy as np
import pytest

import navsw
from navsw import Model, ParameterError
from navsw.studies.exponentials import Exponential
from navsw.studies.law_comparison import LawCrossover, LawPoint


@pytest.mark.parametrize("seed", range(12))
def test_no_length_in_a_dense_scan_beats_the_best_exponential(seed):
    rng, d = np.random.default_rng(seed), 1 + seed % 4
    model = Model(
        d, d, 10 ** rng.uniform(-3, 2), int(rng.uniform(0.3, 1) * {1: 2000, 2: 80, 3: 32, 4: 28}[d])
    )
    found = navsw.compare_laws(model)
    times = [
        navsw.solve(model, navsw.Lattice(Exponential(x))).time for x in np.geomspace(0.5, 4 * model.L, 30)
    ]
    assert found.best_exponential.time < 1.002 * min(times) and found.seed is None
    again = navsw.solve(model, navsw.Lattice(Exponential(found.best_exponential.parameter)))
    assert (again.time, again.cost / model.q) == pytest.approx(
        (found.best_exponential.time, found.best_exponential.mean_length)
    )


def test_the_two_bests_match_independent_measurements_and_cross_between_them():
    """The exponentials were measured by 12,000 routes at each of five lengths, with another sampler."""
    found = navsw.law_crossover(Model(), L=[256, 16_384, 65_536, 131_072])
    table = found.to_frame()
    assert table.power_time.tolist() == pytest.approx([28.0, 129, 181, 211], rel=0.005)
    assert table.exponential_time.tolist() == pytest.approx([21.7, 110, 185, 240], rel=0.015)
    assert found.faster == ["exponential", "exponential", None, "power"]
    assert found.crossover == pytest.approx(6e4, rel=0.2)
    growth = math.log(table.exponential_time[3] / table.exponential_time[1]) / math.log(8)
    assert growth == pytest.approx(2 / 5, abs=0.04)  # the page's argument gives d/(2d + 1)
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["seed"] == 0


@pytest.mark.parametrize(
    ("ratios", "crossover"),
    [
        ([0.5, 0.5, 2], 10**2.5),
        ([0.8, 1.001, 1.3], 100),
        ([1.01, 0.99, 1.01], None),
        ([0.99, 1.5, 2], None),
        ([2, 1, 0.5], None),
    ],
)
def test_a_crossover_needs_a_clear_lead_on_each_side(ratios, crossover):
    powers, exponentials = ([LawPoint(1, 1, time, 0, "") for time in times] for times in ([1] * 3, ratios))
    found = LawCrossover(Model(), [10, 100, 1000], powers, exponentials, None)
    assert found.crossover == (crossover and pytest.approx(crossover, rel=0.02))


@pytest.mark.parametrize(
    "study", [navsw.compare_laws, lambda m, **more: navsw.law_crossover(m, L=[m.L], **more)]
)
def test_progress_and_refusals(study):
    seen = []
    study(Model(L=32), progress=seen.append)
    assert seen == sorted(seen) and (seen[0], seen[-1]) == (0, 1)
    with pytest.raises(ParameterError, match="no shortcuts"):
        study(Model(q=0))
    with pytest.raises(navsw.TooLargeError, match="best exponential"):
        study(Model(L=1e12), progress=pytest.fail)
