"""Which links are one-way: as a column or the file says, or else as the caller does."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from navsw.model import excerpt
from navsw.solvers.work import Ints
from navsw.spatial.matrices import among, distinct
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.meaning.conditions import condition_on, is_condition, offered
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.meaning.ranking import first_of
from navsw.spatial.reading.parts import Table
from navsw.spatial.reading.steps.links import BACK, BOTH, FORTH, Links, Ways

_QUESTION = "Are the links two-way or one-way?"
_DIRECTIONS = {"two-way": "Two-way", "one-way": "One-way, from source to target"}
_SPELLINGS = {
    "yes": "one-way",
    "directed": "one-way",
    "no": "two-way",
    "undirected": "two-way",
    "mixed": "mixed",
}

# These say it under any title.
_WORDS = {
    **dict.fromkeys(("directed", "oneway", "unidirectional"), FORTH),
    **dict.fromkeys(("undirected", "mutual", "twoway", "bidirectional", "bidirected"), BOTH),
}
# These need a title that speaks of direction.
_SIGNS = {
    **dict.fromkeys(("forward", "ft", "->"), FORTH),
    **dict.fromkeys(("both", "b", "<->"), BOTH),
    **dict.fromkeys(("backward", "reverse", "tf", "<-"), BACK),
}
_YES, _NO = ("1", "true", "yes", "y", "t"), ("0", "false", "no", "n", "f")
_ONE_WAY_TITLES = {"directed", "oneway", "unidirectional"}
_TWO_WAY_TITLES = {"undirected", "twoway", "bidirectional", "bidirected", "mutual", "symmetric", "bothways"}
_OTHER_TITLES = {
    *("direction", "dir", "directionality", "reversecost"),
    *("richtung", "gerichtet", "einbahn", "sens", "sentido", "senso", "direccion", "direzione"),
}
_TYPE_TITLES = {"type", "typ", "tipo", "тип"}  # as Gephi has beside the ends, in the reader's language

_FEWEST_RETURNS, _RETURNING = 5, 0.2  # pairs listed both ways, and their share of the links


@dataclass(frozen=True)
class Statement:
    """What one table says of direction. By the `conditions` a caller can say which rows are one-way."""

    ways: Ways | None = None
    doubt: str = ""
    conditions: Mapping[str, str] = field(default_factory=dict)


def _plain(cell: str) -> str:
    if (whole := cells.whole(cell)) is not None:
        return str(whole)
    if cells.is_blank(cell):
        return ""
    return "".join(names.words(cell)) or cell


def _vocabulary(title: str, found: set[str]) -> dict[str, int]:
    """Return what each word means under this title, in a column that holds the words `found`."""
    if title in _ONE_WAY_TITLES:
        known = _WORDS | _SIGNS | dict.fromkeys(_YES, FORTH) | dict.fromkeys(_NO, BOTH) | {"-1": BACK}
        if "b" in found:
            known |= {"f": FORTH, "t": BACK}  # beside B for both, road maps write F and T for "from" and "to"
        return known
    if title in _TWO_WAY_TITLES:
        return _WORDS | dict.fromkeys(_YES, BOTH) | dict.fromkeys(_NO, FORTH)
    if title in _OTHER_TITLES:
        return _WORDS | _SIGNS
    return _WORDS


def _title(links: Table, index: int) -> str:
    return "".join(names.words(links.heading(index))).removeprefix("is")


def _speaks_of_direction(links: Table, index: int, ends: Collection[int]) -> bool:
    """Go by its title. A type does if it follows the ends, and has one word, or a word and its negation."""
    title = _title(links, index)
    follows_ends = all(i in ends or _title(links, i) in ("id", "label") for i in range(index))
    if title not in _TYPE_TITLES or not follows_ends or index in links.numeric:
        return title in _ONE_WAY_TITLES | _TWO_WAY_TITLES | _OTHER_TITLES
    words = sorted({_plain(cell) for cell in links.sampled(index)} - {""}, key=len)
    return 1 <= len(words) <= 2 and words[-1].endswith(words[0][len(words[0]) // 2 :])


def direction_columns(links: Table, ends: Collection[int]) -> list[int]:
    return [i for i in range(links.width) if i not in ends and _speaks_of_direction(links, i, ends)]


def _default_way(links: Table) -> int:
    if links.one_way:
        return FORTH
    return BOTH


def _ways_by(links: Table, index: int) -> Ways | None:
    """Return what a column says, if all its words are known. An empty one gives the file's default."""
    plain = {cell: _plain(cell) for cell in sorted(set(links.column(index)))}
    found = set(plain.values()) - {""}
    known = _vocabulary(_title(links, index), found)
    if not found <= known.keys():
        return None
    terms = tuple((cell, known[word]) for cell, word in plain.items() if word)
    return Ways(_default_way(links), index, terms)


