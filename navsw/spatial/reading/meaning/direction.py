"""Which links are one-way: as a column or the file says, or else as the caller does."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from navsw.solvers.work import Ints
from navsw.spatial.matrices import among, distinct
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.conditions import is_condition, meeting, offered, spelled_out, token
from navsw.spatial.reading.parts import Table

DIRECTIONS = {"two-way": "Two-way", "one-way": "One-way, from source to target"}
SPELLINGS = {
    "yes": "one-way",
    "directed": "one-way",
    "no": "two-way",
    "undirected": "two-way",
    "mixed": "mixed",
}

BACK, BOTH, FORTH = -1, 0, 1
# These say it under any title.
WORDS = dict.fromkeys(("directed", "oneway", "unidirectional"), FORTH)
WORDS |= dict.fromkeys(("undirected", "mutual", "twoway", "bidirectional", "bidirected"), BOTH)
# These need a title that speaks of direction.
SIGNS = {"forward": FORTH, "ft": FORTH, "->": FORTH, "both": BOTH, "b": BOTH, "<->": BOTH}
SIGNS |= dict.fromkeys(("backward", "reverse", "tf", "<-"), BACK)
YES, NO = ("1", "true", "yes", "y", "t"), ("0", "false", "no", "n", "f")
ONE_WAY_TITLES = {"directed", "oneway", "unidirectional"}
TWO_WAY_TITLES = {"undirected", "twoway", "bidirectional", "bidirected", "mutual", "symmetric", "bothways"}
OTHER_TITLES = {"direction", "dir", "directionality", "reversecost"}
OTHER_TITLES |= {"richtung", "gerichtet", "einbahn", "sens", "sentido", "senso", "direccion", "direzione"}
_TYPE_TITLES = {"type", "typ", "tipo", "тип"}  # as Gephi has beside the ends, in the reader's language

_FEWEST_RETURNS, _RETURNING = 5, 0.2


@dataclass(frozen=True, eq=False)
class Ways:
    """BACK, BOTH or FORTH for each link. `column` says so, or is −1."""

    of_link: NDArray[np.int8]
    column: int = -1


def _plain(cell: str) -> str:
    whole = cells.whole(cell)
    return (
        str(whole)
        if whole is not None
        else ""
        if cells.is_blank(cell)
        else "".join(names.words(cell)) or cell
    )


def _vocabulary(title: str, found: set[str]) -> dict[str, int]:
    if title in ONE_WAY_TITLES:
        # Beside B for both, road maps write F and T for "from" and "to".
        letters = {"f": FORTH, "t": BACK} if "b" in found else {}
        return WORDS | SIGNS | dict.fromkeys(YES, FORTH) | dict.fromkeys(NO, BOTH) | {"-1": BACK} | letters
    if title in TWO_WAY_TITLES:
        return WORDS | dict.fromkeys(YES, BOTH) | dict.fromkeys(NO, FORTH)
    return WORDS | SIGNS if title in OTHER_TITLES else WORDS


def _title(links: Table, index: int) -> str:
    return "".join(names.words(links.header[index])).removeprefix("is") if index < len(links.header) else ""


def _speaks_of_direction(links: Table, index: int, ends: Collection[int]) -> bool:
    """By its title. A type does if it follows the ends, and has one word, or a word and its negation."""
    title = _title(links, index)
    follows_ends = all(i in ends or _title(links, i) in ("id", "label") for i in range(min(index, 6)))
    if title not in _TYPE_TITLES or not follows_ends or index in links.numeric:
        return title in ONE_WAY_TITLES | TWO_WAY_TITLES | OTHER_TITLES
    words = sorted({_plain(cell) for cell in links.sampled(index)} - {""}, key=len)
    return 1 <= len(words) <= 2 and words[-1].endswith(words[0][len(words[0]) // 2 :])


def direction_columns(links: Table, ends: Collection[int]) -> list[int]:
    return [i for i in links.filled if i not in ends and _speaks_of_direction(links, i, ends)]


def one_way_conditions(links: Table, ends: Collection[int]) -> dict[str, str]:
    """The ways to say which rows are one-way, by the columns that speak of it."""
    return offered(links, direction_columns(links, ends))


def _statements(links: Table, ends: Collection[int], reading: Reading) -> Iterator[Ways]:
    default = FORTH if links.one_way else BOTH
    for index in range(links.width):
        title, is_titled = _title(links, index), _speaks_of_direction(links, index, ends)
        is_worded = index in links.filled and _plain(links.sampled(index)[0]) in WORDS
        if index in ends or not (is_titled or is_worded):
            continue
        column = links.column(index)
        plain = {cell: _plain(cell) for cell in set(column)}
        found = set(plain.values()) - {""}
        if found and found <= (known := _vocabulary(title, found)).keys():
            yield Ways(np.array([known.get(plain[cell], default) for cell in column], np.int8), index)
        elif found and is_titled:
            doubt = f"{links.title(index)} of {links.name} may give directions, in unknown terms."
            reading.doubt("direction", f"{doubt} It was not used.")
    if links.one_way is not None:
        yield Ways(np.full(len(links.rows), default, np.int8))


def _arcs(pairs: Ints, ways: Ways) -> Ints:
    codes = (pairs + 2) @ np.array([[2**31, 1], [1, 2**31]])
    return distinct(np.append(codes[ways.of_link != BACK, 0], codes[ways.of_link != FORTH, 1]))


def stated_ways(links: Table, ends: Collection[int], pairs: Ints, reading: Reading) -> Ways | None:
    """What the table says, if anything. Of several columns the first counts, and the others are checked."""
    if is_condition(answer := reading.given("direction") or ""):
        is_one_way = meeting(links, spelled_out(answer, one_way_conditions(links, ends)))
        if is_one_way is not None:
            reading.conditions_met.add(answer)
            return Ways(np.where(is_one_way, FORTH, BOTH).astype(np.int8))
    statements = _statements(links, ends, reading)
    first = next(statements, None)
    for other in statements:
        if first and other.column >= 0 and not np.array_equal(_arcs(pairs, first), _arcs(pairs, other)):
            doubt = f"{links.title(other.column)} of {links.name} disagrees on which links are one-way."
            reading.doubt("direction", f"{doubt} It was not used.")
    return first


def check_returns(name: str, pairs: Ints, reading: Reading) -> None:
    """A table of two-way links lists each once, or each twice. One that mixes the two is probably one-way."""
    pairs = pairs[(pairs >= 0).all(axis=1) & (pairs[:, 0] != pairs[:, 1])]
    codes = distinct(pairs @ (2**31, 1))
    returning = int(among(codes, distinct(pairs @ (1, 2**31))).sum())
    if max(2 * _FEWEST_RETURNS, _RETURNING * len(codes)) <= returning < len(codes):
        listed = (
            f"{name} lists {returning // 2:,} pairs both ways and {len(codes) - returning:,} only one way"
        )
        reading.doubt("direction", f"{listed}, as one-way links would be. All were taken as two-way.")


def pick_direction(one_way: list[NDArray[np.bool_]], conditions: Mapping[str, str], reading: Reading) -> str:
    """With no links yet, it only puts the question on record."""
    some = any(flags.any() for flags in one_way)
    mixed = some and not all(flags.all() for flags in one_way)
    options = DIRECTIONS | ({"mixed": "Each as the file says"} if mixed else {})
    if reading.is_doubted("direction") or is_condition(reading.given("direction") or ""):
        options |= {token(text): f"One-way where {words}" for text, words in conditions.items()}
    guess = "mixed" if mixed else "one-way" if some else "two-way"

    def resolve(answer: str) -> str | None:
        if is_condition(answer) and (answer in reading.conditions_met or not one_way):
            return answer
        return SPELLINGS.get(answer)

    direction = reading.pick("direction", "Are the links two-way or one-way?", options, guess, "", resolve)
    if direction is None or is_condition(direction):
        direction = guess
    if direction == "mixed":
        reading.note("Some links are one-way, so each two-way link counts as one in each direction.")
    return direction
