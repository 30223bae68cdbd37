"""One text file that holds the nodes and the links, each under its own title or header."""

from dataclasses import replace
from itertools import islice

from navsw.spatial.reading import cells, names
from navsw.spatial.reading.parts import MOST_COLUMNS, RawRows
from navsw.spatial.reading.rows import Row

_TITLES = {"nodes": "nodes", "vertices": "nodes", "links": "links", "edges": "links", "arcs": "links"}
_FEWEST_ROWS = 3  # of a section: its title or header, and two of data
_MOST_TRIED = 200  # rows at which a section could start


def _opened_by(row: Row) -> str | None:
    """Return "nodes" or "links" if the row is a title such as "EDGES 14", or a header that shows which."""
    if len(row) > MOST_COLUMNS:
        return None
    title = [word for word in names.words(" ".join(row)) if not word.isdecimal()]
    if len(title) == 1 and sum(map(bool, row)) <= 2:
        return _TITLES.get(title[0])
    if any(map(cells.is_number, row)):
        return None
    if names.end_columns(row):
        return "links"
    return "nodes" if names.names_axes(row) else None


def _section(grid: RawRows, kind: str, number: int, rows: slice) -> RawRows:
    name, key = f"{grid.name} [{kind}]", f"{grid.key}_{number}"
    return replace(grid, name=name, key=key, rows=grid.rows[rows], lines=grid.lines[rows])


def sections(grid: RawRows) -> list[RawRows]:
    """Split a grid where a table of the other kind starts, after a gap or with another number of cells."""
    if grid.typed:
        return [grid]
    lengths, lines = grid.rows.lengths(), grid.lines
    breaks = (
        i for i in range(len(lengths)) if not i or lengths[i] != lengths[i - 1] or lines[i] > lines[i - 1] + 1
    )
    first, start = None, 0
    for index in islice(breaks, _MOST_TRIED):
        kind = _opened_by(grid.rows[index])
        if kind is None or kind == first:
            continue
        has_data = index - start >= _FEWEST_ROWS and lengths[index - 1] == lengths[index - 2] > 1
        if first and has_data and len(lengths) - index > 1 and _holds_places(grid, first, index):
            return [_section(grid, first, 1, slice(index)), _section(grid, kind, 2, slice(index, None))]
        first, start = kind, index
    return [grid]


def _holds_places(grid: RawRows, first: str, split: int) -> bool:
    """Tell whether the nodes' section ends in numbers, as nodes named x and y in a table of links do not."""
    last = grid.rows[split - 1 if first == "nodes" else -1]
    return sum(map(cells.is_number, last)) > 1
