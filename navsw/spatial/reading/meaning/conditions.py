"""Which rows count: conditions such as "kind=rail|tram" or "closed!=yes", and the ones worth offering."""

import re
from collections.abc import Collection, Iterable
from itertools import product

from navsw.model import excerpt
from navsw.spatial.reading import cells, names
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.keywords import name_of
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.meaning.ranking import first_of
from navsw.spatial.reading.parts import Table
from navsw.spatial.reading.steps.shaping import Condition, Filtered
from navsw.spatial.report import token_of

_MOST_VALUES, _MOST_OFFERED, _LONGEST = 10, 60, 60
_BOOKKEEPING = ("key", "reversed")  # of a link among parallel ones, and of how OSMnx drew it
_TOKEN = re.compile(r"c[0-9a-f]{10}")


def is_condition(answer: str) -> bool:
    return "=" in answer or _TOKEN.fullmatch(answer) is not None


def _values(table: Table, index: int) -> set[str]:
    """Return those in the sample. If that shows only yes or only no, a rare other may be anywhere."""
    found = set(cells.comparable(row[index] if index < len(row) else "" for row in table.sample))
    if len(found) == 1 and min(found).casefold() in cells.YES | cells.NO:
        return set(table.column(index))
    return found


def _name(table: Table, index: int) -> str:
    """Return a column's title, or its number where that would not do."""
    title = table.heading(index)
    is_misleading = "=" in title or title.endswith("!") or title.isdecimal()
    if not title or is_misleading or table.header.index(title) != index or len(title) > _LONGEST:
        return str(index + 1)
    return title


def offered(table: Table, columns: Iterable[int]) -> dict[str, str]:
    """Return a condition, and its words, for each value of those columns that have only a few."""
    found: dict[str, str] = {}
    for index in columns:
        values = sorted(_values(table, index))
        if not 2 <= len(values) <= _MOST_VALUES:
            continue
        verbs = {"=": "is"}
        if len(values) > 2:
            verbs["!="] = "is not"
        for (sign, verb), value in product(verbs.items(), values):
            if len(value) <= _LONGEST:
                words = f"{table.title(index)} {verb} {value or 'empty'}"
                found[f"{_name(table, index)}{sign}{value}"] = words
    return found


def condition_on(table: Table, answer: str, on_offer: Iterable[str]) -> Condition | None:
    """Return the condition that an answer spells or is the token of, if the table has its column."""
    text = next((each for each in on_offer if token_of(each) == answer), answer)
    if "=" not in text:
        return None
    title = cells.composed(text.partition("=")[0].strip().removesuffix("!").strip()).casefold()
    titles = [each.casefold() for each in cells.comparable(table.titles)]
    if title.isdecimal() and cells.whole(title) in range(1, table.width + 1):
        return Condition(text, int(title) - 1)
    if title in titles:
        return Condition(text, titles.index(title))
    return None


def _worth_offering(table: Table) -> list[int]:
    ends = {index for pair in names.end_columns(table.header) for index in pair}
    repeating = (index for index in table.filled if len(set(table.sampled(index))) < len(table.sample))
    return [index for index in repeating if index not in ends and not table.fractional(index)]


def choose_rows(inquiry: Inquiry, *tables: Table) -> list[Table]:
    """Return the tables of one file or sheet, without the rows that the caller leaves out."""
    name, key = tables[0].name, tables[0].key
    on_offer = {
        text: words for each in tables for text, words in offered(each, _worth_offering(each)).items()
    }
    conditions = [condition_on(table, inquiry.given("rows", key) or "", on_offer) for table in tables]
    applied = [condition.text for condition in conditions if condition]
    if applied or on_offer:
        listed = {text: f"Only where {words}" for text, words in list(on_offer.items())[:_MOST_OFFERED]}
        question, answer = f"Which rows of {name} count?", first_of(applied, "all")
        inquiry.pick("rows", question, {"all": "All rows"} | listed, "all", key, lambda _: answer)
    return [
        inquiry.make(Filtered(table.step, condition)) if condition else table
        for table, condition in zip(tables, conditions, strict=True)
    ]


def check_conditions(inquiry: Inquiry) -> None:
    """Refuse a condition that met no table: it would leave in the rows that the caller wants out."""
    applied = {(c.value or "").strip().lower() for c in inquiry.choices() if name_of(c.keyword) == "rows"}
    for keyword, answer in inquiry.keywords.answers.items():
        # A form's token may be left over from a table that is no longer used.
        if (
            name_of(keyword) == "rows"
            and answer.strip().lower() not in {"all", *applied}
            and not _TOKEN.fullmatch(answer)
        ):
            cause = "names no column of the tables used. Write it as column=value, or column!=value"
            raise ReadError(f"{keyword} = {excerpt(answer)} {cause}.", keyword)


def doubt_flags(links: Table, taken: Collection[int], inquiry: Inquiry) -> None:
    """Ask about a column of yes and no, which may say which of the listed pairs are links at all."""
    for index in links.filled:
        title = links.heading(index).lower()
        if index in taken or title in _BOOKKEEPING or (not title and index in links.numeric):
            continue
        values = {value.casefold() for value in _values(links, index) if not cells.is_blank(value)}
        if any(values == set(pair) for pair in cells.YES_AND_NO):
            doubt = f"{links.title(index)} of {links.name} says yes or no, and may say which rows are links."
            inquiry.doubt(f"rows_{links.key}", f"{doubt} All were taken as links.")
