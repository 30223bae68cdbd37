"""α with a factor for each node: its bias on sparse networks, its error, and the rival exponential."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import expit

from navsw.solvers.work import Floats, Ints, Progress, in_turn, stage
from navsw.spatial.census import sandwich
from navsw.spatial.factors import STEEPEST, Curvature, Panel, Solution, Totals, softplus, solve
from navsw.spatial.hubs import HubLaw, Hubs
from navsw.spatial.laws import Law, Verdict
from navsw.spatial.pairs import Pairs
from navsw.spatial.spacing import LogBins

_MOST_CORRECTIONS = 6
_LEFT_OF_CORRECTION, _LEFT_OF_ALPHA = 0.3, 0.002  # which the benchmark "hubs" checks against known laws


class HubFit:
    """The likeliest law with hubs, found from α = `start`."""

    def __init__(self, hubs: Hubs, start: float, progress: Progress) -> None:
        self._hubs = hubs
        self._law = hubs.fit(start, free=True, progress=progress)
        self._linked = hubs.is_linked(self._law.panel)

    def chances(self, pairs: Pairs) -> Floats:
        """A row for each way round that the pairs can be linked."""
        hubs, ends = self._hubs, (pairs.first, pairs.second)
        ways = (ends, ends[::-1]) if hubs.net.directed else (ends,)
        return np.asarray(expit([hubs.panel(hubs.code(*way)).log_odds(self._law.solution) for way in ways]))

    def _noise(self, terms: Floats) -> float:
        """Of the sum of a term for each of the panel's pairs."""
        hubs, panel, nodes = self._hubs, self._law.panel, len(self._hubs.net.names)
        by_node = panel.by_factor(terms, hubs.count).reshape(-1, nodes).sum(axis=0)
        squares = float(terms @ terms)
        if hubs.net.directed:  # a link and its reverse are one pair, and often come together
            links = replace(panel[self._linked], second=panel.second[self._linked] - nodes)
            matrix = links.matrix(terms[self._linked], nodes)
            squares += max(float((matrix * matrix.T).sum()), 0)
        return math.sqrt(sandwich(by_node, squares))

    def _unbiased(self, progress: Progress) -> tuple[Solution, float, float]:
        """The law without the bias that so many factors give α; α's error; and the information on it.

        It maximises Cox and Reid's adjusted profile likelihood, with the factors taken as uncorrelated.
        """
        panel, totals, here = self._law.panel, self._hubs.totals, self._law.solution
        for _, report in in_turn(range(_MOST_CORRECTIONS), progress):
            curvature = Curvature(panel, here)
            follow, information = curvature.profile()
            if abs(here.rate) > STEEPEST or information < 1e-3:
                return here, math.nan, math.nan
            missing, variances = totals.degrees - curvature.expected.degrees, curvature.factor_variances
            pull = curvature.expected.x - totals.x + follow @ missing
            del curvature
            # Through `follow`, this is what the factors leave of −ln l.
            unexplained = Solution(follow, 1.0)
            chances = expit(panel.log_odds(here))
            # With the weight inside the last factor, the bias from sampling the pairs goes too.
            chances *= (1 - chances) * (1 - 2 * chances * panel.weights) * panel.weights
            chances *= panel.log_odds(unexplained)
            turn = float(pull + panel.by_factor(chances, len(follow)) @ variances / 2) / information
            del chances
            if abs(turn) < 0.1 * information**-0.5:
                break
            turn = float(np.clip(turn, -1 - abs(here.rate) / 4, 1 + abs(here.rate) / 4))
            start = Solution(here.factors + turn * follow, here.rate + turn)
            here = solve(panel, totals, start, roughly=self._hubs.sampled, progress=report)
        scores = self._linked - HubLaw(panel, here).expected()
        scores *= panel.log_odds(unexplained)
        noise = max(self._noise(scores) / information, information**-0.5)
        return here, math.hypot(noise, self._bias_left(here.rate)), information

    def _bias_left(self, alpha: float) -> float:
        """The correction is of first order. Unlike noise, what it leaves stays as a network grows."""
        if not self._hubs.sampled:
            return 0.0
        return _LEFT_OF_CORRECTION * abs(self._law.solution.rate - alpha) + _LEFT_OF_ALPHA * abs(alpha)

    def _typical(self, solution: Solution) -> float:
        """The log odds at x = 0 of two nodes with the median factors."""
        hubs = self._hubs
        sides = zip(
            *(v.reshape(-1, len(hubs.net.names)) for v in (solution.factors, hubs.totals.degrees)),
            strict=True,
        )
        return 2 * float(np.mean([np.median(factors[degrees > 0]) for factors, degrees in sides]))

    def _rival(self, power: Solution, progress: Progress) -> tuple[Law, float, float]:
        """The exponential, the power's lead over it in standard errors, and the higher log-likelihood."""
        hubs, panel, fitted = self._hubs, self._law.panel, self._law.solution
        unit = float(np.exp(panel.x[self._linked]).mean())
        straight = replace(panel, x=np.exp(panel.x) / unit)
        totals = Totals(hubs.totals.degrees, float(straight.x[self._linked].sum()))
        start = straight.restarted(hubs.by_degrees(), totals, min(fitted.rate / 2, 1))
        rival = solve(straight, totals, start, free=True, roughly=hubs.sampled, progress=progress)
        ours = self._log_likelihoods(panel, fitted)
        best = float(ours.sum())
        ours -= self._log_likelihoods(straight, rival)
        lead, noise = float(ours.sum()), self._noise(ours)
        # For the same two nodes as the power's: their log odds agree on average over the links.
        level = self._typical(power) - power.rate * float(panel.x[self._linked].mean()) + float(rival.rate)
        law = Law(False, float(rival.rate) / (unit * hubs.floor), level, 0.0, odds=True)
        return law, lead / noise if noise > 1e-3 else math.nan, best - min(lead, 0)

    def _log_likelihoods(self, panel: Panel, solution: Solution) -> Floats:
        odds = panel.log_odds(solution)
        of_links = odds[self._linked]
        terms = np.multiply(softplus(odds), -panel.weights, out=odds)
        terms[self._linked] += of_links
        return terms

    def _shifts(self, law: HubLaw, index: Ints, count: int) -> Floats:
        """For each bin, the rise in the log odds at which the law would expect the links that are there."""
        links, shifts = np.bincount(index[self._linked], minlength=count), np.zeros(count)
        for _ in range(8):
            expected = law.expected(shifts[index])
            missing = links - np.bincount(index, expected, count)
            expected *= 1 - expected / law.panel.weights
            shifts += np.clip(missing / (np.bincount(index, expected, count) + 1e-9), -1.5, 1.5)
        return np.where(links > 0, shifts, -np.inf)

    def verdict(self, bins: LogBins, progress: Progress) -> Verdict:
        hubs, panel = self._hubs, self._law.panel
        solution, stderr, information = self._unbiased(stage(progress, 0, 0.4))
        if math.isnan(stderr):
            return Verdict(Law(True, odds=True), Law(False, odds=True))
        rival, evidence, log_likelihood = self._rival(solution, stage(progress, 0.4, 0.9))
        law, alpha = HubLaw(panel, solution), float(solution.rate)
        power = Law(True, alpha, self._typical(law.solution), math.log(hubs.floor), information, odds=True)
        index = bins.index(hubs.floor * np.exp(panel.x))
        expected = np.bincount(index, law.expected(), bins.count).astype(float)
        return Verdict(
            power, rival, stderr, evidence, log_likelihood, expected, self._shifts(law, index, bins.count)
        )
