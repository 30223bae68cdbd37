"""The drift: what all the moves up to some length do to a route, on each face.

It is measured once, for a short length, by walkers that take exact steps. A flow equation then adds the
longer jumps, a few lengths at a time, and so gives the drift for every longer cut-off.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from navsw.solvers.shells.counting import shell_size
from navsw.solvers.simulation.leaping.faces import RIVALRY, advantage, face_prices, prices, unit_jump, upsets
from navsw.solvers.simulation.leaping.wide import WideTorus
from navsw.solvers.work import Floats

RARE = 0.03
"""With fewer short shortcuts than this at a site, each acts alone and no walkers are needed."""

WALKERS, SETTLING, MOST_STEPS = 384, 24, 320
"""For each face: the walkers, their steps before they are measured, and the most that are measured."""

TOLERANCE = 0.002
"""The walkers stop once their noise is this share of a route's time."""

_SAMPLES = 2**15
_CUTS_PER_E_FOLD = 4


@dataclass(frozen=True, eq=False)
class Measured:
    """The drift at one cut-off. For each face, the sites gained in a step and the variance that the step adds
    to a route's time. `error` is the relative standard error of the speeds.

    `uneven` is the share of that variance that comes from how the gain is split among the axes.
    """

    speeds: Floats
    variances: Floats
    error: float
    uneven: Floats | float = 0.0


def _candidates(torus: WideTorus, shortest: float, longest: float, count: int) -> tuple[Floats, float]:
    """Jumps longer than `shortest`, of length 0 where thinned away; and how many of them a site has."""
    low, high = torus.level(shortest), torus.level(longest)
    jumps, kept = torus.candidates(high - (high - low) * torus.rng.random(count))
    return jumps * kept, float(torus.q * (high - low))


def _lone_jumps(torus: WideTorus, cut: float) -> Measured:
    jumps, rate = _candidates(torus, 1.0, cut, _SAMPLES)
    gains = np.abs(jumps).cumsum(axis=0) - jumps.cumsum(axis=0) - np.abs(jumps).sum(axis=0)
    saved = np.maximum(gains - 1, 0)
    error = rate * float(saved.mean(axis=0).std()) / math.sqrt(_SAMPLES)
    return Measured(1 + rate * saved.mean(axis=1), rate * (saved**2).mean(axis=1), error)


def measure(torus: WideTorus, cut: float, importance: Callable[[float], float]) -> Measured:
    """The drift of the moves up to `cut`. `importance` is the share of a route that a speed accounts for.

    The flow and the leaps give a longer jump a step of its own, and apply it exactly on a face. A true route
    is a little off the face, and takes the jump in place of a short move, if it beats that move. So for each
    longer jump on offer the true route is ahead by

        s = [the leaps take it] + prices · (its true falls beyond the short move − its falls on the face)

    steps. With ν such jumps on offer at a site, half of which point the right way, the speed is

        v = ⟨gain of a short move⟩ · (1 + min(ν/2, 1.5) · ⟨s⟩).

    That is first order in ν. The cap is for crowded sites, where only one of the jumps can be taken.
    """
    if torus.q * (torus.level(cut) - torus.level(1.0)) < RARE:
        return _lone_jumps(torus, cut)
    d, short = torus.d, WideTorus(torus.model, torus.rng, longest=cut)
    far = np.arange(d)[:, None] <= np.arange(d).repeat(WALKERS)
    home, beyond_reach = far * 2.0 * cut, far * 4.0 * RIVALRY * cut
    sites, face = home, home + beyond_reach
    falls, extra_falls, pauses = np.zeros(far.shape), np.zeros(far.shape), np.zeros(d * WALKERS)
    for done in range(1 - SETTLING, MOST_STEPS + 1):
        ends = sites.copy()
        short.step(ends)
        if done > 0:
            jumps, rate = _candidates(torus, cut, RIVALRY * cut, d * WALKERS)
            jumps *= np.where(jumps.sum(axis=0) > 0, -1, 1)  # only this half of them can help
            real, _ = advantage(sites + beyond_reach, jumps, ends + beyond_reach, 0.5)
            ideal, taken = advantage(face, jumps, face, 0.5)
            falls += sites - ends
            extra_falls += real - ideal
            pauses += taken
        sites = np.where(far, home, ends)
        if done <= 0 or done % 8:
            continue
        gains = falls.sum(axis=0).reshape(d, WALKERS) / done
        plain = gains.mean(axis=1)
        saved = pauses + (face_prices(plain).T.repeat(WALKERS, axis=1) * extra_falls).sum(axis=0)
        gains += plain[:, None] * min(rate / 2, 1.5) * saved.reshape(d, WALKERS) / done
        speeds = np.maximum(gains.mean(axis=1), plain / 2)
        noise = math.sqrt((gains.var(axis=1) / speeds**4).sum() / WALKERS)
        error = noise / (1 / speeds).sum()
        # Where the speeds are near 1, the spread of the routes rests on the little that they exceed it by.
        allowed = min(TOLERANCE, 0.015 * (1 - 1 / speeds[-1]))
        if error * importance(float(speeds[-1])) < allowed:
            break
    times = (prices(speeds) @ (falls * far)).reshape(d, WALKERS)
    variances = times.var(axis=1, ddof=1)
    even = ((falls * far).sum(axis=0).reshape(d, WALKERS) / speeds[:, None]).var(axis=1, ddof=1)
    return Measured(
        speeds, variances / done, float(error), np.maximum(1 - even / np.maximum(variances, 1e-9), 0)
    )


