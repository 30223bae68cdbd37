"""Formats that are not read: each is named, with a way to convert it."""

import re

from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.files import PACKED, File
from navsw.spatial.reading.formats.text import FORMATS

_READABLE = f"What can be read is {FORMATS}."
_TO_GEOJSON = "Export its layer of lines as GeoJSON, with QGIS or with ogr2ogr -f GeoJSON."
_BY_OSMNX = "Load it with osmnx.graph_from_xml, and use osmnx.save_graphml."
_XML = rb"\A(?:\xef\xbb\xbf)?\s*(?:<\?[^>]*>\s*|<!--(?>.*?-->)\s*|<!DOCTYPE[^>]*>\s*)*+<"
_FIRST_LINE_HAS = rb"(?=[^\n]*\b%s\b)"

# What shows the format near the start of a file, its name, and what to do.
FOREIGN = (
    (
        rb"\A\x80[\x02-\x05]",
        "a pickle, which is never opened",
        "In Python, use SpatialNetwork.from_networkx.",
    ),
    (rb"\A(7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar)", "an archive to unpack first", _READABLE),
    (rb"\A%PDF", "a PDF", _READABLE),
    (
        rb"\A(?:\xef\xbb\xbf)?\s*(\[\s*)?\{\s*('[^'\n]*'|\w+|\([^)\n]*\))\s*:",
        "not JSON, but a Python dict or the like: its keys are not in double quotes",
        "Save it with json.dump.",
    ),
    (rb"\AMATLAB 7\.3", "a MATLAB 7.3 file, which is HDF5", "Save it again with save(…, '-v7')."),
    (rb"\A\x89HDF", "an HDF5 file", "Read its arrays with h5py, and save each with numpy.save."),
    (rb"\ASQLite format 3\0.{52}GP", "a GeoPackage", _TO_GEOJSON),
    (
        rb"\ASQLite format 3\0",
        "an SQLite database, such as a GeoPackage",
        f"Export its tables as CSV. Or: {_TO_GEOJSON}",
    ),
    (rb"\A\0\0\x27\x0a", "part of a Shapefile", _TO_GEOJSON),
    (_XML + rb"kml\b", "a KML file", _TO_GEOJSON),
    (rb'\A\s*\{.{0,200}"type"\s*:\s*"Topology"', "a TopoJSON file", _TO_GEOJSON),
    (rb"\A(PAR1|ARROW1)", "a Parquet or Arrow table", "Save it as CSV, with pandas."),
    (
        rb"\A(RD[XA]\d\n|X\n\0\0\0)",
        "a file of R's data",
        "Save it with write.csv, or with igraph as GraphML.",
    ),
    (
        rb"\A.{4,8}OSMHeader",
        "OpenStreetMap (OSM) data as PBF",
        f"Convert it to .osm with osmium cat. {_BY_OSMNX}",
    ),
    (
        _XML + rb"osm\b",
        "OpenStreetMap (OSM) data",
        _BY_OSMNX,
    ),
    (
        _XML + rb"(net|nodes|edges)\b",
        "a SUMO network",
        "Write its nodes and edges with netconvert --plain-output-prefix, and convert both with xml2csv.py. "
        "Its links are one-way.",
    ),
    (
        rb"(?im)^[ \t]*\[(JUNCTIONS|PIPES|CONDUITS)\]",
        "an EPANET or SWMM model",
        "Save its [COORDINATES] as a table of id, x, y, and the ends of its pipes, pumps and valves as "
        "one of source, target.",
    ),
    (
        rb"\A" + _FIRST_LINE_HAS % b"trip_id" + _FIRST_LINE_HAS % b"(stop_sequence|service_id)",
        "part of a GTFS timetable",
        "Keep stops.txt, and make a table of source, target from each trip's consecutive stops in "
        "stop_times.txt.",
    ),
    (
        rb'(?i)\A\s*(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{',
        "a Graphviz DOT file",
        "Convert it to GML with Graphviz's gv2gml.",
    ),
)


def refuse_foreign(file: File) -> None:
    start = file.data[:50_000]
    if PACKED.match(start):
        raise ReadError.at(file.name, f"this is an archive to unpack first. {_READABLE}")
    for pattern, name, advice in FOREIGN:
        if re.search(pattern, start, re.DOTALL):
            limit = ", and of XML only GraphML and GEXF can be read" if pattern.startswith(_XML) else ""
            raise ReadError.at(file.name, f"this is {name}{limit}. {advice}")
