"""The first rows of a table, and what its columns were taken for, so that a form can show them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

_COLUMNS, _LETTERS = 30, 24


@dataclass(frozen=True)
class Preview:
    """`key` is the suffix of its keywords. `taken` has, by keyword, the column that answers it, from 0."""

    key: str
    name: str
    header: list[str]
    rows: list[list[str]]
    count: int
    taken: Mapping[str, int] = field(default_factory=dict)


def abridged(row: Sequence[str]) -> list[str]:
    return [cell if len(cell) <= _LETTERS else f"{cell[: _LETTERS - 1]}…" for cell in row[:_COLUMNS]]
