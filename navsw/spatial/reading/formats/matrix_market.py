"""Matrix Market: a banner, a line of sizes, and then entries by coordinate or all in column order.

`scipy.io.mmread` misreads what Fortran programs write: it takes 1.5D+02 for 1.5, without an error.
"""

from array import array

import numpy as np
from scipy import sparse

from navsw.model import excerpt
from navsw.spatial.reading import cells
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.arrays import array_grid
from navsw.spatial.reading.formats.text import Text
from navsw.spatial.reading.parts import RawRows

_FORTRAN = str.maketrans("Dd", "ee")  # 1.0D+00


def _count_entries(sizes: list[int], symmetry: str) -> int:
    """Return how many entries the file should hold. Only a sparse matrix declares that, as its third size."""
    if len(sizes) == 3:
        return sizes[2]
    height, width = sizes
    if symmetry == "general":
        return height * width
    # Only one triangle is stored. A skew-symmetric matrix leaves out its diagonal, which is zero.
    side = height - 1 if symmetry == "skew-symmetric" else height
    return side * (side + 1) // 2


def read_matrix_market(text: Text, reading: Reading) -> RawRows:
    name, budget = text.file.name, reading.budget
    banner = text.start.lstrip().partition("\n")[0].lower().split()
    if "complex" in banner:
        raise ReadError.at(name, "the matrix is complex. Save it as real numbers.", 1)
    if banner[-1] not in ("general", "symmetric", "skew-symmetric"):
        raise ReadError.at(name, "the banner should end in general, symmetric or skew-symmetric.", 1)
    is_dense, is_mirrored = "array" in banner, "symmetric" in banner or "skew-symmetric" in banner
    lines = ((n, line.split()) for n, line in enumerate(text.lines(), 1) if line.strip()[:1] not in ("", "%"))
    line, words = next(lines, (1, []))
    sizes = [size for size in map(cells.whole, words) if size is not None and size >= 0]
    if not len(words) == len(sizes) == (2 if is_dense else 3) or not min(sizes[:2]):
        raise ReadError.at(name, f"{excerpt(' '.join(words))} is not the line of the matrix's sizes.", line)
    height, width = sizes[:2]
    if is_mirrored and height != width:
        raise ReadError.at(name, f"a symmetric matrix cannot be {height:,} × {width:,}.", line)
    budget.check("nodes", max(height, width), name)
    skew = "skew-symmetric" in banner
    count = _count_entries(sizes, symmetry=banner[-1])
    fields = 1 if is_dense else 2 if "pattern" in banner else 3
    budget.spend("cells", height * width if is_dense else count * fields, name)

    numbers = array("d")
    for line, words in lines:
        try:
            entry = [float(word.translate(_FORTRAN)) for word in (words if is_dense else words[:fields])]
        except ValueError:
            raise ReadError.at(
                name, f"{excerpt(' '.join(words))} is not an entry of numbers.", line
            ) from None
        if len(entry) == 2 < fields:
            raise ReadError.at(
                name, "this entry has no value. Give it one, or call the matrix a pattern.", line
            )
        if not is_dense and (
            len(words) < 2
            or not all(n % 1 == 0 < n <= most for n, most in zip(entry, sizes[:2], strict=False))
        ):
            raise ReadError.at(
                name, f"{excerpt(' '.join(words))} is outside the {height:,} × {width:,} matrix.", line
            )
        numbers.extend(entry)
        if len(numbers) > count * fields:
            raise ReadError.at(
                name, f"there are more entries than the {count:,} that the sizes declare.", line
            )
    if len(numbers) < count * fields:
        raise ReadError.at(
            name, f"the file is cut short: it has {len(numbers) // fields:,} of {count:,} entries."
        )
    entries = np.frombuffer(numbers).reshape(-1, fields).T
    if is_dense and not is_mirrored:
        return array_grid(name, text.file.key, entries.reshape((height, width), order="F"), reading)
    columns, rows = np.triu_indices(height, skew) if is_dense else entries[1::-1].astype(np.int32) - 1
    values = entries[-1] if fields != 2 else np.ones(count)
    if is_mirrored:
        off = rows != columns
        rows, columns = np.append(rows, columns[off]), np.append(columns, rows[off])
        values = np.append(values, -values[off] if skew else values[off])
    matrix = sparse.coo_array((values, (rows, columns)), shape=(height, width))
    if fields == 2:  # an entry that is listed twice adds up, but a pattern has no values to add
        matrix.sum_duplicates()
        matrix.data[:] = 1
    is_places = min(height, width) <= 3 and height != width
    return array_grid(name, text.file.key, matrix.toarray() if is_places else matrix, reading)
