"""What each lesson says is true: its facts against an independent method, and its sentences against them."""

import math

import networkx
import numpy as np
import pytest

from navsw import Lattice, delivery, exponent, rescale, solve
from navsw.model import Model
from navsw.solvers import lattice, simulation
from navsw.spatial.example import us_flights
from navsw.spatial.fitting import fit_links
from navsw.spatial.routes import route
from navsw.studies import letters, steps
from navsw.studies.collapse import scale, universal
from navsw.studies.exponentials import Exponential
from navsw.studies.halvings import halvings
from navsw.studies.optimum import best_alpha
from navsw.web.views.lessons.facts.model import five_networks
from navsw.web.views.lessons.facts.rings import example_route
from navsw.web.views.lessons.figures import FIGURES
from tests.web.views.lessons import LESSONS, SCRIPT, fact

CLAIMS = {}


def claims(check):
    CLAIMS[check.__name__.replace("_", "-")] = check
    return check


class Facts:
    """A lesson's facts as attributes. It notes which have been looked at."""

    def __init__(self, name):
        self.name, self.seen = name, set()

    def __getattr__(self, which):
        self.seen.add(which)
        return fact(self.name, which)

    def scene(self, step):
        return SCRIPT.planned(LESSONS[self.name], step)

    def model(self, step):
        return self.scene(step).model


@pytest.mark.parametrize("name", LESSONS)
def test_the_claims_are_true_and_cover_every_fact(name):
    facts = Facts(name)
    CLAIMS[name](facts)
    assert facts.seen == {which for step in LESSONS[name].steps for which in step.facts}


def near(reference, share):
    return pytest.approx(reference, rel=share, abs=0)


