"""JSON, Matrix Market, other packings and drawings; and the formats that are only named."""

import bz2
import io
import json
import lzma
import sqlite3

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.io import mmwrite

from navsw import SpatialNetwork
from navsw.spatial.reading.formats import text
from tests.spatial.samples import (
    LINK_ROWS,
    LINKS,
    MATRIX,
    NAMES,
    NODES,
    PAIRS,
    PLACES,
    XY,
    assert_sample,
    doubted,
    geojson,
    gml,
    graphml,
    mat,
    named_links,
    node_link,
    read,
    refusal,
    zipped,
)

RECORDS = [{"id": name, "lat": lat, "lon": lon} for name, (lat, lon) in PLACES.items()]


def sample_graph(kind=nx.Graph):
    graph = kind()
    graph.add_nodes_from((name, {"lat": lat, "lon": lon}) for name, (lat, lon) in PLACES.items())
    graph.add_edges_from(LINK_ROWS[1:])
    return graph


@pytest.mark.parametrize("writer", [nx.node_link_data, nx.adjacency_data, nx.cytoscape_data])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_the_json_that_networkx_writes(writer, kind):
    network = read(json.dumps(writer(sample_graph(kind)), ensure_ascii=False, indent=1))
    assert (network.names, network.directed) == (NAMES, kind is nx.DiGraph)
    assert (network.links.tolist(), network.positions.tolist()) == ([list(p) for p in PAIRS], XY.tolist())


@pytest.mark.parametrize(
    "files",
    [
        [{"links": [{"source": i, "target": j} for i, j in PAIRS], "nodes": RECORDS}],
        [{"nodes": RECORDS, "links": [{"source": RECORDS[i], "target": RECORDS[j]} for i, j in PAIRS]}],
        [
            {
                "nodes": [{"name": r["id"], "lat": r["lat"], "lon": r["lon"]} for r in RECORDS],
                "edges": LINK_ROWS[1:],
            }
        ],
        [
            [{"data": {"id": r["id"]}, "position": {"x": r["lon"], "y": r["lat"]}} for r in RECORDS]
            + [{"data": {"source": a, "target": b}} for a, b in LINK_ROWS[1:]]
        ],
        [
            {
                "graph": {
                    "nodes": {r["id"]: {"metadata": r} for r in RECORDS},
                    "edges": [{"from": a, "to": b} for a, b in LINK_ROWS[1:]],
                }
            }
        ],
        [RECORDS, [{"source": a, "target": b} for a, b in LINK_ROWS[1:]]],
    ],
    ids=["d3 by index", "d3 once run", "by name", "Cytoscape.js", "keyed", "records"],
)
def test_the_json_that_others_write(files):
    assert_sample(read(*map(json.dumps, files)))


def test_nodes_whose_ids_are_their_coordinates():
    graph = nx.grid_2d_graph(3, 4)
    written = "\n".join(nx.generate_graphml(graph)), json.dumps(nx.node_link_data(graph))
    for network in (SpatialNetwork.from_networkx(graph), *map(read, written)):
        assert network.positions.tolist() == [list(node) for node in graph]
        assert network.distance(*network.links.T).tolist() == [1] * 17


def test_geojson_lines_meet_at_their_ends_or_at_points():
    assert_sample(read(geojson()))
    assert_sample(read(geojson(lines=False), geojson(points=False)))
    assert_sample(read(geojson(lines=False), LINKS))
    bare = read(geojson(points=False))
    assert (len(bare.names), len(bare.links), bare.geographic, doubted(bare)) == (7, 8, True, [])


def test_geojson_lines_that_cross_at_a_vertex_are_asked_about():
    cross = [[[-1, 0], [0, 0], [1, 0]], [[0, -1], [0, 0], [0, 0.5], [0, 1]]]
    content = json.dumps({"type": "Feature", "geometry": {"type": "MultiLineString", "coordinates": cross}})
    assert (doubted(read(content)), len(read(content).links)) == (["junctions"], 2)
    assert len(read(content, junctions="vertices").links) == 4


