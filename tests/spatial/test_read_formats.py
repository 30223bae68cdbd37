"""Matrices, workbooks and graph files."""

import gzip
import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import navsw
from tests.spatial.samples import (
    LINK_ROWS,
    MATRIX,
    NAMES,
    NODE_ROWS,
    NODES,
    PAIRS,
    PLACES,
    XY,
    assert_sample,
    gexf,
    gml,
    graphml,
    lines,
    mat,
    named_links,
    npy,
    pajek,
    read,
    refusal,
    sparse_npz,
    xlsx,
    zipped,
)

XLS = Path(__file__).with_name("sample.xls")  # the sample network, on two sheets
WHOLE = MATRIX.astype(int)
LABELLED = [[name, *row] for name, row in zip(NAMES, WHOLE, strict=True)]
ORDER = [3, 0, 6, 1, 5, 2, 4]


@pytest.mark.parametrize(
    "matrix",
    [
        lines(WHOLE),
        "# seven cities\n" + lines(MATRIX * 1e-3, "\t"),
        "Roads between cities\n\n" + lines(WHOLE, " "),
        lines(MATRIX / 4, ";").replace(".", ","),
        lines(MATRIX > 0),
        lines(WHOLE).replace("0", ""),
        lines(WHOLE).replace("0", "#N/A", 1),
        lines(np.where(MATRIX, MATRIX, np.inf)),
        lines([NAMES, *WHOLE]),
        lines(LABELLED),
        lines([["", *NAMES], *LABELLED]),
        lines([["city", *NAMES], *LABELLED]),
        lines([NAMES, *LABELLED], "\t"),
        lines([["", *NAMES], *(LABELLED[i] for i in ORDER)]),
        lines([range(7), *WHOLE]),
        lines([["", *range(7)], *([i, *row] for i, row in enumerate(WHOLE))]),
        npy(MATRIX),
        npy(MATRIX > 0),
        npy(np.asfortranarray(MATRIX).astype(">f4")),
        mat(A=MATRIX, note="a text", n=7),
        mat(False, A=sparse.csc_array(MATRIX)),
        mat(A=sparse.csc_array(MATRIX > 0), other=np.eye(9)),
    ],
    ids=lambda matrix: repr(matrix[:12]),
)
def test_a_matrix_beside_the_nodes(matrix):
    assert_sample(read(matrix, NODES))


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (lines(WHOLE[1:]), "must be square"),
        (lines(WHOLE[:1]), "must be square"),
        (lines([["", *NAMES]]), "which columns are the two ends"),
        (lines(WHOLE[:, 1:]), "must be square"),
        (lines(row[::-1] for row in [["", *NAMES], *LABELLED]), "b, line "),
        (lines(WHOLE[1:, 1:]), "6 rows, but a has 7 nodes"),
        (lines(WHOLE)[:-3], "line 7: this row of the matrix is 6 long"),
        (lines(WHOLE)[:-2] + "x", "line 7: 'x' in the matrix"),
        (npy(np.ones((3, 7, 7))), "3 × 7 × 7"),
        (npy(np.ones((60, 61))), "60 rows of 61"),
        (npy(MATRIX)[:-8], "cut short"),
        (npy(MATRIX * 1j), "real numbers"),
        (b"MATLAB 7.3 MAT-file".ljust(512), "-v7"),
    ],
    ids=range(13),
)
def test_a_damaged_matrix_is_refused_and_never_taken_for_a_table(matrix, cause):
    assert cause in str(refusal(NODES, matrix))


def test_doubtful_entries_are_noted():
    assert "links nearly every pair" in str(read(NODES, npy(np.ones((7, 7)))).report)
    assert "16 negative numbers" in str(read(NODES, npy(-MATRIX)).report)
    assert "one triangle" in str(read(NODES, npy(np.triu(MATRIX))).report)