@dataclass(frozen=True, eq=False)
class Drift:
    """`speeds` and `variances` have a row for each face, and a column for each of the `cuts`."""

    cuts: Floats
    speeds: Floats
    variances: Floats
    error: float
    uneven: Floats | float = 0.0

    @classmethod
    def of_plain_steps(cls, d: int) -> "Drift":
        return cls(np.ones(1), np.ones((d, 1)), np.zeros((d, 1)), 0.0)

    @classmethod
    def flowing_from(cls, torus: WideTorus, first: float, base: Measured, last: float) -> "Drift":
        """Jumps of the next lengths raise a speed by their rate times the steps that they save."""
        d, alpha = torus.d, torus.alpha
        last = max(last, first + 1)
        cuts = np.unique(
            np.rint(np.geomspace(first, last, int(_CUTS_PER_E_FOLD * math.log(last / first)) + 2))
        )
        nodes, weights = np.polynomial.legendre.leggauss(4)
        halves = np.diff(cuts)[:, None] / 2
        lengths = cuts[:-1, None] + 0.5 + halves * (1 + nodes)
        rates = torus.q / torus.mass * shell_size(d, lengths) * lengths**-alpha * halves * weights
        moments = [(rates * lengths**power).sum(axis=1) for power in range(3)]
        widths = np.diff(np.log(cuts + 0.5))

        jump, missed = unit_jump(d), upsets(d, round(min(max(d + 1 - alpha, -1), 1), 2))
        speeds, variances = [base.speeds], [base.variances]
        for rate, length, square, width in zip(*moments, widths, strict=True):
            old, price = speeds[-1], prices(speeds[-1])
            saved = ((jump.falls + min(rate / width, 2) * missed) * face_prices(old)).sum(axis=1)
            new = old * (1 + length * np.maximum(saved, 0)) / (1 + rate * jump.helps)
            scatter = square * (jump.products @ price @ price) - 2 * length * saved + rate * jump.helps
            speeds.append(new)
            variances.append(
                (variances[-1] + np.maximum(scatter, 0)) * (old / new) ** 2 / (1 + rate * jump.helps)
            )
        return cls(cuts, np.array(speeds).T, np.array(variances).T, base.error, base.uneven)

    def columns(self, cuts: Floats) -> np.ndarray:
        """The tabulated cut-off at or below each of `cuts`."""
        return np.maximum(self.cuts.searchsorted(cuts, "right") - 1, 0)
