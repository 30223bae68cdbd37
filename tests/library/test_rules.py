"""Other rules and networks, against reference values, the exact lattice and a router in plain Python."""

import itertools
import math
import random
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chisquare

import navsw
from navsw import Model, ParameterError, Simulated, Stopped, TooLargeError, simulate
from navsw.solvers.seeds import generator
from navsw.solvers.simulation.integers import coordinate_type
from navsw.solvers.simulation.lengths import mean_length
from navsw.solvers.simulation.rules import Sites, greedy, lookahead
from navsw.solvers.simulation.variants import effort
from navsw.solvers.simulation.variants.keyed import KeyedTori
from navsw.solvers.simulation.variants.stored import Stack, StoredTori
from tests.reference import REFERENCE, label, model_of

VARIANTS = [
    {"rule": rule, "two_way": two_way, "distance": distance}
    for rule, two_way, distance in itertools.product(
        ("greedy", "lookahead"), (False, True), ("l1", "euclidean")
    )
][1:]


def agrees(run, time, stderr=0.0):
    return abs(run.time - time) < 3.5 * math.hypot(run.stderr, stderr)


@pytest.mark.parametrize("row", REFERENCE["rules"], ids=label)
def test_every_variant_matches_its_reference(row):
    model, options = model_of(row), {key: row[key] for key in VARIANTS[0]}
    assert agrees(simulate(model, 6000, r=model.L // 4, **options), row["time"], row["stderr"])


def plain_steps(model, rng, rule, two_way, distance):
    """Some routes on one whole network, from the definitions."""
    d, L = model.d, model.L
    sites = list(itertools.product(range(L), repeat=d))
    gaps = {site: [min(x, L - x) for x in site] for site in sites}
    far = {site: math.hypot(*gap) if distance == "euclidean" else sum(gap) for site, gap in gaps.items()}
    weights = list(itertools.accumulate(far[site] ** -model.alpha for site in sites[1:]))

    def moved(site, offset):
        return tuple((x + step) % L for x, step in zip(site, offset, strict=True))

    units = [tuple(sign * (n == axis) for n in range(d)) for axis in range(d) for sign in (1, -1)]
    shortcuts = {site: [] for site in sites}
    for site in sites:
        for offset in rng.choices(sites[1:], cum_weights=weights, k=int(model.q + rng.random())):
            shortcuts[site].append(moved(site, offset))
            if two_way:
                shortcuts[moved(site, offset)].append(site)

    def contacts(site):
        return [moved(site, unit) for unit in units] + shortcuts[site]

    for target in rng.choices(sites, k=40):
        away = tuple(-x for x in target)

        def left(site, away=away):
            return round(far[moved(site, away)], 9)

        def score(site):
            if rule == "greedy":
                return left(site), rng.random()
            return min(map(left, [site, *contacts(site)])), left(site), rng.random()

        here, steps = rng.choice(sites), 0
        while here != target:
            here, steps = min(contacts(here), key=score), steps + 1
        yield steps


SMALL = [Model(1, 1.5, 0.6, 101), Model(2, 2, 1.5, 15), Model(3, 1, 1, 8), Model(4, 3, 0.4, 8)]


@pytest.mark.parametrize(("n", "options"), list(enumerate(VARIANTS)), ids=str)
def test_every_combination_matches_a_router_in_plain_python(n, options):
    model, rng = SMALL[(n + 1) % 4], random.Random(n)
    means = [np.mean(list(plain_steps(model, rng, **options))) for _ in range(25)]
    time, stderr = np.mean(means), np.std(means, ddof=1) / 5
    assert agrees(simulate(model, 8000, **options), time, stderr)
    assert not agrees(simulate(model, 8000, **options | {"two_way": not options["two_way"]}), time, stderr)


def same_as_greedy(here):
    return greedy(here)


@pytest.mark.parametrize(
    "model", [Model(1, 1, 2.5, 999), Model(2, 3, 0.3, 64), Model(3, 0, 1, 21), Model(4, 4, 3, 12)]
)
def test_the_greedy_rule_on_unstored_networks_gives_the_exact_lattices_time(model):
    run = simulate(model, 20_000, r=model.L // 4, rule=same_as_greedy)
    assert agrees(run, navsw.solve(model, "lattice").time)
    assert not agrees(run, navsw.solve(model.replace(q=1.25 * model.q), "lattice").time)


def keyed(model, keys, distance="l1"):
    return KeyedTori(model, distance, np.array(keys, dtype=np.uint64))


@pytest.mark.parametrize("distance", ["l1", "euclidean"])
@pytest.mark.parametrize("model", [Model(1, 0.5, 2, 301), Model(2, 2, 1, 70), Model(4, 4, 1, 8)], ids=str)
def test_the_shortcuts_along_one_unstored_network_follow_the_law(model, distance):
    """Neighbouring sites and keys are where a weak hash would show."""
    d, L = model.d, model.L
    sites = (np.indices((L,) * d).reshape(d, -1) - L // 2).astype(coordinate_type(d, L))
    copies = 200_000 // L**d
    offsets = keyed(model, np.arange(copies).repeat(L**d), distance).shortcuts(np.tile(sites, copies))
    ends = np.ravel_multi_index(tuple(np.moveaxis(offsets, 1, 0) + L // 2), (L,) * d)
    lengths = np.linalg.norm(sites, 1 if distance == "l1" else 2, axis=0)
    chances = np.maximum(lengths, 1) ** -model.alpha * (lengths > 0)
    counts = np.bincount(ends.ravel(), minlength=L**d)
    assert counts[lengths == 0] == 0
    assert chisquare(counts[lengths > 0], chances[lengths > 0] * ends.size / chances.sum()).pvalue > 1e-3
    logs = np.log(lengths[ends[0]])
    for lag in (1, L, L**d):
        assert abs(np.corrcoef(logs[lag:], logs[:-lag])[0, 1]) < 4 / math.sqrt(len(logs))


@given(
    st.integers(1, 4), st.floats(0, 10), st.floats(0, 3), st.integers(8, 10**14), st.integers(0, 2**64 - 1)
)
def test_a_site_has_the_same_contacts_whenever_it_is_seen(d, alpha, q, L, key):
    model = Model(d, round(alpha), q, L if d < 3 else L % 10**4 + 8)
    places = generator(key).integers(-(model.L // 2), (model.L + 1) // 2, (d, 5), coordinate_type(d, model.L))
    together = keyed(model, [key] * 5).contacts(places)
    assert (keyed(model, [key]).contacts(places[:, 3:4]) == together[..., 3:4]).all()
    assert together.min() >= -(model.L // 2) and together.max() <= (model.L - 1) // 2


def test_a_stored_shortcut_can_be_used_from_both_ends():
    model, count = Model(2, 1, 1.5, 9), 81
    stack = Stack.draw(model, "l1", 3, generator(0), lambda fraction: None)
    tori = StoredTori(model, "l1", stack, np.full(count, 2), np.zeros((2, count), dtype=int))
    here = Sites(tori, (np.indices((9, 9)).reshape(2, -1) - 4).astype(np.int16))
    links = [
        (tuple(here.places[:, site]), tuple(here.contacts.places[slot, :, site]))
        for slot, site in np.argwhere(here.contacts.is_shortcut)
    ]
    assert sorted(links) == sorted(link[::-1] for link in links)
    assert here.degree.sum() == 4 * count + len(links) and len(links) == pytest.approx(
        2 * 1.5 * count, rel=0.15
    )


def test_the_error_covers_what_routes_on_one_stored_network_share(monkeypatch):
    """On a ring at a large α every route crosses a quarter of the sites."""
    monkeypatch.setattr(effort, "_STACK_SHORTCUTS", 2**12)  # so that a small ring is crowded with routes too
    runs = [simulate(Model(1, 2, 1, 200), 3000, seed, r=50, two_way=True) for seed in range(25)]
    assert np.mean([run.stderr * math.sqrt(run.routes) / run.std for run in runs]) > 2
    assert np.std([run.time for run in runs], ddof=1) == pytest.approx(
        np.mean([r.stderr for r in runs]), rel=0.4
    )


def test_lookahead_needs_only_a_few_megabytes_on_a_huge_torus():
    def peak(L):
        tracemalloc.start()
        run = simulate(Model(L=L), 300, r=L // 4, rule="lookahead")
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert run.time < 0.5 * navsw.solve(Model(L=L), "calibrated").time
        return most

    assert peak(10**12) < 1e7


def test_four_million_sites_are_stored_within_their_estimate():
    model, method = Model(L=2048), Simulated(500, rule="lookahead", two_way=True)
    tracemalloc.start()
    assert 20 < method.time(model) < 27
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < method.estimate(model).bytes < 1e9


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (Model(L=1e6), {"two_way": True}),
        (Model(L=1e15), {"rule": "lookahead"}),
        (Model(2, 4, 1, 1e9), VARIANTS[0]),
    ],
)
def test_past_a_limit_the_refusal_names_the_largest_side(model, options):
    with pytest.raises(TooLargeError) as refusal:
        simulate(model, 4000, r=model.L // 4, progress=pytest.fail, **options)
    assert 2048 <= refusal.value.largest_L < model.L


@pytest.mark.parametrize("options", VARIANTS, ids=str)
def test_a_variant_walks_without_shortcuts_repeats_with_its_seed_and_can_be_stopped(options):
    assert set(simulate(Model(3, 1, 0, 9), 20, source=(4, -4, 2), **options).steps) == {10}
    assert simulate(Model(L=8), 5, r=0, **options).time == 0
    seen = []
    first, again, other = (
        simulate(Model(L=32), 300, seed, progress=seen.append, **options) for seed in (1, 1, 2)
    )
    assert first.to_dict() == again.to_dict() != other.to_dict() and seen[-1] == 1
    assert (
        options.items() <= ({"rule": "greedy", "two_way": False, "distance": "l1"} | first.to_dict()).items()
    )

    def stop(fraction):
        raise Stopped

    with pytest.raises(Stopped):
        simulate(Model(L=32), progress=stop, **options)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"rule": "look-ahead"}, "greedy, lookahead, or a function"),
        ({"distance": "L2"}, "l1, euclidean"),
        ({"two_way": "yes"}, "neither True nor False"),
        ({"rule": "lookahead", "p": 2}, "p = 2 cannot be simulated with rule = 'lookahead'"),
        ({"two_way": True, "boundary": "open"}, "boundary = 'open' cannot be simulated with two_way = True"),
        ({"distance": "euclidean", "leap": True}, "leap = True cannot"),
    ],
)
def test_what_cannot_be_simulated_is_refused_by_name(options, words):
    for call in (lambda: simulate(Model(), **options), lambda: Simulated(**options)):
        with pytest.raises(ParameterError, match=words):
            call()


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        (lambda here: here.distance, "one for each contact"),
        (lambda here: None, "one for each contact"),
        (lambda here: here.contacts.distance * np.nan, "not a number"),
        (lambda here: -here.contacts.distance, "does not arrive"),
    ],
)
def test_a_faulty_rule_is_explained(rule, words):
    with pytest.raises(ParameterError, match=words):
        simulate(Model(L=16), 10, r=4, rule=rule)


@pytest.mark.parametrize("alpha", [0, 0.5, 2, 3, 10])
@pytest.mark.parametrize(("d", "L"), [(1, 900), (2, 9), (2, 30), (4, 6)])
def test_mean_lengths_match_the_sum_over_all_pairs(d, L, alpha):
    sites = np.indices((L,) * d).reshape(d, -1)
    straight = np.linalg.norm(np.minimum(sites, L - sites), axis=0)[1:]
    expected = (straight ** (1 - alpha)).sum() / (straight**-alpha).sum()
    assert mean_length(d, alpha, L, "torus", "euclidean") == pytest.approx(expected, rel=1e-5)
    apart = np.abs(sites[:, :, None] - sites[:, None]).sum(axis=0)
    weights = np.maximum(apart, 1.0) ** -alpha * (apart > 0)
    expected = ((weights * apart).sum(axis=1) / weights.sum(axis=1)).mean()
    assert mean_length(d, alpha, L, "open", "l1") == pytest.approx(expected, rel=0.01)


def test_mean_lengths_have_their_closed_forms_on_a_huge_grid():
    L = 10**14
    assert mean_length(2, 0, L, "torus", "euclidean") / L == pytest.approx(
        (2**0.5 + math.asinh(1)) / 6, rel=1e-5
    )
    assert mean_length(4, 0, L, "open", "l1") / L == pytest.approx(4 / 3, rel=1e-3)


def three_deep(here):
    within_two, itself = lookahead(here)
    third = here.contacts.contacts.contacts.distance.min(axis=(0, 1))
    return np.minimum(third, within_two), within_two, itself


def test_a_rule_is_sized_by_how_deep_it_looks():
    # These are the routes that this seed has always given.
    assert navsw.simulate(Model(q=2.5, L=64), 1200, 3, rule=three_deep).steps.sum() == 8075
    for call in (navsw.simulate, lambda model, rule: navsw.solve(model, navsw.Simulated(rule=rule))):
        with pytest.raises(navsw.TooLargeError, match="three_deep looks 3 contacts deep"):
            call(Model(q=600, L=64), rule=three_deep)


def test_a_rule_that_looks_deeper_than_it_first_did_is_stopped_before_it_takes_the_memory():
    def deep_among_many(here):
        return three_deep(here) if here.degree.max() > 100 else here.contacts.distance

    with pytest.raises(navsw.TooLargeError, match="3 contacts deep"):
        navsw.simulate(Model(q=600, L=64), 2, rule=deep_among_many)


@pytest.mark.parametrize(
    "write",
    [
        lambda sites: sites.distance.fill(0),
        lambda sites: sites.places.fill(0),
        lambda sites: sites.is_padding.fill(False),
        lambda sites: setattr(sites, "distance", 0 * sites.distance),
    ],
)
def test_a_rule_that_writes_to_its_sites_is_refused(write):
    def vandal(here):
        write(here.contacts)
        return here.contacts.distance

    with pytest.raises(ParameterError, match="vandal writes to the sites"):
        navsw.simulate(Model(L=32), 10, rule=vandal)
