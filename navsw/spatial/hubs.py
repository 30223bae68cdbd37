"""The law with hubs: the odds of a link from i to j are u_i·v_j·l^−α, where u = v if links are two-way.

It is the most random network with given degrees and a given sum of ln l. Its sums over all pairs are taken
over a `Panel`: every pair of a small network, and in a large one a weighted sample of the likelier pairs.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from navsw.solvers.work import Floats, Ints, Progress, silent, stage
from navsw.spatial.factors import ABSENT, Panel, Solution, solve
from navsw.spatial.matrices import among, distinct, unordered_codes
from navsw.spatial.spacing import Spacing
from navsw.spatial.tree import Tree

Admits: TypeAlias = Callable[[Ints, Floats], NDArray[np.bool_]]
"""Which of some pairs the law is about, from their codes and their lengths."""

WHOLE_PANEL = 400_000
"""Up to this many pairs, a panel holds them all."""

_LEAST_PER_LINK = 3  # unlinked pairs in a sampled panel
_LEAST_DEGREE = 3  # a node is sampled as if it had this many links, or chance could leave it no far pairs
_MOST_ROUNDS = 8
_REACH = 2.5  # how far a factor may move from one sample to the next
_STRAYED = 0.05  # the share of factors that chance alone moves further, in a sample that suits the law
_UNMET = 0.01  # a sample suits a law if its pairs can bear all but this share of the links, at one link each
_CHUNK = 2**17


def panel_size(nodes: int, links: int, directed: bool = True) -> int:
    pairs = math.comb(nodes, 2) * (1 + directed)
    return min(pairs, max(WHOLE_PANEL, (_LEAST_PER_LINK + 3) * links))


@dataclass(frozen=True, eq=False)
class HubLaw:
    """The log odds of each of the panel's pairs follow from `solution`."""

    panel: Panel
    solution: Solution

    def expected(self, shift: Floats | float = 0.0) -> Floats:
        """The links that each of the panel's pairs stands for, if its log odds are raised by `shift`."""
        odds = self.panel.log_odds(self.solution)
        odds += shift
        return np.multiply(expit(odds, out=odds), self.panel.weights, out=odds)


