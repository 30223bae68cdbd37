"""The direction of a link that was drawn in yEd, which calls every graph directed."""

from typing import TypeVar

T = TypeVar("T")


def by_arrows(ends: tuple[T, T], at_source: bool, at_target: bool) -> tuple[tuple[T, T], bool]:
    """The ends in the order of the arrow, and whether the link is one-way. With none or two it is not."""
    return (ends[1], ends[0]) if at_source and not at_target else ends, at_source != at_target
