"""How a question is settled: the candidate with the best score is taken, and a close one is asked about."""

from collections.abc import Iterable, Mapping
from typing import TypeVar

T = TypeVar("T")
Other = TypeVar("Other")


def leaders(scores: Mapping[T, float], margin: float = 0) -> list[T]:
    """Return the best candidate, and then those within `margin` of it. Of equals, the first listed wins.

    A score of 0 or less rules a candidate out, so the list can be empty.
    """
    ranked = sorted((each for each in scores if scores[each] > 0), key=lambda each: -scores[each])
    return [each for each in ranked if scores[each] >= scores[ranked[0]] - margin]


def first_of(candidates: Iterable[T], otherwise: Other) -> T | Other:
    return next(iter(candidates), otherwise)


def best(scores: Mapping[T, float], otherwise: Other) -> T | Other:
    return first_of(leaders(scores), otherwise)