class Hubs:
    """Fits the law to `links`, among the pairs that it `admits`.

    A pair's code is tail × N + head, the lower index first if links are two-way. Lengths count in units of
    `floor`, and those below it count as 1.
    """

    def __init__(
        self, spacing: Spacing, links: Ints, admits: Admits, floor: float, rng: np.random.Generator
    ) -> None:
        self.net, self.floor, self._admits, self._rng = spacing.net, floor, admits, rng
        self._spacing, self._nodes = spacing, len(spacing.net.names)
        self._heads_from = self._nodes if self.net.directed else 0
        self.codes = np.sort(self.code(*links.T))
        self.count = self._nodes + self._heads_from
        self._links = self.panel(self.codes)
        self.totals = self._links.totals(self.count)
        self._size = panel_size(self._nodes, len(links), self.net.directed)
        self.sampled = self._size < math.comb(self._nodes, 2) * (1 + self.net.directed)
        self._last: HubLaw | None = None

    def code(self, tails: NDArray[Any], heads: NDArray[Any]) -> Ints:
        if not self.net.directed:
            return unordered_codes(tails, heads, self._nodes)
        return np.asarray(tails.astype(np.int64) * self._nodes + heads)

    def ends(self, panel: Panel) -> tuple[Ints, Ints]:
        return panel.first, panel.second - self._heads_from

    def panel(self, codes: Ints, weights: Floats | None = None) -> Panel:
        """To be solved on, its codes must be in order."""
        first, second = np.empty((2, len(codes)), np.int32)
        x = np.empty(len(codes))
        for start in range(0, len(codes), _CHUNK):
            part = slice(start, start + _CHUNK)
            first[part], second[part] = np.divmod(codes[part], self._nodes)
            x[part] = np.log(np.maximum(self.net.distance(first[part], second[part]) / self.floor, 1))
        second += self._heads_from
        weights = np.ones(len(codes)) if weights is None else weights
        return Panel(first, second, x, weights.astype(np.float32))

    def _possible(self, codes: Ints) -> Ints:
        """Without the pairs that the law leaves out, and those of a node that has no links."""
        tails, heads = np.divmod(codes, self._nodes)
        degrees = self.totals.degrees
        codes = codes[(tails != heads) & (degrees[tails] > 0) & (degrees[heads + self._heads_from] > 0)]
        return np.asarray(codes[self._admits(codes, self.net.distance(*np.divmod(codes, self._nodes)))])

    def _every_pair(self) -> Ints:
        nodes = self._nodes
        chunks = (np.arange(at, min(at + _CHUNK, nodes**2)) for at in range(0, nodes**2, _CHUNK))
        once = (codes if self.net.directed else codes[codes // nodes < codes % nodes] for codes in chunks)
        return np.concatenate(list(map(self._possible, once)))

    @cached_property
    def _tree(self) -> Tree:
        return Tree(self._spacing, self.floor)

    def draw(self, solution: Solution, shift: float) -> Iterator[Ints]:
        """The codes of one network's links, in chunks, if all log odds are raised by `shift`."""
        tails = solution.factors[: self._nodes] + shift
        heads = solution.factors[self._heads_from :]
        for first, second in self._tree.draw(tails, heads, solution.rate, self._rng):
            yield self._possible(distinct(self.code(first, second)))

    @cached_property
    def _certain(self) -> Ints:
        """In every sample: the links, so that the degrees can be met, and each node's nearest."""
        near = self._spacing.neighbours(math.ceil(len(self.codes) / self._nodes) + 2)
        tails, heads = np.divmod(near, self._nodes)
        both_ways = np.append(self.code(tails, heads), self.code(heads, tails))
        return distinct(np.append(self.codes, self._possible(distinct(both_ways))))

    def _sample(self, pilot: Solution) -> tuple[Panel, bool]:
        """Pairs drawn with several times the pilot's odds; and whether all that were wanted fitted."""
        boosts = np.log(np.maximum(_LEAST_DEGREE / np.maximum(self.totals.degrees, 1), 1))
        boosted_links = np.exp(self._links.log_odds(Solution(boosts, 0.0))).sum()
        pilot = Solution(pilot.factors + boosts, pilot.rate)
        shift = wanted = math.log(max((self._size - len(self._certain)) / boosted_links, _LEAST_PER_LINK))
        most = 1.5 * math.exp(wanted) * boosted_links + 1000
        while True:
            found, count = [self._certain], 0
            for codes in self.draw(pilot, shift):
                found.append(codes[~among(self._certain, codes)])
                if (count := count + len(found[-1])) > most:
                    break
            else:
                break
            shift -= max(1, abs(pilot.rate) / 2)
        codes = np.sort(np.concatenate(found))
        del found
        panel = self.panel(codes)
        weights = 1 + np.exp(np.minimum(-shift - panel.log_odds(pilot), 80)) * ~among(self._certain, codes)
        return replace(panel, weights=weights.astype(np.float32)), shift == wanted

    def _next_pilot(self, pilot: Solution, found: Solution) -> tuple[Solution, float]:
        """What was `found`, with each factor kept near its pilot's; and the share that had strayed further.

        A node with no unlinked pair in a sample gets an endless factor, by which it would draw every pair.
        """
        linked = self.totals.degrees > 0
        centre = pilot.factors + np.median((found.factors - pilot.factors)[linked])
        near = np.where(linked, np.clip(found.factors, centre - _REACH, centre + _REACH), ABSENT)
        return Solution(near, found.rate), float(np.mean((near != found.factors)[linked]))

    def by_degrees(self) -> Solution:
        """The law at α = 0, roughly."""
        degrees = self.totals.degrees
        factors = np.log(np.maximum(degrees, 1)) - math.log(degrees.sum() / (1 + self.net.directed)) / 2
        return Solution(np.where(degrees > 0, factors, ABSENT), 0.0)

    def fit(self, alpha: float, free: bool = False, progress: Progress = silent) -> HubLaw:
        """The factors that give every node its degree at this α. If α is `free`, it is fitted from there."""
        last, self._last = self._last, None
        start = last.solution if last else self.by_degrees()
        if last:
            panel = last.panel
        else:
            panel = self._sample(start)[0] if self.sampled else self.panel(self._every_pair())
        del last
        found = panel.restarted(start, self.totals, alpha)
        if self.sampled:
            # α is held at first: a sample drawn for another α has too few near pairs, and it would run away.
            found = solve(panel, self.totals, found, roughly=True, progress=stage(progress, 0, 0))
            pilot, _ = self._next_pilot(start, found)
            for done in range(1, _MOST_ROUNDS + 1):
                del panel
                watcher = stage(progress, 1 - 0.7**done, 1)
                panel, is_full = self._sample(pilot)
                found = solve(panel, self.totals, pilot, free, roughly=True, progress=watcher)
                pilot, strayed = self._next_pilot(pilot, found)
                unmet = np.maximum(HubLaw(panel, found).expected() - 1, 0).sum()
                if is_full and unmet < _UNMET * len(self.codes) and strayed < _STRAYED:
                    break
        else:
            found = solve(panel, self.totals, found, free, progress=progress)
        self._last = HubLaw(panel, found)
        return self._last

    def is_linked(self, panel: Panel) -> NDArray[np.bool_]:
        return among(self.codes, self.code(*self.ends(panel)))
