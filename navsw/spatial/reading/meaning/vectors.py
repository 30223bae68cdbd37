"""Columns that were saved apart, such as x and y in two variables, joined into a table."""

import re
from collections import defaultdict
from collections.abc import Sequence

from navsw.spatial.reading import names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.header import guessed_table
from navsw.spatial.reading.meaning.traits import is_aside
from navsw.spatial.reading.meaning.weights import AMOUNTS, STRENGTHS
from navsw.spatial.reading.parts import Part, RawRows, Table
from navsw.spatial.reading.rows import Rows


def _title(table: Table) -> str:
    """Its header, or else the name of its variable or its file."""
    variable = re.search(r"([^.\[]+)\]$", table.name)
    return table.header[0] if table.header else variable[1] if variable else table.name.partition(".")[0]


def _joined(tables: list[Table]) -> Table:
    first, titles = tables[0], tuple(map(_title, tables))
    files = {table.name.partition(" [")[0] for table in tables}
    name = f"{files.pop()} [{', '.join(titles)}]" if len(files) == 1 else " + ".join(t.name for t in tables)
    rows = Rows(zip(*(table.column(0) for table in tables), strict=True))
    return Table(
        name[:200], first.key, rows, first.lines, "", first.unit, True, one_way=first.one_way, header=titles
    )


def _groups(vectors: list[Table], has_rival: bool) -> list[list[Table]]:
    """Of vectors of one length: the ends of links with their weights, and the coordinates."""
    titles = list(map(_title, vectors))
    ends = [*names.end_columns(titles, (*names.ENDS, *names.WEAK_ENDS)), ()][0]
    if any(vectors[index].fractional(0) for index in ends):
        ends = ()
    of_links = [*ends, *names.ranked(titles, (*STRENGTHS, *AMOUNTS, "directed", "oneway"))] if ends else []
    rest = [index for index in range(len(vectors)) if index not in of_links]
    is_placed = names.names_coordinates([titles[index] for index in rest]) or not (has_rival or ends)
    return [
        [vectors[index] for index in group]
        for group in (of_links, rest if is_placed else [])
        if len(group) > 1
    ]


def with_vectors_joined(parts: Sequence[Part], reading: Reading) -> list[Part]:
    tables = {
        part: guessed_table(part)
        for part in parts
        if isinstance(part, RawRows)
        and reading.given("role", part.key) in (None, "nodes", "links")
        and not is_aside(part)
    }
    by_length: dict[int, list[RawRows]] = defaultdict(list)
    for grid, table in tables.items():
        if table.width == 1 and table.numeric and len(table.rows) > 1:
            by_length[len(table.rows)].append(grid)
    joined: dict[Part, Table | None] = {}
    for length, grids in by_length.items():
        has_rival = any(len(t.rows) == length and 1 < len(t.numeric) != length for t in tables.values())
        of_table = {tables[grid]: grid for grid in grids}
        for group in _groups(list(of_table), has_rival):
            joined |= {of_table[table]: None for table in group}
            joined[of_table[group[0]]] = whole = _joined(group)
            reading.previews.show(whole)
    return [kept for part in parts if (kept := joined.get(part, part))]
