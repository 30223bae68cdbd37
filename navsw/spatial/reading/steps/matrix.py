"""Steps that make links of a square of numbers, with or without labels along its sides."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from navsw.model import excerpt
from navsw.spatial.reading import cells
from navsw.spatial.reading.parts import RawRows
from navsw.spatial.reading.steps.links import Cut, Links
from navsw.spatial.reading.steps.nodes import UNKNOWN, Ids, Lookup
from navsw.spatial.reading.tables import PlanStep, Tables
from navsw.spatial.report import counted

_WORDS = {"true": 1.0, "false": 0.0, "inf": np.inf, "-inf": -np.inf, "infinity": np.inf}
_ROUNDING = 1e-6  # of the largest weight, by which the two sides of a symmetric matrix may differ


def entry(cell: str) -> float | None:
    """Return the number in a cell of a matrix, or None if it holds other text."""
    return _WORDS[cell.lower()] if cell.lower() in _WORDS else cells.number(cell)


@dataclass(frozen=True)
class Layout:
    """Where a matrix lies in a grid: the first row and column of its numbers, and if it has labels."""

    top: int
    left: int
    width: int
    height: int
    headed: bool = False
    labelled: bool = False

    @property
    def square(self) -> bool:
        return self.height == self.width > 1

    def side_labels(self, grid: RawRows) -> list[str]:
        return cells.comparable(grid.rows[self.top :].column(self.left - 1)) if self.labelled else []

    def top_labels(self, grid: RawRows) -> list[str]:
        if not self.headed:
            return []
        row = grid.rows[self.top - 1]
        lacks_corner = self.labelled and len(row) < self.left + self.width
        return cells.comparable(row[self.left - lacks_corner :][: self.width])


@dataclass(frozen=True)
class MatrixLabels(PlanStep[list[str]]):
    """The labels of a matrix's rows, or else of its columns, or none."""

    grid: PlanStep[RawRows]
    layout: Layout

    def run(self, tables: Tables) -> list[str]:
        grid = tables.make(self.grid)
        labels = self.layout.side_labels(grid) or self.layout.top_labels(grid)
        return labels if len(labels) == self.layout.width else []


@dataclass(frozen=True, eq=False)
class Matrix:
    """Dense or sparse, `rows` and `columns` broadcast against `values`."""

    size: int
    values: Any
    rows: Any
    columns: Any
    linked: Any  # which values are links: in a symmetric matrix, only those on one side
    symmetric: bool
    notes: tuple[str, ...]

    @property
    def pairs(self) -> int:
        """The number of pairs of nodes that could be linked."""
        return self.size * (self.size - 1) // (2 if self.symmetric else 1)

    def between(self) -> Any:
        """Return which values link two different nodes."""
        return self.linked & (self.rows != self.columns)

    def entries(self, chosen: Any) -> Any:
        if chosen.ndim == 2:
            return np.argwhere(chosen)
        return np.column_stack([self.rows[chosen], self.columns[chosen]])

    def linked_rows(self) -> Any:
        between = self.between()
        if between.ndim == 2:
            return np.flatnonzero(between.any(axis=0) | between.any(axis=1))
        return np.union1d(self.rows[between], self.columns[between])


def _is_symmetric(array: Any, values: Any) -> bool:
    """Tell whether `array` would be symmetric with these values in place of its own."""
    if values.ndim == 1:
        values = sparse.csr_array((values, array.coords), shape=array.shape)
    return bool((values - values.T).max() <= _ROUNDING * max(values.max(), -values.min()))