def _arcs(pairs: Ints, ways: NDArray[np.int8]) -> Ints:
    codes = (pairs + 2) @ np.array([[2**31, 1], [1, 2**31]])
    return distinct(np.append(codes[ways != BACK, 0], codes[ways != FORTH, 1]))


def doubt_from_returns(name: str, pairs: Ints) -> str:
    """A table of two-way links lists each once, or each twice. One that mixes the two is probably one-way."""
    pairs = pairs[(pairs >= 0).all(axis=1) & (pairs[:, 0] != pairs[:, 1])]
    codes = distinct(pairs @ (2**31, 1))
    returning = int(among(codes, distinct(pairs @ (1, 2**31))).sum())
    if not max(2 * _FEWEST_RETURNS, _RETURNING * len(codes)) <= returning < len(codes):
        return ""
    listed = f"{name} lists {returning // 2:,} pairs both ways and {len(codes) - returning:,} only one way"
    return f"{listed}, as one-way links would be. All were taken as two-way."


def _by_columns(links: Table, ends: Collection[int], pairs: Ints) -> tuple[Ways | None, str]:
    """Return what the first column on direction says, and a doubt if another is obscure or disagrees."""
    titled = direction_columns(links, ends)
    worded = [i for i in links.filled if i not in ends and _plain(links.sampled(i)[0]) in _WORDS]
    said = {index: _ways_by(links, index) for index in sorted({*titled, *worded})}
    stated = [ways for ways in said.values() if ways and ways.terms]
    faults = {index: "may give directions, in unknown terms" for index in titled if said[index] is None}
    for other in stated[1:]:
        if not np.array_equal(_arcs(pairs, stated[0].of_rows(links)), _arcs(pairs, other.of_rows(links))):
            faults[other.column] = "disagrees on which links are one-way"
    doubts = (
        f"{links.title(index)} of {links.name} {fault}. It was not used." for index, fault in faults.items()
    )
    return first_of(stated, None), next(doubts, "")


def statement_of(links: Table, ends: Collection[int], pairs: Ints, inquiry: Inquiry) -> Statement:
    """Go by the caller's condition, else by a column, else by what the file says of all its links."""
    conditions = offered(links, direction_columns(links, ends))
    if condition := condition_on(links, inquiry.given("direction") or "", conditions):
        if not condition.met(links).any():
            inquiry.note(f"No row of {links.name} has {excerpt(condition.text)}, so none is one-way.")
        return Statement(Ways(one_way_if=condition), "", conditions)
    ways, doubt = _by_columns(links, ends, pairs)
    if ways is None and links.one_way is not None:
        ways = Ways(_default_way(links))
    return Statement(ways, doubt, conditions)


def ask_direction(inquiry: Inquiry) -> str | None:
    """Put the question on record before the links are known, and return the caller's answer if any."""

    def resolve(answer: str) -> str | None:
        if is_condition(answer):
            return answer
        return _SPELLINGS.get(answer)

    direction = inquiry.pick("direction", _QUESTION, _DIRECTIONS, "two-way", "", resolve)
    if inquiry.given("direction"):
        return direction
    return None


def _as_listed(links: Sequence[Links]) -> str:
    if not any(each.one_way.any() for each in links):
        return "two-way"
    if all(each.one_way.all() for each in links):
        return "one-way"
    return "mixed"


def choose_direction(links: Sequence[Links], statements: Sequence[Statement], inquiry: Inquiry) -> str:
    guess, options, applied = _as_listed(links), dict(_DIRECTIONS), None
    if guess == "mixed":
        options["mixed"] = "Each as the file says"
    for each in statements:
        if each.doubt:
            inquiry.doubt("direction", each.doubt)
        if each.ways and each.ways.one_way_if:
            applied = each.ways.one_way_if.text
        if each.doubt or applied:
            options |= {text: f"One-way where {words}" for text, words in each.conditions.items()}
    direction = inquiry.pick(
        "direction", _QUESTION, options, guess, "", lambda answer: applied or _SPELLINGS.get(answer)
    )
    if direction is None or applied:
        direction = guess
    if direction == "mixed":
        inquiry.note("Some links are one-way, so each two-way link counts as one in each direction.")
    return direction