@pytest.mark.parametrize("matrix", [MATRIX, sparse.coo_array(MATRIX), sparse.coo_array(MATRIX.astype(int))])
@pytest.mark.parametrize("symmetry", ["symmetric", "general"])
def test_the_matrix_market_files_that_scipy_writes(matrix, symmetry):
    mmwrite(links := io.BytesIO(), matrix, symmetry=symmetry, comment="a note")
    mmwrite(places := io.BytesIO(), XY)
    assert_sample(read(links.getvalue(), places.getvalue()), labels=None, geographic=False)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("7 7 2\n1 2\n", "has 1 of 2"),
        ("7 7 1\n1 2\n2 3\n", "line 4: there are more"),
        ("7 7 1\n0 1\n", "outside"),
    ],
)
def test_a_damaged_matrix_market_file_is_refused(body, cause):
    assert cause in str(refusal(NODES, "%%MatrixMarket matrix coordinate pattern general\n" + body))


@pytest.mark.parametrize("packing", [bz2, lzma])
def test_other_packings(packing):
    assert_sample(read(packing.compress(NODES.encode()), LINKS))
    assert "damaged or cut short" in str(refusal(packing.compress(NODES.encode())[:-9], LINKS))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_text_is_the_same_wherever_its_pieces_end(monkeypatch, encoding):
    for size in range(401, 409):
        monkeypatch.setattr(text, "_PIECE", size)
        for content in (graphml(), gml(), node_link(), geojson()):
            assert_sample(read(content.replace("\n", "\r\n").encode(encoding)))


def test_the_arrows_of_a_drawing_give_the_directions():
    node = '<node id="{0}"><data key="g"><y:Geometry x="{0}00" y="{0}"/></data></node>'
    edge = '<edge source="{}" target="{}"><data key="e"><y:Arrows source="{}" target="none"/></data></edge>'
    edges = edge.format(1, 2, "standard") + edge.format(2, 3, "none")
    xml = (
        f'<graphml><graph edgedefault="directed">{"".join(map(node.format, "123"))}{edges}</graph></graphml>'
    )
    nodes = "".join(f"node [ id {n} graphics [ x {n}00 y {n} ] ] " for n in "123")
    edges = 'edge [ source 1 target 2 graphics [ sourceArrow "standard" ] ] '
    edges += 'edge [ source 2 target 3 graphics [ fill "0" ] ]'
    for content in (xml, f'Creator "yFiles"\ngraph [ directed 1 {nodes}{edges} ]'):
        assert named_links(read(content)) == {("2", "1"), ("2", "3"), ("3", "2")}


def geopackage():
    database = sqlite3.connect(":memory:")
    database.executescript("pragma application_id = 0x47504B47; create table roads (geom)")
    content = database.serialize()
    database.close()
    return content


GTFS = {
    "stops.txt": NODES.replace("id", "stop_id"),
    "transfers.txt": "from_stop_id,to_stop_id\nRoma,Paris\n",
    "stop_times.txt": "trip_id,arrival_time,stop_id,stop_sequence\n1,08:00:00,Roma,1\n",
}


@pytest.mark.parametrize(
    ("content", "name", "tool"),
    [
        (zipped(GTFS), "GTFS", "stop_times.txt"),
        ("[TITLE]\nA town\n\n[JUNCTIONS]\n;ID Elev\n1 20\n", "EPANET", "[COORDINATES]"),
        ('<?xml version="1.0"?>\n<!-- made by <netconvert> -->\n<net version="1.9"/>', "SUMO", "xml2csv"),
        ('<osm version="0.6"/>', "OSM", "osmnx"),
        (b"\0\0\0\x0d\x0a\x09OSMHeader\x18", "OSM", "osmium"),
        (geopackage(), "a GeoPackage", "ogr2ogr"),
        (b"\x89HDF\r\n\x1a\n" + bytes(99), "HDF5", "h5py"),
        ("digraph roads {\n a -> b\n}", "DOT", "gv2gml"),
    ],
    ids=range(8),
)
def test_a_format_that_is_not_read_is_named_with_a_way_to_convert_it(content, name, tool):
    message = str(refusal(content))
    assert name in message and tool in message and "missing" not in message


def test_a_blank_among_the_labels_leaves_the_id():
    network = read(mat(A=MATRIX, xy=XY, names=np.array(["", *NAMES[1:]], object)))
    assert network.labels == ("1", *NAMES[1:])
