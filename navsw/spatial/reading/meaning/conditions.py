"""Which rows count: conditions such as "kind=rail|tram" or "closed!=yes", and the ones worth offering."""

import hashlib
import re
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from navsw.model import excerpt
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.parts import Table
from navsw.spatial.report import counted

_MOST_VALUES, _MOST_OFFERED, _LONGEST = 10, 60, 60
_YES_AND_NO = (
    *(("true", "false"), ("yes", "no"), ("y", "n"), ("t", "f"), ("1", "0"), ("1.0", "0.0"), ("oui", "non")),
    *(("vrai", "faux"), ("ja", "nein"), ("wahr", "falsch"), ("sí", "no"), ("si", "no"), ("да", "нет")),
)
_BOOKKEEPING = ("key", "reversed")  # of a link among parallel ones, and of how OSMnx drew it


def token(condition: str) -> str:
    """Stands for an offered condition, since an option may travel in an address and names must not."""
    return "c" + hashlib.blake2b(condition.encode(errors="replace"), digest_size=5).hexdigest()


def is_condition(answer: str) -> bool:
    return "=" in answer or re.fullmatch(r"c[0-9a-f]{10}", answer) is not None


def _values(table: Table, index: int) -> set[str]:
    """Those in the sample. If that shows only one, a rare other may be anywhere."""
    found = set(cells.comparable(row[index] if index < len(row) else "" for row in table.sample))
    is_flag = len(found) == 1 and any(min(found).casefold() in pair for pair in _YES_AND_NO)
    return set(table.column(index)) if is_flag else found


def _name(table: Table, index: int) -> str:
    """A column's title, or its number where that would not do."""
    title = table.header[index] if index < len(table.header) else ""
    is_plain = title and "=" not in title and table.header.index(title) == index and len(title) <= _LONGEST
    return title if is_plain and not title.endswith("!") and not title.isdecimal() else str(index + 1)


def offered(table: Table, columns: Iterable[int]) -> dict[str, str]:
    """A condition, and its words, for each value of those columns that have only a few."""
    found = {}
    for index in columns:
        values = sorted(_values(table, index))
        if not 2 <= len(values) <= _MOST_VALUES:
            continue
        for sign, verb in {"=": "is", "!=": "is not"}.items() if len(values) > 2 else [("=", "is")]:
            for value in (value for value in values if len(value) <= _LONGEST):
                found[f"{_name(table, index)}{sign}{value}"] = (
                    f"{table.title(index)} {verb} {value or 'empty'}"
                )
    return found


def spelled_out(answer: str, conditions: Iterable[str]) -> str:
    return next((condition for condition in conditions if token(condition) == answer), answer)


def meeting(table: Table, condition: str) -> NDArray[np.bool_] | None:
    """Which rows meet it, or None if the table has no such column. Letter case does not count."""
    title, sign, wanted = (part.strip() for part in condition.partition("="))
    title, is_negated = cells.comparable([title.removesuffix("!").strip()])[0], title.endswith("!")
    titles = [each.casefold() for each in cells.comparable(table.header[: table.width])]
    if sign and title.isdecimal() and cells.whole(title) in range(1, table.width + 1):
        index = int(title) - 1
    elif sign and title.casefold() in titles:
        index = titles.index(title.casefold())
    else:
        return None
    values = {value.strip().casefold() for value in cells.comparable([wanted, *wanted.split("|")])}
    return np.array([(cell.casefold() in values) != is_negated for cell in table.column(index)], bool)


def _worth_offering(table: Table) -> list[int]:
    ends = {index for pair in names.end_columns(table.header) for index in pair}
    repeating = (index for index in table.filled if len(set(table.sampled(index))) < len(table.sample))
    return [index for index in repeating if index not in ends and not table.fractional(index)]


def with_rows_that_count(reading: Reading, *tables: Table) -> list[Table]:
    """The tables of one file or sheet, without the rows that the caller leaves out."""
    first = tables[0]
    conditions = {text: words for t in tables for text, words in offered(t, _worth_offering(t)).items()}
    answer = reading.given("rows", first.key)
    condition = spelled_out(answer or "", conditions)
    masks = [meeting(table, condition) for table in tables]
    applies = any(mask is not None for mask in masks)
    if applies or conditions:
        listed = list(conditions.items())[:_MOST_OFFERED]
        options = {"all": "All rows"} | {token(text): f"Only where {words}" for text, words in listed}
        question = f"Which rows of {first.name} count?"
        reading.pick("rows", question, options, "all", first.key, lambda given: given if applies else "all")
    kept = []
    for table, mask in zip(tables, masks, strict=True):
        if mask is not None and answer:
            reading.conditions_met.add(answer)
            if not mask.any():
                raise table.error(f"no row has {excerpt(condition)}. Choose other rows.")
            if lost := int(np.count_nonzero(~mask)):
                reading.note(f"Left out {counted(lost, 'row')} of {table.name}, by {excerpt(condition)}.")
            rows = np.flatnonzero(mask).tolist()
            table = replace(table, rows=table.rows.take(rows), lines=[table.lines[row] for row in rows])
        kept.append(table)
    return kept


def check_conditions(reading: Reading) -> None:
    """One that was passed over in silence would leave in the rows that the caller wants out."""
    for keyword, answer in reading.answers_to("rows").items():
        is_stale = "=" not in answer and is_condition(answer)  # a form's token, for a table now unused
        if answer.lower() != "all" and answer not in reading.conditions_met and not is_stale:
            cause = "names no column of the tables used. Write it as column=value, or column!=value"
            raise ReadError(f"{keyword} = {excerpt(answer)} {cause}.", keyword)


def doubt_flags(links: Table, taken: Collection[int], reading: Reading) -> None:
    """A column of yes and no may say which of the listed pairs are links at all."""
    keyword = f"rows_{links.key}"
    if (
        keyword not in reading.choices
        or reading.is_doubted(f"weight_{links.key}")
        or reading.given("weight", links.key)
    ):
        return
    for index in links.filled:
        title = links.header[index].lower() if index < len(links.header) else ""
        if index in taken or title in _BOOKKEEPING or (not title and index in links.numeric):
            continue
        values = {value.casefold() for value in _values(links, index) if not cells.is_blank(value)}
        if any(values == set(pair) for pair in _YES_AND_NO):
            doubt = f"{links.title(index)} of {links.name} says yes or no, and may say which rows are links."
            reading.doubt(keyword, f"{doubt} All were taken as links.")
