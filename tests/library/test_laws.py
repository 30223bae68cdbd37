"""Any law of shortcuts: exact and simulated, with its cost, its policies and its refusals."""

import math
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import chisquare

import navsw
from navsw import Lattice, Model, ParameterError, Simulated, TooLargeError
from navsw.solvers.lattice.shortcuts import shell_sizes
from navsw.solvers.seeds import generator
from navsw.solvers.simulation.law_table import LawTable
from navsw.solvers.simulation.sampler import LawSampler
from tests.library.lattice_oracle import distance_field, oracle_curve
from tests.library.test_lattice_interface import peak_bytes
from tests.reference import REFERENCE, label, model_of


def decaying(lengths):
    return np.exp(-lengths / 4)


AWKWARD_LAWS = {
    "rising": lambda lengths: lengths**3,
    "one length": lambda lengths: lengths == 3,
    "even lengths": lambda lengths: 1 - lengths % 2,
    "underflowing": lambda lengths: np.exp(-8 * (lengths - 4) ** 2),
    "huge": lambda lengths: 1e300 / lengths,
    "random": lambda lengths: np.sin(1e4 * lengths) ** 8,
}
SMALL = [Model(1, 0, 1, 201), Model(2, 0, 1, 30), Model(3, 0, 1, 17), Model(4, 0, 1, 12)]


def law_of(row):
    return lambda lengths: lengths ** -row["alpha"] * np.exp(-lengths / row["length"])


