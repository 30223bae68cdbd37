"""Bytes into tables and graphs. There is a module for each format, which is told from the content."""

import re
from collections.abc import Sequence

from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.arrays import read_npy, read_sparse_npz
from navsw.spatial.reading.formats.delimited import read_delimited
from navsw.spatial.reading.formats.excel import read_workbook
from navsw.spatial.reading.formats.files import DOCUMENT_MEMBERS, ZIP, File, member_paths
from navsw.spatial.reading.formats.gml import read_gml
from navsw.spatial.reading.formats.json_files import COMMENTS, read_json
from navsw.spatial.reading.formats.matlab import read_mat
from navsw.spatial.reading.formats.matrix_market import read_matrix_market
from navsw.spatial.reading.formats.pajek import read_pajek
from navsw.spatial.reading.formats.sections import sections
from navsw.spatial.reading.formats.text import Text
from navsw.spatial.reading.formats.tntp import read_tntp
from navsw.spatial.reading.formats.xml_graphs import read_xml_graph
from navsw.spatial.reading.parts import Part

OLD_EXCEL = b"\xd0\xcf\x11\xe0"
JSON = re.compile(COMMENTS + r'\s*((\[\s*)?\{\s*"|\[\s*\[)')
TEXT_FORMATS = (
    (r"\A\s*<(\?xml|!|(\w+:)?(graphml|gexf|html)\b)", read_xml_graph),
    (r"\A\s*%%?MatrixMarket\b", read_matrix_market),
    (r"^<END OF METADATA>", read_tntp),
    (r"^[ \t]*\*vertices\b", read_pajek),
    (r'(^|["\d] )[ \t]{0,40}graph\s{0,40}\[\s*(#|[^\W\d]\w*\s)', read_gml),
)


def parse(file: File, reading: Reading) -> Sequence[Part]:
    data = file.data
    if data.startswith(ZIP) and "format.npy" in member_paths(file.name, data):
        return [read_sparse_npz(file, reading)]
    if data.startswith(ZIP) and not DOCUMENT_MEMBERS & member_paths(file.name, data):
        raise ReadError.at(file.name, "this is an archive within an archive. Unpack it first.")
    if data.startswith((ZIP, OLD_EXCEL)):
        return read_workbook(file, reading)
    if data.startswith(b"\x93NUMPY"):
        return [read_npy(file, reading)]
    if re.match(rb"MATLAB \d\.\d MAT", data) or (file.suffix == "mat" and b"\0\0" in data[:20]):
        return read_mat(file, reading)
    text = Text(file, reading)
    if not text.start.strip() and text.is_short:
        raise ReadError.at(file.name, "the file is empty.")
    if JSON.match(text.start):
        return read_json(text, reading)
    for pattern, read in TEXT_FORMATS:
        if re.search(pattern, text.start[:100_000], re.IGNORECASE | re.MULTILINE):
            return [read(text, reading)]
    grid = read_delimited(text, reading)
    grid.one_way = file.suffix == "tntp" or None
    return sections(grid)
