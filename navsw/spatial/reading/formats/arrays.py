"""NumPy's .npy and SciPy's sparse .npz files, and arrays of any origin as grids."""

import io
import math
import warnings
from tokenize import TokenError
from typing import Any

import numpy as np
from scipy import sparse

from navsw.spatial.reading.cells import as_cell
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.files import File, zip_members
from navsw.spatial.reading.parts import SMALL_SQUARE, RawRows
from navsw.spatial.reading.rows import Rows


def array_grid(name: str, key: str, array: Any, reading: Reading) -> RawRows:
    """A square array stays one. Any other becomes rows, its longer side running down."""
    if sparse.issparse(array):
        return RawRows(name, key, Rows(), (), unit="row", typed=True, array=array)
    array = np.squeeze(array)
    array = array.reshape(-1, 1) if array.ndim < 2 else array
    if array.ndim > 2:
        shape = " × ".join(map(str, array.shape))
        flaw = ReadError.at(
            name, f"the array is {shape}. Save one table or matrix from it, in two dimensions."
        )
        return RawRows(name, key, Rows(), (), unit="row", typed=True, flaw=flaw)
    height, width = array.shape
    square = height == width > 1 and array.dtype.kind in "biuf"
    if (square and height > SMALL_SQUARE) or (min(height, width) > 50 and array.dtype.kind in "biuf"):
        return RawRows(name, key, Rows(), (), unit="row", typed=True, array=array)
    if height <= 3 < width:
        array = array.T
    limits = reading.budget.limits
    if len(array) > max(limits.nodes, limits.links):
        raise reading.budget.refusal("links", name)
    rows = Rows(list(map(as_cell, row.tolist())) for row in array) if array.size else Rows()
    return RawRows(
        name, key, rows, range(1, len(rows) + 1), unit="row", typed=True, array=array if square else None
    )


def _load(file: File, reading: Reading) -> Any:
    stream = io.BytesIO(file.data)
    npy = np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):  # about headers from Python 2
            major, _ = npy.read_magic(stream)
            read_header = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
            shape, fortran, dtype = read_header(stream)
    except (ValueError, TypeError, SyntaxError, TokenError, RecursionError, MemoryError, LookupError):
        raise ReadError.at(file.name, "the header of this .npy file is damaged.") from None
    if dtype.kind not in "biufUS" or not dtype.itemsize:
        held = "Python objects, which are never unpickled" if dtype.hasobject else "neither numbers nor text"
        raise ReadError.at(file.name, f"the array holds {held}. Save it as plain real numbers.")
    if min(shape, default=1) < 1 or len(shape) > 32:
        raise ReadError.at(file.name, "the array is empty.")
    count = math.prod(shape)
    reading.budget.spend("cells", count, file.name)
    if count * dtype.itemsize > len(file.data) - stream.tell():
        raise ReadError.at(file.name, "the array is cut short.")
    array = np.frombuffer(file.data, dtype, count, stream.tell())
    if dtype.kind == "U":
        codes = array.view(np.dtype(np.uint32).newbyteorder(dtype.byteorder))
        if ((codes > 0x10FFFF) | (codes >> 11 == 0x1B)).any():  # beyond Unicode, or half of a pair
            raise ReadError.at(file.name, "the array's text is damaged.")
    array = array.reshape(shape, order="F" if fortran else "C")
    return np.strings.decode(array, "utf-8", "replace") if dtype.kind == "S" else array


def read_npy(file: File, reading: Reading) -> RawRows:
    return array_grid(file.name, file.key, _load(file, reading), reading)


def read_sparse_npz(file: File, reading: Reading) -> RawRows:
    """Any layout is turned into rows and columns here, since scipy does not check stored indices."""
    held = {
        path.removesuffix(".npy"): _load(File(file.name, content, file.key), reading)
        for path, content in zip_members(file.name, file.data, reading.budget)
    }
    try:
        layout, (height, width) = str(held["format"]), held["shape"].tolist()
        if layout == "coo":
            rows, columns = held["coords"] if "coords" in held else (held["row"], held["col"])
        else:
            inner = held["indices"]
            outer = np.searchsorted(held["indptr"], np.arange(len(inner)), side="right") - 1
            rows, columns = {"csr": (outer, inner), "csc": (inner, outer)}[layout]
        matrix = sparse.coo_array((held["data"], (rows, columns)), shape=(height, width))
    except (ValueError, TypeError, LookupError, OverflowError):
        raise ReadError.at(file.name, "this is not a sound sparse matrix in CSR, CSC or COO form.") from None
    return array_grid(file.name, file.key, matrix, reading)
