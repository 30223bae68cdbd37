"""The report of how a network was made from the user's data: what was guessed, dropped and merged."""

import hashlib
import re
from dataclasses import dataclass

import numpy as np

from navsw.solvers.work import Floats


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def span_of(degrees: Floats) -> str:
    """Of places on the globe. A reader who knows the region sees at once if the two are swapped."""
    (south, west), (north, east) = np.nanmin(degrees, axis=0), np.nanmax(degrees, axis=0)
    return f"latitudes {south:.1f} to {north:.1f} and longitudes {west:.1f} to {east:.1f}".replace("-", "−")


def token_of(value: str) -> str:
    """Return a keyword's value in a form that an address can carry, and that the reader takes too.

    Addresses are logged, so a condition such as "city=Bern" travels as a hash. A mark travels in hexadecimal.
    """
    if not re.search(r"[^\W_]", value):
        return "u" + value.encode(errors="replace").hex()
    if "=" in value:
        return "c" + hashlib.blake2b(value.encode(errors="replace"), digest_size=5).hexdigest()
    return value


@dataclass(frozen=True)
class Option:
    """One answer to a `Choice`: the keyword's value, and words that let a person recognise it."""

    value: str
    label: str

    @property
    def token(self) -> str:
        """What stands for the value in an address."""
        return token_of(self.value)


@dataclass(frozen=True)
class Choice:
    """A guess of the reader's. `read_network(..., keyword=option.value)` changes it.

    `value` is one of the options' values, or None where the reader could not tell. `given` says
    that the caller chose it. A guess that matters, and that the files cannot settle, has a `doubt`.
    """

    keyword: str
    question: str
    value: str | None
    options: tuple[Option, ...]
    given: bool = False
    doubt: str = ""


@dataclass(frozen=True)
class Report:
    """What was read, dropped and merged. Each count of nodes or links read is kept, or counted once here."""

    sources: tuple[str, ...] = ()
    nodes_read: int = 0
    nodes_without_id: int = 0
    nodes_repeated: int = 0
    nodes_without_position: int = 0
    nodes_without_links: int = 0
    links_read: int = 0
    links_without_id: int = 0
    links_to_unknown_nodes: int = 0
    links_to_dropped_nodes: int = 0
    self_loops: int = 0
    links_merged: int = 0
    notes: tuple[str, ...] = ()
    choices: tuple[Choice, ...] = ()
    links_too_weak: int = 0

    @property
    def changes(self) -> tuple[str, ...]:
        """A sentence for each kind of thing that was dropped or merged."""
        kinds = (
            (self.nodes_without_id, "node", "Dropped {} with no id."),
            (self.nodes_repeated, "repeated node", "Merged {}."),
            (self.nodes_without_position, "node", "Dropped {} with no coordinates."),
            (self.nodes_without_links, "node", "Dropped {} with no links."),
            (self.links_too_weak, "link", "Dropped {} as too weak."),
            (self.links_without_id, "link", "Dropped {} with a missing id."),
            (self.links_to_unknown_nodes, "link", "Dropped {} to an id that is not among the nodes."),
            (self.links_to_dropped_nodes, "link", "Dropped {} to a node with no coordinates."),
            (self.self_loops, "link", "Dropped {} from a node to itself."),
            (self.links_merged, "parallel link", "Merged {}."),
        )
        return tuple(words.format(counted(count, noun)) for count, noun, words in kinds if count)

    @property
    def doubts(self) -> tuple[Choice, ...]:
        """The guesses that the caller should confirm."""
        return tuple(choice for choice in self.choices if choice.doubt)

    @property
    def keywords(self) -> dict[str, str]:
        """The keywords that the caller gave: with the same files, they repeat the reading."""
        return {choice.keyword: choice.value or "" for choice in self.choices if choice.given}

    def __str__(self) -> str:
        read = f"Read {counted(self.nodes_read, 'node')} and {counted(self.links_read, 'link')}."
        return "\n".join((*self.sources, read, *self.changes, *self.notes, *(c.doubt for c in self.doubts)))
