"""The same nodes with their shortcuts drawn afresh, at a chance that goes as l^−α."""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from navsw.model import ALPHA, ParameterError, check_flag, choose
from navsw.notation import rounded
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.seeds import Seed, generator
from navsw.solvers.work import Floats, Ints, Progress, silent, stage
from navsw.spatial.hubs import HubLaw, Hubs
from navsw.spatial.matrices import among
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.pairs import PairCounts, Pairs, Shell, shell_edges
from navsw.spatial.spacing import Spacing, require_alpha

HOLDS = ("links", "length")
KEEPS = ("local", "none")

_SURVEYED = 10**5
_TOPPED_UP = 8  # the most links added out of turn to close the gap in total length


def most_links(links: int) -> int:
    """Short links are cheap, so equal length at a high α can take more of them than is worth drawing."""
    return max(8 * links, 200_000)


class Redrawing(ABC):
    """Free pairs queue in a random order, and are linked until the links or the length are used up.

    Lengths below the median distance to the nearest node count as that.
    """

    def __init__(self, net: SpatialNetwork, keep: str, most: int | None) -> None:
        self.net, self._spacing = net, Spacing(net)
        self.most = most_links(len(net.links)) if most is None else most
        self._local = self._spacing.local(net.links) if keep == "local" else np.zeros(len(net.links), bool)
        self.kept = net.links[self._local]
        self.shortcuts = len(net.links) - len(self.kept)
        lengths = net.distance(*net.links.T)
        self._kept_length, self._length = (
            float(lengths[self._local].sum()),
            float(lengths[~self._local].sum()),
        )

    @cached_property
    def _kept_codes(self) -> Ints:
        return np.sort(self.kept @ (len(self.net.names), 1))

    @abstractmethod
    def _is_too_steep(self, alpha: float, progress: Progress) -> bool:
        """Whether equal length would take more than the `most` links."""

    @abstractmethod
    def _queue(
        self, alpha: float, hold: str, margin: float, rng: np.random.Generator, progress: Progress
    ) -> tuple[Ints, bool]:
        """The codes of about `margin` times the pairs needed, in order; and whether there are no others."""

    def _ends(self, codes: Ints) -> Ints:
        return np.column_stack(np.divmod(codes, len(self.net.names)))

    def _within_length(self, lengths: Floats) -> Ints:
        """The head of the queue, and then the next few that still fit."""
        budget = self._length * (1 + 1e-12)
        head = int(np.searchsorted(np.cumsum(lengths), budget, side="right"))
        taken, left, start = [], budget - lengths[:head].sum(), head
        for _ in range(_TOPPED_UP):
            fitting = np.flatnonzero((lengths[start:] > 0) & (lengths[start:] <= left))
            if not len(fitting):
                break
            taken.append(start + fitting[0])
            left, start = left - lengths[taken[-1]], taken[-1] + 1
        return np.append(np.arange(head), np.array(taken, dtype=np.int64))

    def draw(
        self, alpha: float, hold: str, rng: np.random.Generator, progress: Progress = silent
    ) -> Ints | None:
        """The kept links and the new ones, or None if equal length would take too many links."""
        if not (self.shortcuts if hold == "links" else self._length):
            return self.net.links
        if hold == "length" and self._is_too_steep(alpha, stage(progress, 0, 0)):
            return None
        margin = 1.1 + 5 / math.sqrt(self.shortcuts)
        while True:
            codes, is_whole = self._queue(alpha, hold, margin, rng, progress)
            if hold == "links" and len(codes) >= self.shortcuts:
                return np.concatenate([self.kept, self._ends(codes[: self.shortcuts])])
            lengths = self.net.distance(*np.divmod(codes, len(self.net.names)))
            if hold == "length" and (lengths.sum() >= self._length or is_whole):
                return np.concatenate([self.kept, self._ends(codes[self._within_length(lengths)])])
            margin, progress = 2 * margin, stage(progress, 1, 1)