def simulated(model, routes=1000, leap=False):
    """With other routes than the page's."""
    return simulation.simulate(model, routes, 1, r=model.L // 4, quickest=True, leap=leap).mean


def scaled(model):
    return rescale(model, "small-world")


def at_equal_cost(model):
    return rescale(model, "equal-cost", "calibrated")


def is_valley(time_at, floor, reach):
    return time_at(floor - reach) > time_at(floor) < time_at(floor + reach)


@claims
def letter(f):
    a, b, c = (
        np.mean(simulation.simulate(model, 8000, r=letters.START_DISTANCE).steps <= letters.HAND_OVERS)
        for model in letters.WORLDS.values()
    )
    assert f.in_a == near(a, 0.15) and f.in_b == near(b, 0.01) and letters.prediction("C").arrived == c == 0
    assert 10 * f.in_a < f.in_b
    far, mixed, close = (letters.shortcuts_by_doubling(world) / letters.SHORTCUTS for world in "ABC")
    assert mixed.max() < 1.5 * mixed[:-1].min()
    assert far[6:].sum() > 0.99 and close[:2].sum() > 0.95


@claims
def milgram(f):
    model = f.model(2)
    exact_mean = solve(model, "lattice").time
    assert f.mean == near(exact_mean, 0.01)
    some, most = (delivery(model, loss, "simulation", routes=40_000) for loss in (0.2, 0.5))
    assert (f.letters_share, f.published) == (64 / 296, 64 / 217) and round(100 * f.published) == 29
    assert f.arrival == near(f.letters_share, 0.1) and f.arrival == near(some.arrival, 0.02)
    assert f.time < f.mean and f.time == near(some.time, 0.02)
    assert f.few == near(f.emails_share, 0.1) and f.few == near(most.arrival, 0.05)
    assert f.few_time < f.time and f.few_time == near(most.time, 0.03)
    assert f.few_time < f.mean < f.lost
    assert f.few * f.few_time + (1 - f.few) * f.lost == near(exact_mean, 1e-9)
    # Each holder of a simulated chain throws a die. Neither survival comes from the lesson's own formula.
    is_passed_on = np.random.default_rng(0).integers(5, size=(200_000, 12)) > 0
    assert f.short == near(is_passed_on[:, :3].all(axis=1).mean(), 0.01)
    assert f.long == near(is_passed_on.all(axis=1).mean(), 0.03)
    assert f.long < f.arrival < f.short


@claims
def greedy(f):
    model, source = f.model(2), (40, 16)
    assert f.walk == f.distance == 24 + 16
    assert f.shortest < f.greedy < f.walk and f.farthest > f.distance
    assert f.mean == near(simulation.simulate(model, 4000, source=source).mean, 0.02)
    assert f.greedy == near(f.mean, 0.1)
    others = (simulation.draw_network(model, seed) for seed in range(200, 400))
    missed = np.mean([net.shortest_path(source).steps < net.greedy_route(source).steps for net in others])
    assert f.missed > 0.9 and f.missed == near(missed, 0.05)


@claims
def special(f):
    uniform, *others = (
        steps.flow(f.model(1).replace(alpha=alpha), (40, 16)).distribution.probabilities
        for alpha in (0, 2, 4)
    )
    exactly = sum(p * math.prod(other[n + 1 :].sum() for other in others) for n, p in enumerate(uniform))
    assert f.winner == "α = 0" and f.wins > 0.5 and f.wins == near(exactly, 0.03)
    for racer in (series for series in f.scene(1).plot("race").series if series.data):
        assert len(racer.x) - 1 == near(lattice.field(racer.model)[-24, 16], 0.05)
    assert 100 * f.mixed < f.long < f.short
    assert [f.long, f.short] == near([simulated(f.model(step), 4000, leap=True) for step in (2, 3)], 0.02)
    assert f.mixed == near(simulated(f.model(4)), 0.03)
    endless = f.model(5)
    assert exponent(endless, "calibrated") == near(2 / math.log(endless.L), 0.1)
    small, large = (endless.replace(L=L) for L in (10**9, 10**18))
    growth = solve(large, "calibrated").time / solve(small, "calibrated").time
    assert growth == near(simulated(large, 200) / simulated(small, 200), 0.05)


@claims
def finite(f):
    at_d, best = (solve(f.model(1).replace(alpha=alpha), "lattice").time for alpha in (2, f.small))
    assert [f.at_d, f.best] == near([at_d, best], 0.01)
    assert f.best < f.at_d and f.gain == near(1 - best / at_d, 0.1)
    assert f.small < f.large < f.huge < 2
    for model, floor in (f.model(3), f.large), (f.model(4), f.huge):

        def time_at(alpha, model=model):
            return simulated(model.replace(alpha=alpha), 400)

        assert is_valley(time_at, floor, 0.1) and time_at(1.95) < time_at(2.05)


@claims
def collapse(f):
    def height(model, time):
        return scale(model) * time / universal(model.d, model.alpha, scale(model) * model.L / 4)

    times = {model: simulated(model, 300) for model in five_networks(f.model(1))}
    assert f.spread == near(max(times.values()) / min(times.values()), 0.1)
    assert 1 < f.length < 1e6 / 4
    for model, time in times.items():
        assert height(model, solve(model, "continuum").time) == near(1, 0.01)
        assert 1 + f.excess == near(height(model, time), 0.06)
    assert f.stride == near(128 / simulated(f.model(3).replace(q=10, L=512)), 0.02)
    for q in (1e-4, 0.01, 1, 100):  # the hump follows 1/K, from one end of the slider to the other
        model = f.model(4).replace(q=q)
        assert 0.3 < halvings(solve(model, "calibrated")).slowest()[-1] * scale(model) < 1.3
    assert f.few_stride == near(1, 0.05) and f.stride > 2 * f.few_stride


@claims
def fair(f):
    assert f.scaled < f.at_d < f.below and f.few < 1 < f.many
    assert [f.at_d, f.below, f.scaled] == near([simulated(scaled(f.model(step))) for step in (1, 2, 3)], 0.04)
    assert [f.below_path, f.at_d_path, f.above_path] == pytest.approx([15.4, 10.0, 7.0], abs=0.15)


@claims
def cost(f):
    def wire(model):
        return np.mean([simulation.draw_network(model, seed).cost for seed in range(3)])

    fast, at_d, bought, large = scaled(f.model(1)), f.model(2), at_equal_cost(f.model(3)), f.model(6)
    assert f.paradox < 1 < f.real and f.many > 100 and f.real == near(simulated(fast), 0.03)
    assert f.dear > 10 * f.base and f.dear == near(wire(fast), 0.02) and f.base == near(wire(at_d), 0.03)
    assert f.equal < f.at_d and [f.equal, f.at_d] == near([simulated(bought), simulated(at_d)], 0.03)
    assert f.best_q > f.equal_q > 1 and wire(bought) == near(f.base, 0.03)
    for alpha in (3, 3.5):
        times = [simulated(scaled(large.replace(alpha=alpha, L=10**power)), 200) for power in (2, 6, 12, 18)]
        assert times == sorted(times)

    def time_at(alpha):
        return simulated(at_equal_cost(large.replace(alpha=alpha)))

    assert 2 < f.best < 3 < f.small_best and is_valley(time_at, f.best, 0.15)
    exact = best_alpha(Model(L=64), "equal-cost", method="lattice", highest=5)
    assert (f.small_best, f.best) == pytest.approx((exact, 2.76), abs=0.03)
    assert [f.best_time, f.large_at_d] == near([time_at(f.best), simulated(large)], 0.04)
    assert 4 * f.best_time < f.large_at_d


@claims
def flights(f):
    def redrawn(step):
        series = f.scene(step).series("network-rewired", "same number of links", "rewired")
        return dict(zip(series.x, series.y, strict=True))

    net = us_flights()
    assert (f.airports, f.stops, f.lost, f.fewest) == (305, "BGR MSP LAX SBA", "EYW ATL SEA PDX", 3)
    pairs = np.random.default_rng(1).integers(305, size=(600, 2)).tolist()
    one_by_one = np.mean([route(net, source, target).arrived for source, target in pairs if source != target])
    assert f.success == near(0.8, 0.02) and f.success == near(one_by_one, 0.06)
    assert f.connected > 0.98 and 2 < f.hops < 3
    assert f.plain < 1 and f.dimension + 2 * f.error < f.alpha < f.dimension + 1 - 2 * f.error
    assert fit_links(net, hubs=True).better == "exponential"
    assert f.at_random + 0.2 < f.at_steepest == near(max(redrawn(5).values()), 0.02)
    assert 1.5 <= f.best_without_hubs <= 2 and redrawn(6)[5] < 0.9 * max(redrawn(6).values())


@claims
def small_world(f):
    def curve(step, name):
        plot = FIGURES[LESSONS[f.name].steps[step - 1].figure].at(f.scene(step))
        (series,) = (each for each in plot.series if each.name == name)
        return dict(zip(series.x, series.y, strict=True))

    assert (f.lattice, f.before) == pytest.approx((2 / 3, 50400 / 999))  # the ring lattice's closed forms
    # The references are means over 20 rings made by networkx.
    assert f.clustered == near(0.647, 0.005) and f.clustered > 0.95 * f.lattice
    assert f.path == near(9.0, 0.05) and f.greedy == near(30.6, 0.04) and f.greedy > 3 * f.path
    assert f.random_path == near(3.27, 0.01) and 0.025 < f.arrive < 0.04
    assert curve(2, "clustering")[0.1] == near(0.491 / 0.667, 0.01)

    greedy, arrival = curve(3, "greedy route"), curve(5, "greedy route")
    assert greedy[0.1] == near(12.8, 0.02) and list(greedy.values()) == sorted(greedy.values(), reverse=True)
    assert list(curve(3, "only those that arrive")) == [p for p, share in arrival.items() if share < 0.99]
    assert arrival[0.01] == 1 and min(arrival[p] for p in greedy) > 0.99 and max(greedy) == 0.1

    drawn = example_route()
    graph = networkx.Graph(drawn.network.links.tolist())
    assert f.fewest == networkx.shortest_path_length(graph, drawn.source, drawn.target) == near(f.path, 0.15)
    assert drawn.arrived and networkx.is_path(graph, drawn.nodes.tolist()) and f.taken == near(f.greedy, 0.1)
    strides = np.abs(np.diff(drawn.shortest))
    assert np.count_nonzero((strides > 5) & (strides < 995)) > 1  # a chain of shortcuts
    left = drawn.network.distance(drawn.shortest, drawn.target)
    assert left[1] > left[0] and np.abs(np.diff(drawn.nodes)).max() == 5  # the greedy route only walks


@claims
def laws(f):
    def exact(law):
        return solve(f.model(2), Lattice(law)).time

    assert f.alpha == near(1.72, 0.02) and f.power == near(exact(lambda lengths: lengths**-f.alpha), 0.02)
    assert 28 < f.length < 42 and f.exponential == near(exact(Exponential(f.length)), 0.015)
    assert f.exponential < 0.8 * f.power
    by_size = f.scene(3).showing("laws-size").result("by-size")
    assert by_size["crossover"] == near(6e4, 0.2) and by_size["faster"][-1] == "power"
