"""Random shortcuts under any law, from a table of its weights by distance.

A shortcut is proposed in three steps: a length, a way to cut that length into a part for each axis, and a
sign for each part. Some proposals are no site of the torus, or name a site a second time, and are rejected.
Each site is then exactly one proposal, so a length is drawn by its weight times its number of proposals.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from navsw.model import Model
from navsw.solvers.shortcut_law import ShortcutLaw, longest_shortcut, tabulate
from navsw.solvers.simulation.alias import AliasTable
from navsw.solvers.simulation.integers import coordinate_type
from navsw.solvers.work import Floats, Ints

_BAND, _EVEN = 64, 0.8  # so many lengths make a band, if their least weight is this share of their largest


def _cut(totals: Ints, uniforms: Floats) -> list[Ints]:
    """Cut each total into parts of 0 or more, with every cut equally likely.

    This is "stars and bars". Each row of `uniforms` puts a bar in one of total + bars places, and the parts
    are the gaps between the bars.
    """
    places = totals + len(uniforms)
    bars: list[Ints] = []  # in rising order
    for uniform in uniforms:
        bar = (uniform * (places - len(bars))).astype(totals.dtype)
        for taken in bars:
            bar += bar >= taken
        for index, taken in enumerate(bars):
            bars[index], bar = np.minimum(taken, bar), np.maximum(taken, bar)
        bars.append(bar)
    edges = [*bars, places]
    return [edges[0], *(after - before - 1 for before, after in pairwise(edges))]


def _cuts_by_length(model: Model, count: int) -> Floats:
    """Return numbers in proportion to the cuts that `propose` can make of each length below `count`."""
    lengths = np.arange(count, dtype=np.float64)
    totals = np.minimum(lengths, longest_shortcut(model) - lengths)
    cuts = np.ones(count)
    for bar in range(1, model.d):
        cuts *= totals + bar
    return cuts


@dataclass(frozen=True, eq=False)
class _Bands:
    """Draws a length by its weight, among millions, without an alias table of that size.

    A run of lengths whose weights are nearly equal is one band. A band is chosen by its width times its
    largest weight, and a length within it is accepted by its share of that weight.
    """

    weights: Floats
    first: Ints  # the shortest length of each band
    widths: Ints
    ceilings: Floats
    table: AliasTable

    @classmethod
    def of(cls, weights: Floats) -> "_Bands":
        runs = np.arange(0, len(weights), _BAND)
        is_even = np.minimum.reduceat(weights, runs) >= _EVEN * np.maximum.reduceat(weights, runs)
        starts_band = np.repeat(~is_even, _BAND)[: len(weights)]
        starts_band[runs] = True
        first = np.flatnonzero(starts_band)
        widths, ceilings = np.diff(first, append=len(weights)), np.maximum.reduceat(weights, first)
        return cls(weights, first, widths, ceilings, AliasTable.of(widths * ceilings))

    def propose(self, for_band: Floats, for_length: Floats) -> tuple[Ints, NDArray[np.bool_]]:
        """Return a length for each pair of uniform numbers, and whether it is accepted."""
        band = self.table.pick(for_band)
        place = for_length * self.widths.take(band)
        whole = place.astype(np.int64)
        lengths = self.first.take(band) + whole
        height = place - whole  # the fraction is a uniform number of its own
        return lengths, height * self.ceilings.take(band) < self.weights.take(lengths)


@dataclass(frozen=True, eq=False)
class LawTable:
    """Proposes shortcuts under one law, on one torus."""

    model: Model
    bands: _Bands

    @classmethod
    def of(cls, law: ShortcutLaw, model: Model) -> "LawTable":
        weights = tabulate(law, model)
        # A law that dies away needs no entries for the lengths beyond its last.
        weights = weights[: len(weights) - int((weights[::-1] > 0).argmax())]
        if model.d > 1:
            weights *= _cuts_by_length(model, len(weights))
        return cls(model, _Bands.of(weights))

    @property
    def uniforms_needed(self) -> int:
        """For one proposal: two for the length, d − 1 for the cut and one for the signs."""
        return self.model.d + 2

    def propose(self, uniforms: Floats) -> tuple[Ints, NDArray[np.bool_]]:
        """Return an offset for each column of uniform numbers, and whether it is accepted.

        The numbers are overwritten.
        """
        d, L = self.model.d, self.model.L
        half, kind = L // 2, coordinate_type(d, L)
        lengths, accepted = self.bands.propose(uniforms[0], uniforms[1])
        lengths = lengths.astype(kind)
        # A long shortcut is measured back from the far corner, or few of its cuts would fit the torus.
        from_corner = longest_shortcut(self.model) - lengths
        is_long = from_corner < lengths
        parts = _cut(np.minimum(lengths, from_corner), uniforms[2:-1])
        signs = (uniforms[-1] * 2**d).astype(np.int8)

        offsets = np.empty((d, len(lengths)), dtype=kind)
        for axis, part in enumerate(parts):
            accepted &= part <= half
            part += is_long * (half - 2 * part)
            is_negative = (signs >> axis) & 1
            # No way at all, and half way round an even side, are the same in both directions.
            accepted &= (is_negative == 0) | ((part > 0) & (2 * part < L))
            offsets[axis] = part * (1 - 2 * is_negative)
        return offsets, accepted
