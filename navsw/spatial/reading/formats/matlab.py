"""MATLAB's level 5 files, as `save -v6` and `-v7` write them.

scipy.io.loadmat trusts the sizes and type codes in a file, and a damaged one can crash the interpreter.
This reads what a network needs: numbers, sparse matrices, text, cells of text, and the fields of a struct.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from navsw.spatial.reading import names
from navsw.spatial.reading.cells import as_cell
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.arrays import array_grid
from navsw.spatial.reading.formats.files import File, shown_name
from navsw.spatial.reading.parts import RawRows

TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
TYPES |= {17: "u2", 18: "u4"}
MATRIX, COMPRESSED, UTF8 = 14, 15, 16
CELL, STRUCT, CHAR, SPARSE, NUMERIC = 1, 2, 4, 5, range(6, 16)
COMPLEX, DEEPEST = 0x800, 4

Elements = Iterator[tuple[int, memoryview]]


class MatlabParser:
    """Damage shows as ValueError, LookupError, struct.error or zlib.error."""

    def __init__(self, file: File, reading: Reading) -> None:
        self.name, self.reading, self.budget = file.name, reading, reading.budget
        self.order = {b"IM": "<", b"MI": ">"}[file.data[126:128]]
        self.visited = 0

    def elements(self, data: memoryview) -> Elements:
        at = 0
        while at + 8 <= len(data):
            kind, size = struct.unpack_from(self.order + "II", data, at)
            if kind >> 16:  # a small element, which shares eight bytes with its tag
                yield kind & 0xFFFF, data[at + 4 : at + 4 + min(kind >> 16, 4)]
                at += 8
                continue
            if at + 8 + size > len(data):
                raise ValueError
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == COMPRESSED else -size % 8)

    def take(self, elements: Elements) -> tuple[int, memoryview]:
        for element in elements:
            return element
        raise ValueError

    def numbers(self, element: tuple[int, memoryview]) -> Any:
        return np.frombuffer(element[1], self.order + TYPES[element[0]])

    def indices(self, elements: Elements) -> Any:
        values = self.numbers(self.take(elements))
        if values.dtype.kind == "f":
            raise ValueError
        return values.astype(np.int64)

    def variables(self, data: memoryview) -> Iterator[tuple[str, Any]]:
        for kind, body in self.elements(data):
            if kind == COMPRESSED:
                unpacker = zlib.decompressobj()
                unpacked = unpacker.decompress(body, self.budget.left("unpacked_bytes") + 1)
                self.budget.spend("unpacked_bytes", len(unpacked), self.name)
                if not unpacker.eof:
                    raise ValueError
                kind, body = self.take(self.elements(memoryview(unpacked)))
            if kind != MATRIX:
                raise ValueError
            yield from self.arrays(body, "", 0)

    def arrays(self, body: memoryview, path: str, depth: int) -> Iterator[tuple[str, Any]]:
        """The arrays in one variable, by name. An array of a kind that is not read is None."""
        self.visited += 1
        if self.visited > self.budget.limits.nodes + self.budget.limits.files:
            raise self.budget.refusal("nodes", self.name)
        if not body:
            return
        elements = self.elements(body)
        flags = int(self.indices(elements)[0])
        kind = flags & 0xFF
        if kind > NUMERIC[-1]:  # an object, such as a table or a string array, with a layout of its own
            yield path or "an object", None
            return
        shape = self.indices(elements)[:32].tolist()
        name = path or bytes(self.take(elements)[1][:63]).decode("latin-1")
        if path:
            self.take(elements)
        if len(shape) < 2 or min(shape) < 0:
            raise ValueError
        count = math.prod(shape)
        if not count or not name:
            return
        if kind == SPARSE:
            yield name, self.sparse(elements, shape)
            return
        self.budget.spend("cells", count, self.name)
        if kind in NUMERIC and not flags & COMPLEX:
            yield name, self.numbers(self.take(elements)).reshape(shape, order="F")
        elif kind == CHAR:
            yield name, self.text(self.take(elements), shape[0])
        elif kind == CELL and depth < DEEPEST:
            yield name, self.cell(elements, shape, depth)
        elif kind == STRUCT and count == 1 and depth < DEEPEST:
            length, fields = int(self.indices(elements)[0]), bytes(self.take(elements)[1])
            for at in range(0, len(fields), length):
                field = fields[at : at + length].partition(b"\0")[0].decode("latin-1")
                yield from self.arrays(self.take(elements)[1], f"{name}.{field[:63]}", depth + 1)
        else:
            yield name, None

    def sparse(self, elements: Elements, shape: list[int]) -> Any:
        self.budget.check("nodes", max(shape), self.name)
        rows, starts = self.indices(elements), self.indices(elements)
        count = int(starts[-1])
        self.budget.check("links", count // 2, self.name)
        if len(starts) != shape[1] + 1 or starts[0] or starts.min() < 0 or starts.max() > len(rows):
            raise ValueError
        columns = np.repeat(np.arange(shape[1]), np.diff(starts))
        kind, body = self.take(elements)
        # MATLAB tags the single bytes of a logical matrix as doubles.
        values = self.numbers((2 if len(body) < 8 * count and kind == 9 else kind, body))
        values = values[:count].astype(values.dtype.newbyteorder("="))
        return sparse.coo_array((values, (rows[:count], columns)), shape=(shape[0], shape[1]))

    def text(self, element: tuple[int, memoryview], height: int) -> Any:
        if element[0] == UTF8:
            letters = bytes(element[1]).decode("utf-8", "replace")
        else:
            with np.errstate(invalid="ignore"):
                letters = self.numbers(element).astype("<u4").tobytes().decode("utf-32-le", "replace")
        if height > len(letters):
            raise ValueError
        self.budget.check("nodes", height, self.name)
        return np.array([letters[row::height][:500] for row in range(height)], dtype=object)

    def cell(self, elements: Elements, shape: list[int], depth: int) -> Any:
        """A cell array whose every cell is one text or number."""
        values = []
        for _ in range(math.prod(shape)):
            held = [array for _, array in self.arrays(self.take(elements)[1], "cell", depth + 1)]
            if held and (len(held) > 1 or not isinstance(held[0], np.ndarray) or held[0].size > 1):
                return None
            values.append(held[0].item() if held else "")
        return np.array(values, dtype=object).reshape(shape, order="F")


def read_mat(file: File, reading: Reading) -> list[RawRows]:
    if not file.data.startswith(b"MATLAB"):
        raise ReadError.at(file.name, "this version of .mat cannot be read. Save it with save(…, '-v7').")
    found: list[tuple[str, Any]] = []
    try:
        for named in MatlabParser(file, reading).variables(memoryview(file.data)[128:]):
            found.append(named)
            if len(found) > reading.budget.limits.files:
                raise ReadError.at(file.name, f"there are more than {reading.budget.limits.files} variables.")
    except ReadError:
        raise
    except (ValueError, LookupError, OverflowError, struct.error, zlib.error):
        raise ReadError.at(file.name, "this .mat file is damaged or cut short.") from None
    grids, one_way = [], None
    for number, (variable, array) in enumerate(found, 1):
        name = f"{file.name} [{shown_name(variable)}]"
        if array is None:
            reading.note(f"Ignored {name}: only plain numbers and text can be read.")
        elif math.prod(array.shape) > 1 or sparse.issparse(array):
            grids.append(array_grid(name, f"{file.key}_{number}", array, reading))
        elif "".join(names.words(variable.rpartition(".")[2])) in ("directed", "isdirected") and array.size:
            one_way = as_cell(array.item()).lower() in ("1", "true", "yes")
        else:
            reading.sources.append(f"{name}: a single value, which is not used.")
    for grid in grids:
        grid.one_way = one_way
    if not grids:
        raise ReadError.at(
            file.name, "it holds no array of plain numbers. Save tables or graphs as matrices."
        )
    return grids
