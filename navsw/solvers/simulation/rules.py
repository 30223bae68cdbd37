"""Routing rules, and what a rule can see.

A rule is a function of the sites that hold some messages. It gives a score to each of their contacts, and
every message goes to its lowest. A tuple of scores settles ties by each in turn. Chance settles any that are
left.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from navsw.model import ParameterError, TooLargeError
from navsw.solvers.work import LIMIT, Ints

Scores: TypeAlias = NDArray[Any] | tuple[NDArray[Any], ...]


class Terrain(Protocol):
    """Networks, each with a target. In an array of places the last two axes are coordinate and message."""

    @property
    def neighbour_count(self) -> int: ...

    @property
    def bytes_per_contact(self) -> int:
        """The memory that it takes to find one contact, with all the temporary arrays."""

    def contacts(self, places: Ints) -> Ints:
        """Along a new first axis: the neighbours, then the shortcuts' ends, padded with the place itself."""

    def distance(self, places: Ints) -> NDArray[Any]:
        """To the target."""


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    view = array.view()
    view.flags.writeable = False
    return view


def _admit_contacts(terrain: Terrain, places: Ints) -> None:
    """Refuse to list the contacts of these contacts if they would not fit in memory.

    The estimate of a job allows for how far its rule looks, but a rule can look further on a later move.
    """
    contacts_each, sites = len(places), places.size // places.shape[-2]
    if terrain.bytes_per_contact * contacts_each * sites > LIMIT.bytes:
        raise TooLargeError(
            f"The rule looks {places.ndim - 1} contacts deep, at {contacts_each * sites:,} sites at once, "
            "which would take more than 2 GB. Use a smaller q, or look less far."
        )


class Sites:
    """An array of sites, as a rule sees them. Its last axis has an entry for each message.

    Attributes
    ----------
    distance : ndarray
        From each site to the target.
    contacts : Sites
        Their neighbours and the ends of their shortcuts, along a new first axis. A site with fewer contacts
        than another is padded with itself, and padding is never chosen.
    degree : ndarray
        The number of each site's contacts.
    is_shortcut : ndarray
        Of contacts, whether a shortcut leads to each.
    """

    _terrain: Terrain
    places: Ints
    _known_to: Ints | None

    def __init__(self, terrain: Terrain, places: Ints, known_to: Ints | None = None) -> None:
        # The route goes on by what the rule has seen, so a rule must not be able to alter any of it.
        vars(self).update(_terrain=terrain, places=_read_only(places), _known_to=known_to)

    def __setattr__(self, name: str, value: object) -> None:
        raise ValueError(f"Sites.{name} is read-only")

    @cached_property
    def distance(self) -> NDArray[Any]:
        return _read_only(self._terrain.distance(self.places))

    @cached_property
    def contacts(self) -> "Sites":
        if self._known_to is not None:
            _admit_contacts(self._terrain, self.places)
        return Sites(self._terrain, self._terrain.contacts(self.places), self.places)

    @property
    def depth_seen(self) -> int:
        """How many contacts deep a rule has looked from these sites."""
        if "contacts" not in vars(self):
            return 0
        return 1 + self.contacts.depth_seen

    @cached_property
    def is_padding(self) -> NDArray[np.bool_]:
        return _read_only((self.places == self._known_to).all(axis=-2))

    @property
    def degree(self) -> Ints:
        return np.asarray(np.count_nonzero(~self.contacts.is_padding, axis=0))

    @property
    def is_shortcut(self) -> NDArray[np.bool_]:
        found = ~self.is_padding
        found[: self._terrain.neighbour_count] = False
        return found

    def moved(self, chosen: Ints, messages: Ints, terrain: Terrain) -> "Sites":
        """The `chosen` contact of each of some `messages`. What a rule saw beyond it is kept."""
        _, d, count = self.contacts.places.shape
        picks = (chosen * d + np.arange(d)[:, None]) * count + messages
        moved = Sites(terrain, self.contacts.places.take(picks))
        if beyond := vars(self.contacts).get("contacts"):
            contacts = beyond.places.reshape(len(beyond.places), -1).take(picks, 1)
            vars(moved)["contacts"] = Sites(terrain, contacts, moved.places)
        return moved


Rule: TypeAlias = Callable[[Sites], Scores]


def greedy(here: Sites) -> Scores:
    """The contact nearest the target. A shortcut must do better than a neighbour."""
    return here.contacts.distance, here.contacts.is_shortcut


def lookahead(here: Sites) -> Scores:
    """The contact that is, or knows, the site nearest the target. Of equals, the nearer itself."""
    contacts = here.contacts
    return np.minimum(contacts.distance, contacts.contacts.distance.min(axis=0)), contacts.distance


RULES: dict[str, Rule] = {"greedy": greedy, "lookahead": lookahead}


def name_of(rule: Rule) -> str:
    return str(getattr(rule, "__name__", type(rule).__name__))


def _scores(rule: Rule, here: Sites) -> Scores:
    try:
        return rule(here)
    except ValueError as error:
        if "read-only" not in str(error):
            raise
        raise ParameterError(
            f"The rule {name_of(rule)} writes to the sites that it is given, which it may only read. "
            "Work on a copy, such as here.contacts.distance.copy().",
            "rule",
        ) from error


def best_contacts(rule: Rule, here: Sites) -> NDArray[np.bool_]:
    """For each contact and message, whether it has the lowest score."""
    scores, best = _scores(rule, here), ~here.contacts.is_padding
    for score in scores if isinstance(scores, tuple) else (scores,):
        if np.shape(score) != best.shape:
            raise ParameterError(
                f"The rule {name_of(rule)} gave scores of shape {np.shape(score)}: it must give one for each "
                f"contact of each message, as here.contacts.distance does, which has the shape {best.shape}.",
                "rule",
            )
        best &= score == np.where(best, score, np.max(score)).min(axis=0)
    if not best.any(axis=0).all():
        raise ParameterError(f"The rule {name_of(rule)} gave a score that is not a number.", "rule")
    return best


def choose_contacts(rule: Rule, here: Sites, rng: np.random.Generator) -> Ints:
    """For each message, which of its contacts it goes to."""
    best = best_contacts(rule, here)
    return np.asarray((best + rng.random(best.shape)).argmax(axis=0))