@pytest.mark.parametrize("row", REFERENCE["laws"], ids=label)
def test_both_methods_give_the_reference_values(row):
    model, law = model_of(row).replace(alpha=7), law_of(row)  # the model's α must play no part
    if row["stderr"] == 0:
        curve = navsw.solve(model, Lattice(law=law))
        assert curve.time == pytest.approx(row["time"], rel=1e-9)
        assert curve.cost == pytest.approx(row["q"] * row["mean_length"], rel=1e-9)
        assert Simulated(law=law).cost(model) == curve.cost
    run = navsw.simulate(model, 4000, r=model.L // 4, law=law)
    assert abs(run.time - row["time"]) < 3.5 * math.hypot(run.stderr, row["stderr"])


@pytest.mark.parametrize("q", [0, 0.3, 2.5, 1e5])
@pytest.mark.parametrize("model", SMALL, ids=lambda model: f"d{model.d}")
def test_awkward_laws_are_exact_against_the_site_by_site_oracle(model, q):
    model = model.replace(q=q)
    for name, law in AWKWARD_LAWS.items():
        found = navsw.solve(model, Lattice(law)).tau
        assert_allclose(found, oracle_curve(model, law=law), rtol=1e-9, err_msg=name)


@pytest.mark.parametrize(
    "model", [Model(1, 1.3, 0.7, 10**5), Model(2, 2.2, 1, 400), Model(3, 2, 1, 120)], ids=str
)
def test_a_power_given_as_a_law_agrees_with_the_tuned_solvers(model):
    as_law = navsw.solve(model, Lattice(lambda lengths: lengths**-model.alpha))
    assert_allclose(as_law.tau, navsw.solve(model, Lattice()).tau, rtol=1e-9)


def test_a_single_length_on_a_ring_has_a_closed_form():
    """Half the sites have a shortcut of 5 the right way, which is useful from r = 4 outward."""
    curve = navsw.solve(Model(1, 1, 1, 100), Lattice(lambda lengths: lengths == 5))
    assert curve.at([2, 3, 4, 5]) == pytest.approx([2, 3, (2 + 4) / 2, (1 + 4) / 2]) and curve.cost == 5


@pytest.mark.parametrize(("d", "L"), [(1, 9), (1, 2000), (2, 8), (2, 9), (2, 300), (3, 8), (3, 9), (4, 8)])
def test_the_sampler_reaches_every_site_by_its_weight(d, L):
    def law(lengths):
        return (lengths != 2) * (1 + lengths / L) ** 2

    model = Model(d, 0, 1, L)
    offsets = LawSampler(LawTable.of(law, model), generator(0)).draw(max(10**5, 12 * L**d))
    counts = np.bincount(np.ravel_multi_index(offsets % L, (L,) * d), minlength=L**d)
    lengths = distance_field(model).ravel()
    weights = law(lengths) * (lengths > 0)
    assert counts[weights == 0].sum() == 0
    expected = weights / weights.sum() * counts.sum()
    assert chisquare(counts[weights > 0], expected[weights > 0]).pvalue > 1e-3
    mean = np.average(lengths, weights=weights)
    assert np.average(lengths, weights=counts) == pytest.approx(mean, abs=4 * L / math.sqrt(counts.sum()))


def test_the_sampler_follows_the_weights_within_a_band():
    table = LawTable.of(lambda lengths: 1 - 0.19 * (lengths % 2), Model(1, 0, 1, 10**5))
    is_odd = LawSampler(table, generator(0)).draw(10**5)[0] % 2
    assert len(table.bands.first) < 1000 and is_odd.mean() == pytest.approx(0.81 / 1.81, abs=0.006)


@pytest.mark.parametrize("q", [0.05, 2.5, 40_000])
@pytest.mark.parametrize("name", ["rising", "one length", "underflowing"])
def test_simulated_routes_agree_with_the_exact_lattice_at_any_q(name, q):
    model, law = Model(2, 2, q, 48), AWKWARD_LAWS[name]
    run = navsw.simulate(model, 3000 if q < 10 else 60, r=12, law=law)
    assert abs(run.time - navsw.solve(model, Lattice(law)).time) < 3.5 * run.stderr


@pytest.mark.parametrize("options", [{"rule": "lookahead"}, {"two_way": True}, {"p": 3}], ids=str)
def test_other_rules_follow_the_law_too(options):
    model = Model(2, 3, 1.5, 128)
    power = navsw.simulate(model, 3000, r=32, **options)
    as_law = navsw.simulate(model.replace(alpha=0), 3000, 1, r=32, law=lambda lengths: lengths**-3, **options)
    assert abs(as_law.time - power.time) < 3.5 * math.hypot(as_law.stderr, power.stderr)


def test_the_sites_at_each_distance_are_counted_beyond_64_bits():
    L = 1_700_000
    sizes = shell_sizes(4, L)
    assert L**3 > 2**62 and sizes.sum() == pytest.approx(float(L) ** 4, rel=1e-12)
    assert sizes[:3].tolist() == sizes[:-4:-1].tolist() == [1, 8, 32]


def test_simulation_reaches_ten_million_sites_a_side_within_its_estimate():
    def law(lengths):
        return np.sin(lengths) ** 2 / lengths**2  # too uneven for bands, which is the worst case

    for d in range(1, 5):
        Simulated(law=law).admit(Model(d, d, 1, 10**7))
    model = Model(L=10**6)
    peak = peak_bytes(partial(navsw.simulate, routes=10, law=law), model)
    assert peak < Simulated(10, law=law).estimate(model).bytes - 39e6  # less the fixed workspace
    for call in (
        partial(navsw.simulate, law=law),
        partial(navsw.rescale, policy="equal-cost", method=Lattice(law)),
    ):
        with pytest.raises(TooLargeError, match="table") as refusal:
            call(Model(L=1e30))
        assert 10**7 < refusal.value.largest_L < 10**8


def test_a_drawn_network_has_the_laws_shortcuts_and_its_plot_shows_that_network():
    network = navsw.draw_network(Model(L=32, q=2), 1, law=lambda lengths: lengths == 5)
    assert network.cost == 10 and "α" not in repr(network) and "alpha" not in network.to_networkx().graph
    route = network.greedy_route((9, 7))
    on_law, on_power = route.plot(), navsw.draw_network(network.model, 1).greedy_route((9, 7)).plot()
    assert [trace.x for trace in on_law.data] != [trace.x for trace in on_power.data]


def test_lost_messages_and_the_distribution_follow_the_law():
    model = Model(2, 2, 2.5, 40)
    for law in (decaying, AWKWARD_LAWS["even lengths"]):
        chances = navsw.distribution(model, Lattice(law))
        assert chances.time == pytest.approx(navsw.solve(model, Lattice(law)).time, rel=1e-9)
        arrival = chances.probabilities @ 0.8 ** np.arange(11)
        assert navsw.delivery(model, 0.2, Lattice(law)).arrival == pytest.approx(arrival, rel=1e-9)
        simulated = navsw.delivery(model, 0.2, Simulated(law=law))
        assert abs(simulated.arrival - arrival) < 3.5 * simulated.arrival_stderr
    straight_across = Lattice(lambda lengths: lengths == 8)
    assert navsw.distribution(Model(2, 2, 3, 8), straight_across, source=(4, 4)).time == pytest.approx(1)


def test_the_policies_spend_by_the_laws_own_mean_length():
    model = Model(L=256, alpha=5)
    for method in (Lattice(decaying), Simulated(law=decaying)):
        assert navsw.rescale(model, "equal-cost", method, cost=50).q == pytest.approx(50 / 8.041623328372307)
        swept = navsw.sweep(model, q=[1], policy="equal-cost", method=method)
        assert swept.cost[0] == pytest.approx(navsw.solve(model.replace(alpha=2), "lattice").cost)
        with pytest.raises(ParameterError, match="scales q by α"):
            navsw.sweep(model, L=[32], policy="small-world", method=method)


@pytest.mark.parametrize("method", [Lattice(decaying), Simulated(200, law=decaying)], ids=str)
def test_a_result_names_its_law_and_claims_no_alpha(method):
    model = Model(L=32)
    curve, swept = navsw.solve(model, method), navsw.sweep(model, L=[16, 32], method=method)
    assert curve.time == swept.time[1] == navsw.solve(model.replace(alpha=9), method).time
    for result in (curve, swept, navsw.distribution(model, method), navsw.delivery(model, 0.01, method)):
        found = result.to_dict()
        assert found["law"] == "decaying" and "(decaying)" in found["method"] and "alpha" not in found
    assert "α" not in curve.plot().layout.title.subtitle.text and "alpha" not in repr(curve)
    assert "1/K" not in str([trace.name for trace in curve.plot("halvings").data])
    with pytest.raises(ParameterError, match="another law"):
        curve.plot("collapse")


def test_a_law_that_reads_a_variable_is_never_answered_from_memory():
    method, times = Lattice(lambda lengths: np.exp(-lengths / scale)), []
    for scale in (1, 4):  # noqa: B007
        times.append(navsw.sweep(Model(L=32), q=[1], method=method).time[0])
    assert times[0] > times[1]


@pytest.mark.parametrize("kind", [Lattice, Simulated])
@pytest.mark.parametrize(
    "study", [partial(navsw.sweep, alpha=[1, 2]), navsw.optimum, navsw.best_alpha, navsw.compare]
)
def test_a_study_across_alpha_is_refused(study, kind):
    with pytest.raises(ParameterError, match="ignores α"):
        study(Model(L=32), method=kind(law=decaying))


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (lambda lengths: 5 - lengths, "negative at l = 6"),
        (lambda lengths: 1 / (lengths - 3) ** 2, "not finite at l = 3"),
        (lambda lengths: np.sqrt(4 - lengths), "not finite at l = 5"),
        (lambda lengths: lengths > 1000, "zero at every distance from 1 to 32"),
        (lambda lengths: math.exp(-lengths), "np.vectorize"),
        (lambda lengths: [1, 2], "one weight for each"),
        (lambda lengths: None, "real numbers"),
        ("exponential", "not a function"),
    ],
)
def test_a_bad_law_is_refused_with_its_cause(law, words):
    model = Model(L=32)
    for call in (
        lambda: navsw.solve(model, Lattice(law=law)),
        lambda: navsw.solve(model, Simulated(law=law)),
        lambda: navsw.simulate(model, law=law),
        lambda: navsw.draw_network(model, law=law),
    ):
        with pytest.raises(ParameterError, match=words) as refusal:
            call()
        assert refusal.value.parameter == "law"


@pytest.mark.parametrize(
    "options", [{"leap": True}, {"boundary": "open"}, {"distance": "euclidean"}], ids=str
)
def test_an_option_that_needs_a_power_is_refused(options):
    for call in (Simulated, partial(navsw.simulate, Model())):
        with pytest.raises(ParameterError, match="only for a power"):
            call(law=decaying, **options)