def test_arrays_of_coordinates_links_and_names():
    for files in (
        (npy(XY), npy(MATRIX), npy(np.array(NAMES))),
        (npy(XY.T), npy(np.array(PAIRS).T), "\n".join(NAMES)),
        (mat(W=MATRIX, xy=XY, names=np.array(NAMES, object)),),
        (mat(net={"W": MATRIX, "xy": XY, "names": np.array(NAMES)}),),
        (zipped({"W.npy": npy(MATRIX), "xy.npy": npy(XY), "names.npy": npy(np.array(NAMES))}),),
    ):
        assert_sample(read(*files), geographic=False)


def test_a_sparse_matrix_that_scipy_saved():
    for kind in (sparse.csr_array, sparse.csc_matrix, sparse.coo_array):
        assert read(NODES, sparse_npz(kind(np.triu(MATRIX)))).links.tolist() == [list(pair) for pair in PAIRS]


def test_three_nodes_in_three_dimensions():
    points, path = [[0.5, 1, 2], [3, 4, 5.5], [6, 7.5, 8]], [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
    network = read(lines(path), npy(points))
    assert (network.positions.tolist(), network.links.tolist()) == (points, [[0, 1], [1, 2]])


def test_brainnet_files():
    nodes = "#seven\n" + lines(([*p, i, 1, 2.5, f"R{i}"] for i, p in enumerate(XY)), "\t")
    network = read(("a.node", nodes), ("a.edge", lines(WHOLE, "\t")))
    assert network.positions.tolist() == [[*p, i] for i, p in enumerate(XY)]
    assert network.labels[:2] == ("R0", "R1")


def test_workbooks():
    title = [["Cities"], [], ["", "where", ""]]
    assert_sample(read(xlsx(About=[["Made up"]], One=LINK_ROWS, Two=title + NODE_ROWS)))
    assert_sample(navsw.read_network(XLS))
    numbers = read(xlsx(N=[["id", "x"], [1, 0.5], [2, "1,5"]]), "source,target\n1,2")
    assert (numbers.names, numbers.positions.tolist()) == (("1", "2"), [[0.5], [1.5]])
    assert "a [N], row 3: 'far'" in str(refusal(xlsx(N=[["id", "x", "y"], [1, 0, 0], [2, 1, "far"]]), "1,2"))


@pytest.mark.parametrize("text", [graphml(), gexf(), gml(), pajek()], ids=["graphml", "gexf", "gml", "pajek"])
def test_graph_files_by_content_in_any_encoding(text):
    for content in (
        gzip.compress(text.encode()),
        zipped({"folder/g": text, "__MACOSX/folder/._g": b"\0\5\26\7"}),
        ("\n" + text).replace("\n", "\r\n").encode("utf-16"),
        text.replace("UTF-8", "ISO-8859-1").replace("\n", "\r").encode("latin-1"),
    ):
        assert_sample(read(("wrong.csv", content)))


@pytest.mark.parametrize("writer", ["write_graphml", "write_gexf", "write_gml", "write_pajek"])
@pytest.mark.parametrize("kind", ["Graph", "DiGraph"])
def test_what_networkx_writes(writer, kind):
    nx = pytest.importorskip("networkx")
    graph = getattr(nx, kind)()
    graph.add_nodes_from((name, {"x": lon, "y": lat}) for name, (lat, lon) in PLACES.items())
    graph.add_edges_from(LINK_ROWS[1:])
    getattr(nx, writer)(graph, stream := io.BytesIO())
    network = read(stream.getvalue())
    assert (network.labels, network.directed) == (NAMES, kind == "DiGraph")
    assert (network.links.tolist(), network.positions.tolist()) == ([list(p) for p in PAIRS], XY.tolist())


def test_positions_nested_listed_or_by_default():
    link, edge = "edge [ source 1 target 2 ]", '<edge source="1" target="2"/>'
    drawn = '<node id="{}"><data key="g"><y:Geometry x="{}" y="1" width="2" height="2"/></data></node>'
    for text in (
        f"graph [ node [ id 1 graphics [ x 1 y 2 w 9 ] ] node [ id 2 graphics [ x 3 y 2 ] ] {link} ]",
        f"graph [ # a note\n node [ id 1 pos 1 pos 2 ] node [ id 2 pos 3 pos 2 ] {link} ]",
        f"<graphml><graph>{drawn.format(1, 0)}{drawn.format(2, 2)}{edge}</graph></graphml>",
        f'<graphml><key id="y" for="node"><default>2</default></key><graph>{edge}'
        '<node id="1"><data key="x">1</data></node><node id="2"><data key="x">3</data></node>'
        "</graph></graphml>",
    ):
        assert read(text).positions.tolist() == [[1, 2], [3, 2]]


def test_a_stated_reference_system_decides_the_distance():
    text = gml().replace("Longitude", "x").replace("Latitude", "y")
    assert not read(text.replace("graph [", 'graph [ crs "EPSG:32610"')).geographic
    near_origin = (
        'graph [ crs "epsg:4326" node [ id 1 x 0 y 1 ] node [ id 2 x 1 y 0 ] edge [ source 1 target 2 ] ]'
    )
    assert read(near_origin).geographic


def test_pajek_sections():
    start = "% a note\n*Network n\n*vertices 3\n1 a 0.1 0.1 ic Red\n2 b 0.2 0.3\n3 c 0.4 0.1\n"
    both = {("1", "2"), ("2", "3"), ("3", "2")}
    assert named_links(read(start + "*Arcs\n1 2\n*Edges\n2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n")) == both
    assert named_links(read(start + "*Arcslist\n1 2\n2 3\n3 2\n")) == both
    assert named_links(read(start + "*Matrix\n0 1 0\n0 0 1\n0 1 0\n")) == both
    assert not read(start + "*Edgeslist\n1 2 3\n").directed


def test_pajek_labels_unquoted_or_left_out():
    network = read('*Vertices 3\n1 New York 0.1 0.2\n2 0.3 0.4\n3 "2.5" 0.5 0.6\n*Edges\n1 2\n2 3\n')
    assert network.labels == ("New York", "2", "2.5")
    assert network.positions.tolist() == [[0.1, 0.2], [0.3, 0.4], [0.5, 0.6]]


def test_a_graph_with_no_places_takes_them_from_a_table():
    bare = gml().replace("Longitude", "a").replace("Latitude", "b")
    assert "no coordinates by any known name" in str(refusal(bare))
    assert_sample(read(bare, NODES))
    assert_sample(read(bare, longitude="a", latitude="b"))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (graphml()[:-30], "line 20: the XML is damaged"),
        (graphml("sideways"), "line 5: 'sideways' is not a direction"),
        (graphml().replace("</graphml>", "<graph/></graphml>"), "second graph"),
        ("<?xml version='1.0'?><osm/>", "only GraphML and GEXF"),
        (gml()[:-3], "cut short"),
        (gml().replace("]", "", 1), "line 9: a ] is missing"),
        (gml().replace("id 0", ""), "line 3: this node has no id"),
        (pajek() + "1 9\n", "line 19: '9' is not the number of a vertex"),
        (pajek(""), "line 9: vertex 1 is listed twice"),
        ('{"nodes": []}', "JSON"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "not a format"),
        (b"", "empty"),
        (gzip.compress(b"abc" * 99)[:-9], "gzip"),
        (xlsx(A=NODE_ROWS)[:-40], "damaged"),
    ],
    ids=range(14),
)
def test_a_damaged_file_is_refused(content, cause):
    assert cause in str(refusal(content))


def test_reading_text_imports_nothing_heavy():
    code = (
        "import sys, navsw; navsw.read_network(('n', b'id,x\\na,0\\nb,1'), ('l', b'from,to\\na,b'));"
        "print({'dash', 'pandas', 'networkx', 'python_calamine', 'scipy.io'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "set()\n"
