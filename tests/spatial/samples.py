"""One small network, written in every format."""

import io
import json
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import numpy as np
import pytest
from scipy.io import savemat
from scipy.sparse import save_npz

from navsw.spatial.reading import ReadError, read_network

CASES = Path(__file__).with_name("cases")  # a folder for each habit, with the right results in expected.json
PLACES = {
    "Zürich": (47.3769, 8.5417),
    "Köln": (50.9375, 6.9603),
    "Paris": (48.8566, 2.3522),
    "Le Havre": (49.4944, 0.1079),
    "Brest": (48.3904, -4.4861),
    "Porto": (41.1579, -8.6291),
    "Roma": (41.9028, 12.4964),
}
NAMES = tuple(PLACES)
PAIRS = [(0, 1), (0, 2), (0, 6), (1, 2), (2, 3), (2, 5), (3, 4), (4, 5)]
NODE_ROWS = [["id", "lat", "lon"], *([name, *place] for name, place in PLACES.items())]
LINK_ROWS = [["source", "target"], *([NAMES[i], NAMES[j]] for i, j in PAIRS)]
XY = np.array(list(PLACES.values()))
MATRIX = np.zeros((7, 7))
MATRIX[tuple(np.transpose(PAIRS))] = 1
MATRIX += MATRIX.T


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


NODES, LINKS = lines(NODE_ROWS), lines(LINK_ROWS)


def read(*contents, **keywords):
    """Files are (name, content) pairs, or bare contents named a, b, c: a name that gives nothing away."""
    named = [c if isinstance(c, tuple) else (name, c) for name, c in zip("abcdefgh", contents, strict=False)]
    return read_network(*((name, c.encode() if isinstance(c, str) else c) for name, c in named), **keywords)


def refusal(*contents, **keywords):
    with pytest.raises(ReadError) as caught:
        read(*contents, **keywords)
    return caught.value


def named_links(network):
    pairs = [(network.names[i], network.names[j]) for i, j in network.links]
    return set(pairs) if network.directed else {tuple(sorted(pair)) for pair in pairs}


def chosen(holder):
    return {choice.keyword: choice.value for choice in getattr(holder, "report", holder).choices}


def doubted(network):
    return [choice.keyword for choice in network.report.doubts]


def assert_sample(network, labels=NAMES, geographic=True):
    assert network.links.tolist() == [list(pair) for pair in PAIRS]
    np.testing.assert_allclose(network.positions, XY, rtol=1e-12)
    assert (network.directed, network.geographic) == (False, geographic)
    assert labels is None or network.labels == labels


def npy(array, **keywords):
    np.save(stream := io.BytesIO(), array, **keywords)
    return stream.getvalue()


def sparse_npz(matrix):
    save_npz(stream := io.BytesIO(), matrix)
    return stream.getvalue()


def mat(compressed=True, **variables):
    savemat(stream := io.BytesIO(), variables, do_compression=compressed)
    return b"MATLAB 5.0 MAT-file".ljust(116) + stream.getvalue()[116:]  # without the time of day


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return stream.getvalue()


def xlsx_members(**sheets):
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    package = "http://schemas.openxmlformats.org/package/2006"

    def cell(place, value):
        if isinstance(value, str):
            return value and f'<c r="{place}" t="inlineStr"><is><t>{escape(value)}</t></is></c>'
        return f'<c r="{place}"><v>{value}</v></c>'

    def relations(*targets):
        listed = (
            f'<Relationship Id="r{i}" Type="{kinds}/{k}" Target="{t}"/>' for i, (k, t) in enumerate(targets)
        )
        return f'<Relationships xmlns="{package}/relationships">{"".join(listed)}</Relationships>'

    listed = "".join(f'<sheet name="{name}" sheetId="{i + 1}" r:id="r{i}"/>' for i, name in enumerate(sheets))
    members = {
        "[Content_Types].xml": f'<Types xmlns="{package}/content-types"/>',
        "_rels/.rels": relations(("officeDocument", "xl/workbook.xml")),
        "xl/workbook.xml": f'<workbook xmlns="{main}" xmlns:r="{kinds}"><sheets>{listed}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": relations(
            *(("worksheet", f"worksheets/sheet{i}.xml") for i in range(len(sheets)))
        ),
    }
    for i, rows in enumerate(sheets.values()):
        body = "".join(
            f'<row r="{r}">{"".join(cell(f"{chr(65 + c)}{r}", v) for c, v in enumerate(row))}</row>'
            for r, row in enumerate(rows, 1)
        )
        members[f"xl/worksheets/sheet{i}.xml"] = (
            f'<worksheet xmlns="{main}"><sheetData>{body}</sheetData></worksheet>'
        )
    return members


def xlsx(**sheets):
    return zipped(xlsx_members(**sheets))


def graphml(default="undirected"):
    nodes = "".join(
        f'<node id="{name}"><data key="a">{lat}</data><data key="b">{lon}</data></node>\n'
        for name, (lat, lon) in PLACES.items()
    )
    edges = "".join(f'<edge id="e" source="{s}" target="{t}"/>\n' for s, t in LINK_ROWS[1:])
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        '<key id="b" for="node" attr.name="Longitude"/>\n<key id="a" for="node" attr.name="Latitude"/>\n'
        f'<graph edgedefault="{default}">\n{nodes}{edges}</graph>\n</graphml>\n'
    )


def gexf():
    nodes = "".join(
        f'<node id="{i}" label="{name}"><viz:position x="{lon}" y="{lat}" z="0.0"/></node>\n'
        for i, (name, (lat, lon)) in enumerate(PLACES.items())
    )
    edges = "".join(f'<edge source="{i}" target="{j}"/>\n' for i, j in PAIRS)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">\n'
        f"<graph>\n<nodes>\n{nodes}</nodes>\n<edges>\n{edges}</edges>\n</graph>\n</gexf>\n"
    )


def gml(pairs=PAIRS):
    nodes = "".join(
        f'  node [\n    id {i}\n    label "{name}"\n    Longitude {lon}\n    Latitude {lat}\n  ]\n'
        for i, (name, (lat, lon)) in enumerate(PLACES.items())
    )
    edges = "".join(f'  edge [ source {i} target {j} id "e" ]\n' for i, j in pairs)
    return f'Creator "a test"\ngraph [\n{nodes}{edges}]\n'


def pajek(sections="*Arcs\n*Edges\n"):
    vertices = "".join(
        f' {i} "{name}" {lon} {lat} 0.5\n' for i, (name, (lat, lon)) in enumerate(PLACES.items(), 1)
    )
    return f"*Vertices 7\n{vertices}{sections}" + "".join(f" {i + 1} {j + 1} 0.25\n" for i, j in PAIRS)


def node_link():
    nodes = [{"id": name, "lat": lat, "lon": lon} for name, (lat, lon) in PLACES.items()]
    links = [{"source": source, "target": target} for source, target in LINK_ROWS[1:]]
    return json.dumps({"nodes": nodes, "links": links}, ensure_ascii=False, indent=1)


def geojson(points=True, lines=True):
    def feature(kind, coordinates, **properties):
        return {
            "type": "Feature",
            "properties": properties,
            "geometry": {"type": kind, "coordinates": coordinates},
        }

    features = [feature("Point", place[::-1], name=name) for name, place in PLACES.items() if points]
    for lanes, (a, b) in enumerate(LINK_ROWS[1:] if lines else ()):
        features.append(feature("LineString", [PLACES[a][::-1], (lanes, 45), PLACES[b][::-1]], lanes=lanes))
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False, indent=1)
