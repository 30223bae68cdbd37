"""Steps that make links of a table: pairs of nodes, with their directions and weights."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from navsw.model import excerpt
from navsw.solvers.work import Floats, Ints
from navsw.spatial.reading import cells
from navsw.spatial.reading.parts import NO_COLUMN, Table
from navsw.spatial.reading.steps.nodes import UNKNOWN, Ids, Lookup
from navsw.spatial.reading.steps.numbers import Amounts
from navsw.spatial.reading.steps.shaping import Condition
from navsw.spatial.reading.tables import PlanStep, Tables
from navsw.spatial.report import counted

BACK, BOTH, FORTH = -1, 0, 1


@dataclass(frozen=True)
class Cut:
    """Keeps the strongest `density` of all pairs, or the links from a `threshold` up."""

    density: float = 1.0
    threshold: float | None = None

    @property
    def is_given(self) -> bool:
        return self.density < 1 or self.threshold is not None

    def floor(self, weights: Floats, pairs: int) -> float:
        """Return a weight below which no link is kept, of these among so many pairs."""
        if self.threshold is not None:
            return self.threshold
        most = math.ceil(self.density * pairs) + 1
        if most >= len(weights):
            return -math.inf
        return float(np.partition(weights, -most)[-most])


@dataclass(frozen=True, eq=False)
class Links:
    pairs: Ints  # indices of nodes, or NO_ID or UNKNOWN
    one_way: NDArray[np.bool_]  # for each, as its file has it
    weights: Floats  # NaN if there are none
    left_out: int  # as too weak
    source: str
    description: str  # their sentence in the report
    notes: tuple[str, ...]
    mirrored: bool = False  # from a symmetric matrix, so that each stands for both ways
    before_cut: Ints | None = None  # the nodes that had links before any were left out


@dataclass(frozen=True)
class Ends(PlanStep[Lookup]):
    """The two nodes of each row."""

    table: PlanStep[Table]
    columns: tuple[int, int]
    ids: Ids

    def run(self, tables: Tables) -> Lookup:
        table, ids = tables.make(self.table), tables.make(self.ids)
        known = {name: name for name in ids.names}  # so that an id is held once, however long it is
        texts = (cells.composed(cell) for column in self.columns for cell in table.rows.cells(column))
        found = ids.find([known.setdefault(text, text) for text in texts], table.name)
        pairs, notes = found.nodes.reshape(2, -1).T, found.notes
        if (pairs == UNKNOWN).any():
            row, side = np.argwhere(pairs == UNKNOWN)[0].tolist()
            stranger = f"{excerpt(table.rows[row][self.columns[side]])}, on {table.unit} {table.lines[row]}"
            notes += (f"The first id in {table.name} that is not among the nodes is {stranger}.",)
        return Lookup(pairs, notes)


@dataclass(frozen=True)
class Ways:
    """Which way the links run. `terms` gives the way for each cell of `column`, and others have `default`."""

    default: int = BOTH
    column: int = NO_COLUMN
    terms: tuple[tuple[str, int], ...] = ()
    one_way_if: Condition | None = None

    def of_rows(self, table: Table) -> NDArray[np.int8]:
        if self.one_way_if:
            return np.where(self.one_way_if.met(table), FORTH, BOTH).astype(np.int8)
        if self.column == NO_COLUMN:
            return np.full(len(table.rows), self.default, np.int8)
        terms = dict(self.terms)
        return np.array([terms.get(cell, self.default) for cell in table.column(self.column)], np.int8)


@dataclass(frozen=True)
class TableLinks(PlanStep[Links]):
    """One link for each row whose weight is not 0."""

    ends: Ends
    ways: Ways
    weights: Amounts | None

    def run(self, tables: Tables) -> Links:
        table, found = tables.make(self.ends.table), tables.make(self.ends)
        ways = self.ways.of_rows(table)
        weights = tables.make(self.weights) if self.weights else np.full(len(ways), np.nan)
        kept = weights != 0
        pairs = np.where((ways == BACK)[:, None], found.nodes[:, ::-1], found.nodes)[kept]
        return Links(
            pairs=pairs,
            one_way=(ways != BOTH)[kept],
            weights=weights[kept],
            left_out=len(kept) - len(pairs),
            source=table.name,
            description=self._description(table),
            notes=table.notes + found.notes,
        )

    def _description(self, table: Table) -> str:
        facts, used = [counted(len(table.rows), "link")], [*self.ends.columns, self.ways.column]
        # A graph file's first three columns are the format's, and not the user's.
        is_graph = table.typed and table.header[:3] == ("source", "target", "directed")
        if not is_graph:
            facts.append(f"from {' to '.join(map(table.title, self.ends.columns))}")
        if self.ways.column != NO_COLUMN and not (is_graph and self.ways.column == 2):
            facts.append(f"direction from {table.title(self.ways.column)}")
        if self.weights:
            facts.append(f"weight from {table.title(self.weights.column)}")
            used.append(self.weights.column)
        return f"{table.name}: {', '.join(facts)}.{table.unused(used)}"