class Rewiring(Redrawing):
    """Every free pair gets the key U·l^α, with U uniform, and pairs queue in the order of their keys.

    So a pair is linked with chance min(1, c·l^−α), where c is the last key taken. Only pairs whose keys are
    below a bound are ever generated.
    """

    def __init__(
        self,
        net: SpatialNetwork,
        keep: str,
        rng: np.random.Generator,
        progress: Progress = silent,
        most: int | None = None,
    ) -> None:
        super().__init__(net, keep, most)
        self._shells: list[Shell] = []
        survey: list[Pairs] = []
        edges = shell_edges(self._spacing)
        for done, (low, high) in enumerate(edges):
            progress(done / len(edges))
            self._shells.append(Shell(self._spacing, low, high))
            survey += self._shells[-1].survey(_SURVEYED, rng)
        self._histogram = PairCounts.narrow(survey, self._spacing)

    def _cost(self, lengths: Floats | float, alpha: float) -> Floats:
        return np.asarray(np.maximum(lengths / self._spacing.nearest, 1) ** alpha)

    def _bound(self, alpha: float, hold: str, margin: float) -> tuple[float, float]:
        """A key with room below it for the kept links and `margin` times the rest; and the pairs there."""
        pairs, cost = self._histogram, self._cost(self._histogram.lengths, alpha)
        counts = pairs.counts * (1 + self.net.directed)
        if hold == "links":
            worth, needed = counts, len(self.kept) + margin * self.shortcuts
        else:
            worth, needed = counts * pairs.lengths, self._kept_length + margin * self._length
        # What lies below a key is linear in it, between the keys at which a bin's pairs are all linked.
        below = np.cumsum(worth) + cost * np.append(np.cumsum((worth / cost)[::-1])[-2::-1], 0)
        bound = float(np.interp(needed, np.append(0, below), np.append(0, cost), right=math.inf))
        return bound, float(counts @ np.minimum(bound / cost, 1))

    def _is_too_steep(self, alpha: float, progress: Progress) -> bool:
        return self._bound(alpha, "length", 1)[1] > self.most

    def _queue(
        self, alpha: float, hold: str, margin: float, rng: np.random.Generator, progress: Progress
    ) -> tuple[Ints, bool]:
        (bound, _), nodes = self._bound(alpha, hold, margin), len(self.net.names)
        found = [(np.empty(0, dtype=np.int64), np.empty(0))]
        for done, shell in enumerate(self._shells):
            rate = min(1.0, bound / float(self._cost(shell.low, alpha)))
            for way in range(1 + self.net.directed):
                for pairs in shell.sample(rate, rng):
                    progress(done / len(self._shells))
                    keys = rate * rng.random(len(pairs.lengths)) * self._cost(pairs.lengths, alpha)
                    below = np.flatnonzero(keys <= bound)
                    ends = np.sort([pairs.first[below], pairs.second[below]], axis=0).astype(np.int64)
                    codes = ends[way] * nodes + ends[1 - way]
                    free = ~among(self._kept_codes, codes)
                    found.append((codes[free], keys[below][free]))
        return _in_order(found), bound == math.inf


def _in_order(found: list[tuple[Ints, Floats]]) -> Ints:
    """Chunks of codes with their keys, as one queue."""
    codes, keys = map(np.concatenate, zip(*found, strict=True))
    found.clear()
    return np.asarray(codes[np.argsort(keys)])


