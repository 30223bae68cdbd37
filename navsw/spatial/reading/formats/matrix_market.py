"""Matrix Market: a banner, a line of sizes, and then entries by coordinate or all in column order.

`scipy.io.mmread` misreads what Fortran programs write: it takes 1.5D+02 for 1.5, without an error.
"""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from navsw.model import excerpt
from navsw.solvers.work import Floats
from navsw.spatial.reading import cells
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.arrays import array_grid
from navsw.spatial.reading.formats.text import Text
from navsw.spatial.reading.parts import RawRows

_FORTRAN = str.maketrans("Dd", "ee")  # 1.0D+00


Lines = Iterator[tuple[int, list[str]]]  # the words of each line, with its number


@dataclass(frozen=True)
class _Header:
    """What the banner and the line of sizes say. A dense matrix lists only values, and a pattern none."""

    is_dense: bool
    is_pattern: bool
    symmetry: str
    height: int
    width: int
    declared_entries: int

    @property
    def fields(self) -> int:
        """How many numbers make one entry."""
        if self.is_dense:
            return 1
        if self.is_pattern:
            return 2
        return 3

    @property
    def entries(self) -> int:
        """How many entries the file should hold."""
        if not self.is_dense:
            return self.declared_entries
        if self.symmetry == "general":
            return self.height * self.width
        # Only one triangle is stored. A skew-symmetric matrix leaves out its diagonal, which is zero.
        side = self.height - 1 if self.symmetry == "skew-symmetric" else self.height
        return side * (side + 1) // 2


def _read_header(text: Text, lines: Lines) -> _Header:
    name = text.file.name
    banner = text.start.lstrip().partition("\n")[0].lower().split()
    is_dense, symmetry = "array" in banner, banner[-1]
    if "complex" in banner:
        raise ReadError.at(name, "the matrix is complex. Save it as real numbers.", 1)
    if symmetry not in ("general", "symmetric", "skew-symmetric"):
        raise ReadError.at(name, "the banner should end in general, symmetric or skew-symmetric.", 1)
    line, words = next(lines, (1, []))
    sizes = [size for size in map(cells.whole, words) if size is not None and size >= 0]
    expected = 2 if is_dense else 3  # a sparse matrix also declares its entries
    if not len(words) == len(sizes) == expected or 0 in sizes[:2]:
        raise ReadError.at(name, f"{excerpt(' '.join(words))} is not the line of the matrix's sizes.", line)
    height, width = sizes[:2]
    if symmetry != "general" and height != width:
        raise ReadError.at(name, f"a symmetric matrix cannot be {height:,} × {width:,}.", line)
    return _Header(is_dense, "pattern" in banner, symmetry, height, width, declared_entries=sum(sizes[2:]))


def _numbers_on_line(words: list[str], header: _Header, name: str, line: int) -> list[float]:
    """Return one entry of a sparse matrix, or any number of a dense one's."""
    used = words if header.is_dense else words[: header.fields]
    try:
        numbers = [float(word.translate(_FORTRAN)) for word in used]
    except ValueError:
        raise ReadError.at(name, f"{excerpt(' '.join(words))} is not an entry of numbers.", line) from None
    if header.is_dense:
        return numbers
    if len(numbers) == 2 and not header.is_pattern:
        raise ReadError.at(name, "this entry has no value. Give it one, or call the matrix a pattern.", line)
    if len(numbers) < 2 or not (_is_index(numbers[0], header.height) and _is_index(numbers[1], header.width)):
        cause = f"{excerpt(' '.join(words))} is outside the {header.height:,} × {header.width:,} matrix."
        raise ReadError.at(name, cause, line)
    return numbers


def _is_index(number: float, size: int) -> bool:
    return number.is_integer() and 1 <= number <= size


def _read_entries(lines: Lines, header: _Header, name: str) -> Floats:
    """Return the entries as an array with a row for each of their fields."""
    count, numbers = header.entries, array("d")
    expected = count * header.fields
    for line, words in lines:
        numbers.extend(_numbers_on_line(words, header, name, line))
        if len(numbers) > expected:
            cause = f"there are more entries than the {count:,} that the sizes declare."
            raise ReadError.at(name, cause, line)
    if len(numbers) < expected:
        found = len(numbers) // header.fields
        raise ReadError.at(name, f"the file is cut short: it has {found:,} of {count:,} entries.")
    return np.frombuffer(numbers).reshape(-1, header.fields).T


def _as_sparse(entries: Floats, header: _Header) -> sparse.coo_array:
    is_skew, has_values = header.symmetry == "skew-symmetric", header.fields != 2
    if header.is_dense:
        columns, rows = np.triu_indices(header.height, is_skew)
    else:
        rows, columns = entries[:2].astype(np.int32) - 1
    values = entries[-1] if has_values else np.ones(header.entries)
    if header.symmetry != "general":
        off_diagonal = rows != columns
        mirrored = values[off_diagonal]
        if is_skew:
            mirrored = -mirrored
        rows, columns = np.append(rows, columns[off_diagonal]), np.append(columns, rows[off_diagonal])
        values = np.append(values, mirrored)
    matrix = sparse.coo_array((values, (rows, columns)), shape=(header.height, header.width))
    if not has_values:  # an entry that is listed twice adds up, but a pattern has no values to add
        matrix.sum_duplicates()
        matrix.data[:] = 1
    return matrix


def read_matrix_market(text: Text, reading: Reading) -> RawRows:
    name, key, budget = text.file.name, text.file.key, reading.budget
    lines = ((n, line.split()) for n, line in enumerate(text.lines(), 1) if line.strip()[:1] not in ("", "%"))
    header = _read_header(text, lines)
    height, width = header.height, header.width
    budget.check("nodes", max(height, width), name)
    if header.is_dense:
        budget.spend("cells", height * width, name)
    else:
        budget.spend("cells", header.entries * header.fields, name)
    entries = _read_entries(lines, header, name)
    if header.is_dense and header.symmetry == "general":
        return array_grid(name, key, entries.reshape((height, width), order="F"), reading)
    matrix = _as_sparse(entries, header)
    if min(height, width) <= 3 and height != width:  # these are places, and not links
        return array_grid(name, key, matrix.toarray(), reading)
    return array_grid(name, key, matrix, reading)
