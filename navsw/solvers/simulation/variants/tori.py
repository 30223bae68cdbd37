"""Networks on the torus, as a batch of messages sees them: one network and one target for each message.

A place is a site's offset from the target, the short way round.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from navsw.model import Model
from navsw.solvers.simulation.metrics import length
from navsw.solvers.work import Ints


def wrapped(places: Ints, L: int) -> Ints:
    """Brings coordinates back into −⌊L/2⌋ to ⌊(L−1)/2⌋, in place, from at most one lap outside."""
    laps = (places > (L - 1) // 2).view(np.int8) - (places < -(L // 2)).view(np.int8)
    places -= laps * places.dtype.type(L)
    return places


@dataclass(frozen=True, eq=False)
class Tori(ABC):
    model: Model
    metric: str

    @property
    @abstractmethod
    def bytes_per_contact(self) -> int:
        """The memory that it takes to find one contact, with all the temporary arrays."""

    @abstractmethod
    def shortcuts(self, places: Ints) -> Ints:
        """The offsets of each place's shortcuts, along a new first axis, padded with zeros."""

    @abstractmethod
    def only(self, messages: Ints) -> Self:
        """For some of the messages."""

    @property
    def neighbour_count(self) -> int:
        return 2 * self.model.d

    def contacts(self, places: Ints) -> Ints:
        d, shortcuts = self.model.d, self.shortcuts(places)
        contacts = np.empty((2 * d + len(shortcuts), *places.shape), dtype=places.dtype)
        contacts[: 2 * d] = places
        for axis in range(d):
            contacts[2 * axis, ..., axis, :] += 1
            contacts[2 * axis + 1, ..., axis, :] -= 1
        np.add(places, shortcuts, out=contacts[2 * d :])
        is_on_edge = np.abs(places).max() >= (self.model.L - 1) // 2
        wrapped(contacts if is_on_edge else contacts[2 * d :], self.model.L)
        return contacts

    def distance(self, places: Ints) -> NDArray[Any]:
        return length(places, self.metric)