class HubRewiring(Redrawing):
    """The odds of a link are u_i·v_j·l^−α, with the factors that give each node its expected degree.

    A pair's key is U/(1 − U) over its odds. At equal length all odds are scaled alike.
    """

    def __init__(
        self, net: SpatialNetwork, keep: str, rng: np.random.Generator, most: int | None = None
    ) -> None:
        super().__init__(net, keep, most)
        self._hubs = Hubs(self._spacing, net.links[~self._local], self._is_free, self._spacing.nearest, rng)
        self._fitted: HubLaw | None = None
        self._shifts: dict[float, float] = {}

    def _is_free(self, codes: Ints, lengths: Floats) -> NDArray[np.bool_]:
        return ~among(self._kept_codes, codes)

    def _law(self, alpha: float, progress: Progress) -> HubLaw:
        if self._fitted is None or self._fitted.solution.rate != alpha:
            self._fitted, self._shifts = None, {}
            self._fitted = self._hubs.fit(alpha, progress=progress)
        return self._fitted

    def _shift(self, law: HubLaw, margin: float) -> float:
        """The rise of all log odds that gives `margin` times the length. It is infinite if none does."""
        from scipy.optimize import brentq  # slow to load

        def excess(shift: float) -> float:
            length = self._hubs.floor * float(law.expected(shift) @ np.exp(law.panel.x))
            return math.log(max(length, 1e-300) / (margin * self._length))

        if margin not in self._shifts:
            self._shifts[margin] = brentq(excess, -60, 60, xtol=0.01) if excess(60) > 0 else math.inf
        return self._shifts[margin]

    def _is_too_steep(self, alpha: float, progress: Progress) -> bool:
        law = self._law(alpha, progress)
        return bool(len(self.kept) + law.expected(self._shift(law, 1)).sum() > self.most)

    def _queue(
        self, alpha: float, hold: str, margin: float, rng: np.random.Generator, progress: Progress
    ) -> tuple[Ints, bool]:
        hubs, law = self._hubs, self._law(alpha, progress)
        if hold == "length" and hubs.sampled:  # the panel may hold too few pairs, so they are drawn afresh
            shift, found = min(self._shift(law, margin), 60), [(np.empty(0, np.int64), np.empty(0))]
            for codes in hubs.draw(law.solution, shift):
                odds = hubs.panel(codes).log_odds(law.solution)
                found.append((codes, logit(rng.random(len(codes)) * expit(odds + shift)) - odds))
            return _in_order(found), shift == 60
        odds = logit(np.minimum(law.expected(), 1)) if hubs.sampled else law.panel.log_odds(law.solution)
        keys = rng.logistic(size=len(odds)) - odds
        if hold == "links":
            first = np.argpartition(keys, self.shortcuts - 1)[: self.shortcuts]
            return hubs.code(*hubs.ends(law.panel))[first], False
        shift = self._shift(law, margin)
        return _in_order(
            [(hubs.code(*hubs.ends(law.panel[keys < shift])), keys[keys < shift])]
        ), shift == math.inf


def redrawing(
    net: SpatialNetwork,
    keep: str,
    hubs: bool,
    rng: np.random.Generator,
    progress: Progress = silent,
    most: int | None = None,
) -> Redrawing:
    return HubRewiring(net, keep, rng, most) if hubs else Rewiring(net, keep, rng, progress, most)


def rewire(
    net: SpatialNetwork,
    alpha: float,
    hold: str = "links",
    *,
    keep: str = "local",
    hubs: bool = False,
    seed: Seed = 0,
    progress: ProgressOption = silent,
) -> SpatialNetwork:
    """One network with the same nodes, and its links redrawn at this α.

    Parameters
    ----------
    net : SpatialNetwork
        From `read_network`, or one of the class's constructors.
    alpha : float
        The exponent of the shortcuts' lengths.
    hold : {"links", "length"}
        Whether to keep the number of links or their total length.
    keep : {"local", "none"}
        Whether the links between adjacent nodes stay, as the model's lattice does.
    hubs : bool
        Whether each node keeps its expected degree, or at equal length its factor in the odds of a link.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and the result records which.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    SpatialNetwork
        It has all the nodes of `net` in the same order, even any that are left without a link.

    Examples
    --------
    >>> import navsw
    >>> net = navsw.us_flights()
    >>> len(navsw.rewire(net, 3).links) == len(net.links)
    True
    """
    progress = callback(progress, "rewire")
    require_alpha(net)
    alpha, hold, keep = ALPHA.check(alpha), choose("hold", hold, HOLDS), choose("keep", keep, KEEPS)
    rng = generator(seed)
    drawer = redrawing(net, keep, check_flag("hubs", hubs), rng, stage(progress, 0, 0.3))
    links = drawer.draw(alpha, hold, rng, stage(progress, 0.3, 0.99))
    progress(1.0)
    if links is None:
        raise ParameterError(
            f"α (alpha) = {rounded(alpha)} is too high for this network: the same total length would take "
            f"more than {most_links(len(net.links)):,} links.",
            "alpha",
        )
    ordered = links[np.lexsort(links.T[::-1])]
    return SpatialNetwork(net.names, net.labels, net.positions, ordered, net.directed, net.geographic)
