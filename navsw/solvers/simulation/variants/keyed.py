"""Networks that are never stored: a site's shortcuts are a function of the network's key and the site.

So a site that is seen twice has the same shortcuts, and memory does not depend on L. The key, the coordinates
and the shortcut's number make the state of a SplitMix64 generator (Steele, Lea and Flood, 2014), whose words
then drive the exact sampler of `cells`, or that of `law_table`.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from navsw.solvers.simulation.cells import Cells, cover
from navsw.solvers.simulation.grids import one_try_each
from navsw.solvers.simulation.law_table import LawTable
from navsw.solvers.simulation.variants.tori import Tori
from navsw.solvers.work import Floats, Ints

Words: TypeAlias = NDArray[np.uint64]

KEYED_BYTES_PER_CONTACT = {1: 40, 2: 90, 3: 360, 4: 800}
"""By dimension, as measured on large tori. In more dimensions more proposals are rejected and tried again."""

_INCREMENT = 0x9E3779B97F4A7C15
# Odd numbers with no pattern in common: the first bits after the point of √2, √3, √5 and √7.
_AXIS_STRIDES = 0x6A09E667F3BCC909, 0xBB67AE8584CAA73B, 0x3C6EF372FE94F82B, 0xA54FF53A5F1D36F1
_TICKET_BITS = 16
_RETRIES = 4
_WORDS_PER_TRY = 8  # two uniform numbers, a ticket and up to four coordinates; a law needs at most six
_WORDS_PER_SHORTCUT = 2**32


def _mixed(words: Words) -> Words:
    """SplitMix64's hash, in place."""
    words ^= words >> np.uint64(30)
    words *= np.uint64(0xBF58476D1CE4E5B9)
    words ^= words >> np.uint64(27)
    words *= np.uint64(0x94D049BB133111EB)
    words ^= words >> np.uint64(31)
    return words


def _advanced(states: Words, words: int) -> Words:
    return states + np.uint64(words * _INCREMENT % 2**64)


def _word(states: Words, number: int) -> Words:
    return _mixed(_advanced(states, number))


def _uniform(states: Words, number: int) -> Floats:
    return (_word(states, number) >> np.uint64(11)) * 2.0**-53


def _fields(states: Words, widths: list[int]) -> Iterator[Words]:
    """Arrays with so many fresh bits at their low ends, from as few words as will hold them."""
    number, word, left = 2, _word(states, 2), 64
    for width in widths:
        if width > left:
            number += 1
            word, left = _word(states, number), 64
        yield word
        word, left = word >> np.uint64(width), left - width


def _proposals(cells: Cells, states: Words) -> tuple[Ints, Ints]:
    """As `Cells.propose`, with one offset for each state. Also gives the indices of the rejected."""
    d, width = len(cells.mask), (cells.high - cells.low).bit_length()
    ticket, *coordinates = _fields(states, [_TICKET_BITS, *[width] * d])
    cell = cells.tickets.take(ticket.astype(np.uint16)).astype(np.int64)
    left_over = np.flatnonzero(cell < 0)
    slab = cells.table.pick(_uniform(states.take(left_over), 0))
    cell[left_over] = slab >> 1
    offsets = cells.mask.take(cell, axis=1)
    for row, bits in zip(offsets, coordinates, strict=True):
        row &= bits.astype(row.dtype)
    offsets += cells.corner.take(cell, axis=1)

    doubtful = left_over.compress(slab & 1)
    heights = _uniform(states.take(doubtful), 1)
    return offsets, doubtful.compress(
        ~cells.accepts(cell.take(doubtful), offsets.take(doubtful, axis=1), heights)
    )


def _law_proposals(table: LawTable, states: Words) -> tuple[Ints, Ints]:
    """As `_proposals`, under another law."""
    uniforms = np.array([_uniform(states, number) for number in range(table.uniforms_needed)])
    offsets, accepted = table.propose(uniforms)
    return offsets, np.flatnonzero(~accepted)


def _offsets(propose: Callable[[Words], tuple[Ints, Ints]], states: Words) -> Ints:
    """A column for each state: its first proposal that is accepted."""
    offsets, pending = propose(states)
    tried = 1
    while pending.size:
        # Few are left, so several tries for each cost less than several rounds.
        tries = [_advanced(states.take(pending), (tried + n) * _WORDS_PER_TRY) for n in range(_RETRIES)]
        again, rejected = propose(np.column_stack(tries).ravel())
        accepted = np.ones(again.shape[1], dtype=bool)
        accepted[rejected] = False
        chosen, served = one_try_each(accepted, len(pending))
        offsets[:, pending] = again.take(chosen, axis=1)
        pending, tried = pending.compress(~served), tried + _RETRIES
    return offsets


@dataclass(frozen=True, eq=False)
class KeyedTori(Tori):
    """With one-way shortcuts. Messages with the same key are on the same network."""

    keys: Words
    table: LawTable | None = None  # of a law other than the model's power

    @property
    def bytes_per_contact(self) -> int:
        return KEYED_BYTES_PER_CONTACT[self.model.d]

    def only(self, messages: Ints) -> Self:
        return replace(self, keys=self.keys.take(messages))

    def shortcuts(self, places: Ints) -> Ints:
        d, q = self.model.d, self.model.q
        sites = self.keys
        for axis, stride in enumerate(_AXIS_STRIDES[:d]):
            sites = sites + places[..., axis, :].astype(np.uint64) * np.uint64(stride)
        numbers = np.arange(1, math.ceil(q) + 1, dtype=np.uint64)
        states = np.add.outer(numbers * np.uint64(_WORDS_PER_SHORTCUT * _INCREMENT % 2**64), sites)
        if self.table is None:
            propose = partial(_proposals, cover(d, self.model.alpha, self.model.L, self.metric))
        else:
            propose = partial(_law_proposals, self.table)
        offsets = _offsets(propose, states.ravel()).reshape(d, *states.shape)
        if q % 1:  # the chance of one more shortcut
            offsets[:, -1] *= _uniform(sites, 1) < q % 1
        return np.moveaxis(offsets, 0, -2)
