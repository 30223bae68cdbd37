"""Tells a file's format from its content, and parses it. Each parser is imported when it is needed."""

import re
from collections.abc import Sequence

from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.delimited import read_delimited
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.files import DOCUMENT_MEMBERS, GZIP, ZIP, File, member_paths
from navsw.spatial.reading.table import Part
from navsw.spatial.reading.text import FORMATS, decode

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
REFUSED = {
    **dict.fromkeys((b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"), "a pickle, which is never opened"),
    **dict.fromkeys((GZIP, b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"Rar!"), "an archive to unpack first"),
    b"\x89HDF": "an HDF5 file",
    b"%PDF": "a PDF",
}
MARKUP = re.compile(r"\s*<(\?xml|!|(\w+:)?(graphml|gexf|html)\b)", re.IGNORECASE)
PAJEK = re.compile(r"^[ \t]*\*vertices\b", re.IGNORECASE | re.MULTILINE)
GML = re.compile(r'(^|["\d] )[ \t]{0,40}graph\s{0,40}\[\s*(#|[^\W\d]\w*\s)', re.IGNORECASE | re.MULTILINE)
JSON = re.compile(r'\s*(\[\s*)?\{\s*"')


def parse(file: File, reading: Reading) -> Sequence[Part]:
    data = file.data
    for signature, kind in REFUSED.items():
        if data.startswith(signature):
            raise ReadError.at(file.name, f"this is {kind}. What can be read is {FORMATS}.")
    if data.startswith(ZIP) and "format.npy" in member_paths(file.name, data):
        from navsw.spatial.reading.arrays import read_sparse_npz

        return [read_sparse_npz(file, reading)]
    if data.startswith(ZIP) and not DOCUMENT_MEMBERS & member_paths(file.name, data):
        raise ReadError.at(file.name, "this is an archive within an archive. Unpack it first.")
    if data.startswith((ZIP, OLD_EXCEL)):
        from navsw.spatial.reading.excel import read_workbook

        return read_workbook(file, reading)
    if data.startswith(b"\x93NUMPY"):
        from navsw.spatial.reading.arrays import read_npy

        return [read_npy(file, reading)]
    if re.match(rb"MATLAB \d\.\d MAT", data) or (file.suffix == "mat" and b"\0\0" in data[:20]):
        from navsw.spatial.reading.matlab import read_mat

        return read_mat(file, reading)
    text = decode(file, reading)
    start = text[:100_000]
    if not text or text.isspace():
        raise ReadError.at(file.name, "the file is empty.")
    if MARKUP.match(start):
        from navsw.spatial.reading.markup import read_markup

        return [read_markup(file, text, reading)]
    if PAJEK.search(start):
        from navsw.spatial.reading.pajek import read_pajek

        return [read_pajek(file, text, reading)]
    if GML.search(start):
        from navsw.spatial.reading.gml import read_gml

        return [read_gml(file, text, reading)]
    if JSON.match(start):
        raise ReadError.at(file.name, f"this is JSON. What can be read is {FORMATS}.")
    return [read_delimited(file, text, reading)]