@dataclass(frozen=True)
class MatrixValues(PlanStep[Matrix]):
    """If the matrix is to be `thinned`, it is symmetric only if its weights are, and not only its links."""

    grid: PlanStep[RawRows]
    layout: Layout
    thinned: bool

    def run(self, tables: Tables) -> Matrix:
        grid, size, notes = tables.make(self.grid), self.layout.width, []
        array: Any = self._parsed(grid, tables) if grid.array is None else grid.array
        side, top = self.layout.side_labels(grid), self.layout.top_labels(grid)
        if side and top and side != top:
            if sorted(top) == sorted(side) and len(set(side)) == len(side):
                places = {label: index for index, label in enumerate(top)}
                array = array[:, [places[label] for label in side]]
            else:
                notes.append(
                    f"The rows and columns of {grid.name} have different labels, and were paired in order."
                )
        if not isinstance(array, np.ndarray):
            array = sparse.coo_array(array)
            array.sum_duplicates()
            values, (rows, columns) = array.data, array.coords
        else:
            values, (rows, columns) = array, np.ogrid[:size, :size]
        linked = (values != 0) & np.isfinite(values)
        if unknown := int(values.size - np.count_nonzero(np.isfinite(values))):
            notes.append(f"{grid.name}: took {counted(unknown, 'empty or infinite cell')} as no link.")
        if (negative := int(np.count_nonzero((values < 0) & linked))) and not self.thinned:
            notes.append(
                f"{grid.name}: took {counted(negative, 'negative number')} as links, like any other but 0."
            )
        if self.thinned:
            symmetric = _is_symmetric(array, np.where(linked, values, 0).astype(float, copy=False))
        else:
            symmetric = _is_symmetric(array, linked.astype(np.float32))
        if symmetric:
            linked &= rows <= columns
        return Matrix(size, values, rows, columns, linked, symmetric, tuple(notes))

    def _parsed(self, grid: RawRows, tables: Tables) -> Any:
        top, left, width = self.layout.top, self.layout.left, self.layout.width
        array = np.empty((width, width))
        for index, row in enumerate(grid.rows[top:]):
            tables.progress(index / width)
            if len(row) < left + width or any(row[left + width :]):
                raise grid.error(
                    f"this row of the matrix is {len(row) - left:,} long, not {width:,}.", top + index
                )
            texts = row[left : left + width]
            values = cells.plain_numbers(texts)
            if values is None:
                known = {text: entry(text) for text in dict.fromkeys(texts)}
                for text, value in known.items():
                    if value is None:
                        raise grid.error(f"{excerpt(text)} in the matrix is not a number.", top + index)
                values = np.array([known[text] for text in texts], float)
            array[index] = values
        return array


@dataclass(frozen=True)
class MatrixLinks(PlanStep[Links]):
    """The links of a matrix, whose rows are the nodes with these `labels`, or else the nodes in order.

    A full matrix is cut before its entries are listed, to save memory and to be within the limits.
    """

    values: MatrixValues
    ids: Ids
    labels: MatrixLabels | None
    one_way: bool
    cut: Cut

    def run(self, tables: Tables) -> Links:
        matrix, name = tables.make(self.values), tables.make(self.values.grid).name
        kept = matrix.linked & (
            matrix.values >= self.cut.floor(matrix.values[matrix.between()], matrix.pairs)
        )
        count = int(np.count_nonzero(kept))
        tables.budget.check("links", count, name)
        found = self._nodes_of_rows(name, tables)
        how = "matched to the nodes by its labels" if self.labels else "in the order of the nodes"
        return Links(
            pairs=found.nodes[matrix.entries(kept)],
            one_way=np.full(count, self.one_way),
            weights=matrix.values[kept].astype(float),
            left_out=int(np.count_nonzero(matrix.linked)) - count,
            source=name,
            description=f"{name}: a {matrix.size:,} × {matrix.size:,} matrix, {how}.",
            notes=matrix.notes + found.notes,
            mirrored=matrix.symmetric,
            before_cut=found.nodes[matrix.linked_rows()],
        )

    def _nodes_of_rows(self, name: str, tables: Tables) -> Lookup:
        ids = tables.make(self.ids)
        if self.labels is None:
            return Lookup(ids.of_row)
        labels = tables.make(self.labels)
        found = ids.find(labels, name)
        if UNKNOWN not in found.nodes:
            return found
        stranger = excerpt(labels[found.nodes.tolist().index(UNKNOWN)])
        note = f"The first label of {name} that is not among the nodes is {stranger}."
        return Lookup(found.nodes, (*found.notes, note))
