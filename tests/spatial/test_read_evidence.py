"""Files whose names mislead, and which the data settle: each stands for its kind."""

import json

import numpy as np
import pytest
from scipy.spatial import KDTree

import navsw
from tests.spatial.samples import (
    CASES,
    LINK_ROWS,
    LINKS,
    MATRIX,
    NODE_ROWS,
    NODES,
    PAIRS,
    XY,
    assert_sample,
    chosen,
    doubted,
    lines,
    named_links,
    npy,
    read,
    refusal,
)

RNG = np.random.default_rng(0)
REAL, OTHER = RNG.uniform(1000, 2000, (2, 80, 3)).round(2)
NEAREST = sorted(
    {(min(i, j), max(i, j)) for i, row in enumerate(KDTree(REAL).query(REAL, k=[2, 3, 4])[1]) for j in row}
)


def graphml(pairs, **columns):
    def data(node):
        return "".join(f'<data key="{title}">{values[node]}</data>' for title, values in columns.items())

    nodes = "".join(f'<node id="{node}">{data(node)}</node>' for node in range(len(REAL)))
    edges = "".join(f'<edge source="{i}" target="{j}"/>' for i, j in pairs)
    return f"<graphml><graph>{nodes}{edges}</graph></graphml>"


def named(stem, values):
    return {f"{stem}{axis}": column for axis, column in zip("xyz", values.T, strict=False)}


LAYOUT = np.column_stack([np.tanh((REAL[:, 0] - 1500) / 100), REAL[:, 1] / 5000]) * 900  # its links are short
STYLE = dict.fromkeys(("r", "g", "b", "size"), [9] * 80)
IN_A_CELL = {"pos": [f"({x}, {y}, {z})" for x, y, z in REAL]}


@pytest.mark.parametrize(
    "columns",
    [
        named("", LAYOUT) | STYLE | named("dn_position_", REAL),
        named("layout_", LAYOUT) | named("centre_of_mass_", REAL),
        named("viz_", LAYOUT) | IN_A_CELL,
    ],
    ids=["Gephi", "named so", "in one cell"],
)
def test_real_places_win_over_a_drawings_layout_and_one_answer_gives_either(columns):
    content = graphml(NEAREST, **columns)
    network = read(content)
    assert network.positions.tolist() == REAL.tolist() and doubted(network) == ["x"]
    drawn = read(content, x=next(iter(columns)))
    assert drawn.positions.tolist() == LAYOUT.tolist() and not doubted(drawn)


@pytest.mark.parametrize(
    "links", ["source,target\n" + lines(NEAREST), npy(np.eye(80, k=1) + np.eye(80, k=-1))], ids=len
)
def test_a_table_with_two_sets_of_coordinates_is_not_lines_if_links_name_its_rows(links):
    nodes = "id,layout_x,layout_y,roi_x,roi_y\n" + lines((i, *LAYOUT[i], *REAL[i, :2]) for i in range(80))
    assert read(nodes, links).positions.tolist() == REAL[:, :2].tolist()


def test_two_plain_sets_of_coordinates_are_judged_by_the_links():
    random_first = graphml(NEAREST, **named("", OTHER), **named("soma_", REAL))
    assert read(random_first).positions.tolist() == REAL.tolist() and not doubted(read(random_first))
    too_few_links = graphml(NEAREST[:20], **named("", OTHER), **named("soma_", REAL))
    assert doubted(read(too_few_links)) == ["x"]
    assert not doubted(read(graphml(NEAREST, **named("", REAL), **named("voxel_", REAL / 2))))
    degrees = {"lon": REAL[:, 0] / 100, "lat": REAL[:, 1] / 100}
    assert (
        not doubted(network := read(graphml(NEAREST, **named("", LAYOUT), **degrees))) and network.geographic
    )


def test_a_drawing_alone_is_remarked_on_and_asked_about_beside_other_fractions():
    alone = read(graphml(NEAREST, **named("viz_", LAYOUT), score=REAL[:, 0]))
    assert "a drawing's" in str(alone.report) and not doubted(alone)
    assert doubted(read(graphml(NEAREST, **named("viz_", LAYOUT), east=REAL[:, 0], north=REAL[:, 1]))) == [
        "x"
    ]


def streets(*shapes, properties=None):
    features = [
        {"type": "Feature", "properties": held, "geometry": {"type": "LineString", "coordinates": shape}}
        for shape, held in zip(shapes, properties or [{}] * len(shapes), strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


@pytest.mark.parametrize("copies", [1, 2, 3])
def test_a_vertex_is_one_junction_however_often_it_is_listed(copies):
    content = streets([[0, 0], *[[1, 0]] * copies, [2, 0]], [[1, 0], [1, 1]])
    assert doubted(read(content)) == ["junctions"]
    report = (network := read(content, junctions="vertices")).report
    assert (len(network.links), report.self_loops) == (3, 0)
    assert not doubted(read(streets([*[[0, 0]] * copies, [1, 0], *[[2, 0]] * copies], [[2, 0], [2, 1]])))


def test_lines_that_name_their_ends_under_any_titles_refer_to_a_table_of_nodes():
    rows = [(i + 10, j + 10, *(XY[i] + 0.001 * n), *(XY[j] - 0.001 * n)) for n, (i, j) in enumerate(PAIRS)]
    links = "sid,tid,lat1,lon1,lat2,lon2\n" + lines(rows)
    assert_sample(read("id,lat,lon\n" + lines((i + 10, *p) for i, p in enumerate(XY)), links), labels=None)
    assert "named by 'sid' and 'tid'" in str(read(links).report) and len(read(links).names) == 7
    assert len(read(links, source="none").names) == 16


def test_columns_of_counts_beside_lines_are_not_their_ends():
    rows = [(1 + n % 3, 1 + n // 3, *XY[i], *XY[j]) for n, (i, j) in enumerate(PAIRS)]
    assert len(read("lanes,tracks,lat1,lon1,lat2,lon2\n" + lines(rows)).names) == 7


@pytest.mark.parametrize("header", ["bus0,bus1", "this,that"])
@pytest.mark.parametrize("rows", [4, 5, 6])
def test_a_short_table_of_lines_with_zeros_is_no_matrix(header, rows):
    links = f"{header},r,b,g,rating\n" + lines([*row, 0.3, 0.0, 0, 900] for row in LINK_ROWS[1 : rows + 1])
    assert len(read(NODES, links).links) == rows


def test_a_square_table_of_lines_is_no_matrix_and_one_end_is_not_made_up_for():
    buses, table = (file.read_text() for file in sorted((CASES / "few_lines_with_zeros").iterdir()))
    assert len(read(buses, table.replace("rating\n", "rating\n,,,ohm,S,MW\n")).links) == 5
    rows = [row.split(",") for row in table.splitlines()]
    assert "which columns are the two ends" in str(refusal(buses, lines([row[0], *row[2:5]] for row in rows)))


def test_one_answer_settles_two_rival_tables():
    files = sorted((CASES / "lines_and_transformers").iterdir())
    assert doubted(navsw.read_network(*files)) == ["role_3"]
    for answer, links in (({"role_3": "links"}, 8), ({"role_3": "ignore"}, 6), ({"role_2": "ignore"}, 2)):
        network = navsw.read_network(*files, **answer)
        assert (len(network.links), doubted(network)) == (links, [])
    assert doubted(navsw.read_network(*files, links="transformers")) == ["role_2"]
    copies = NODES, NODES.replace("47.3769", "47.4"), LINKS
    assert [each.keyword for each in refusal(*copies).choices if each.value is None] == ["role_1", "role_2"]
    assert_sample(read(*copies, role_1="nodes"))
    assert_sample(read(*copies, role_2="ignore"))


def test_of_two_tables_with_coordinates_the_nodes_are_those_that_the_links_name():
    network = read("name,lat,lon\nWind farm,54.1,7.2\nDam,46.3,8.1\n", NODES, LINKS)
    assert_sample(network)
    assert "Ignored a" in str(network.report)
    partial = (
        lines(NODE_ROWS[:-1]),
        lines([NODE_ROWS[0], NODE_ROWS[-1]]),
        LINKS.replace("source,target", "u,v"),
    )
    assert "more than one holds nodes" in str(refusal(*partial))


def test_a_crowded_list_is_thinned_by_its_strengths_and_never_by_its_lengths():
    files = sorted((CASES / "crowded_fibre_counts").iterdir())
    assert doubted(navsw.read_network(*files)) == ["density"]
    network = navsw.read_network(*files, density=0.1)
    assert len(network.links) == 28 and "weight from 'number_of_fibers'" in str(network.report)
    nodes, tracts = (file.read_text() for file in files)
    assert not doubted(read(nodes, tracts.replace("number_of_fibers", "distance")))
    unclear = nodes, tracts.replace("mean_length", "anisotropy")
    assert doubted(read(*unclear)) == ["density"]
    assert chosen(refusal(*unclear, density=0.1))["weight_2"] is None
    assert len(read(*unclear, density=0.1, weight="anisotropy").links) == 28


def test_an_id_at_two_places_far_apart_is_refused_with_a_way_on():
    files = NODES + "Paris,33.7,-95.6\n", LINKS
    assert chosen(refusal(*files))["repeated"] is None
    assert_sample(read(*files, repeated="first"))
    assert read(*files, repeated="last").positions[2].tolist() == [33.7, -95.6]
    assert_sample(read(NODES + "Oz,1,1\nOz,2,2\n", LINKS))  # no link uses it


@pytest.mark.parametrize(
    "links",
    [
        "1 2\n2 3\n3 1\n",
        "1 2 0.5\n2 3 0.25\n1 3 1.5\n3 4 2\n",
        "u,v,km\na,b,3\nb,c,4\nc,a,9\n",
        "1,7\n1,8\n2,9\n",
        "a b 3.5\nb c 4.5\nc a 9.5\n",
        npy(MATRIX),
    ],
    ids=range(6),
)
def test_links_alone_lack_their_nodes(links):
    assert "the nodes are missing" in str(refusal(links))


@pytest.mark.parametrize(
    "nodes", [lines(XY), "1 10 20\n2 30 45\n3 55 70\n4 80 15\n", "x,y\n1,2\n2,3\n3,1\n"], ids=range(3)
)
def test_nodes_alone_lack_their_links(nodes):
    assert "the links are missing" in str(refusal(nodes))


@pytest.mark.parametrize(
    "content",
    [
        NODES + "\n" + LINKS,
        LINKS + NODES,
        "# nodes\n" + NODES + "# edges\n" + LINKS,
        "Nodes\n" + NODES + "Edges\n" + LINKS.replace("source,target", "u,v"),
        "[nodes]\n" + NODES + "[links]\n" + lines(LINK_ROWS[1:]),
    ],
    ids=range(5),
)
def test_two_tables_in_one_file_are_both_read(content):
    assert_sample(read(content))


def test_details_above_a_table_and_nodes_named_x_and_y_do_not_split_it():
    assert "[nodes]" not in str(read("Nodes:,7\nLinks:,8\n\n" + NODES, LINKS).report)
    network = read("id,x,y\na,0,0\nb,1,0\nx,2,1\ny,3,3\n", "from,to\na,b\nb,x\n\nx,y\ny,a\n")
    assert len(network.links) == 4


@pytest.mark.parametrize(
    "content", ["{'nodes': []}", "[{'id': 1}]", "{0: [1, 2], 1: [0]}", "{nodes: []}", "{(0, 1): 2}"]
)
def test_what_only_looks_like_json_is_named(content):
    assert "not JSON" in str(refusal(content))


@pytest.mark.parametrize("spelled", [("yes", "no"), ("TRUE", "FALSE"), (1, 0), ("Y", "")])
@pytest.mark.parametrize("condition", ["closed!=true", "closed != yes", "closed!=1"])
def test_yes_is_yes_however_it_is_spelled(spelled, condition):
    links = "from,to,closed\na,b,{1}\nb,c,{0}\n".format(*spelled)
    assert named_links(read("id,x\na,0\nb,1\nc,2\n", links, rows=condition)) == {("a", "b")}


def test_a_condition_that_changes_nothing_is_remarked_on():
    files = "id,x\na,0\nb,1\nc,2\n", "from,to,lanes\na,b,1\nb,c,2\n"
    assert "No row of b was left out by 'lanes!=true': 'lanes' has values such as '1', '2'" in str(
        read(*files, rows="lanes!=true").report
    )
    assert "so none is one-way" in str(read(*files, direction="lanes=3").report)


def test_on_the_globe_a_third_coordinate_is_left_out_unless_it_is_asked_for():
    files = "id,x,y,z\na,7.5,46.5,0\nb,8.5,47,900\nc,9.5,46.5,1\n", "from,to\na,b\nb,c\n"
    assert "the third column is not used" in str(read(*files).report)
    assert read(*files, distance="great-circle").positions[1].tolist() == [47, 8.5]
    assert "needs two coordinates" in str(refusal(*files, distance="great-circle", z="z"))


def test_a_weighted_list_that_names_no_node_shows_its_first_stranger():
    assert "'A', on line 1" in str(refusal(NODES, ("edges", "A,B,0.5\nB,C,1.5\nC,D,2.5\nD,A,2.5\n")))


def test_a_square_of_the_nodes_size_is_a_list_only_if_every_row_is_a_link():
    nodes, rows = lines(REAL[:4, :2]), [(1, 2, 7.5, 9.5), (1, 3, 6.5, 8.5), (2, 3, 5.5, 7.5)]
    assert chosen(read(nodes, lines([*rows, (3, 4, 8.5, 6.5)]), role_1="nodes"))["role_2"] == "links"
    assert chosen(read(nodes, lines([*rows, (3, 9, 8.5, 6.5)]), role_1="nodes"))["role_2"] == "matrix"


def test_the_names_of_the_files_break_a_tie():
    tables = "1 2\n2 3\n3 4\n4 1\n", "1 3\n2 4\n3 2\n4 1\n"
    assert "which holds the nodes" in str(refusal(*tables))
    assert read(("edges", tables[0]), ("nodes", tables[1])).positions[0].tolist() == [1, 3]


def test_a_weight_comes_before_a_count_and_a_count_before_any_other_number():
    nodes, rows = "id,x\na,0\nb,1\nc,2\nd,3\n", "a,b,7,0,1\nb,c,8,2,2\nc,d,9,3,3\n"
    assert "weight from 'weight'" in str(read(nodes, "from,to,fa,count,weight\n" + rows).report)
    assert "weight from 'count'" in str(read(nodes, "from,to,fa,count,km\n" + rows, threshold=2).report)


@pytest.mark.parametrize("first_id", [0, 1])
@pytest.mark.parametrize("has_ids", [True, False])
def test_short_links_tell_untitled_ends_from_a_count_beside_them(first_id, has_ids):
    nodes = [("id", "x", "y", "z"), *((first_id + row, *place) for row, place in enumerate(REAL))]
    counts = np.random.default_rng(1).integers(1, 80, len(NEAREST))
    links = [(count, first_id + i, first_id + j) for count, (i, j) in zip(counts, NEAREST, strict=True)]
    network = read(lines(row[not has_ids :] for row in nodes), lines([("trains", "this", "that"), *links]))
    assert network.links.tolist() == [list(pair) for pair in NEAREST]
    assert doubted(network) == ["source_2"]


def test_untitled_ends_are_asked_for_if_no_pair_gives_short_links():
    links = np.random.default_rng(1).integers(80, size=(200, 3))
    error = refusal(lines([("x", "y", "z"), *REAL]), lines([("trains", "this", "that"), *links]))
    assert chosen(error)["source_2"] is None


def test_a_first_link_between_unknown_nodes_is_no_header():
    network = read(NODES, lines([("Oz", "Ys", 1), *((*link, 1) for link in LINK_ROWS[1:])]))
    assert_sample(network)
    assert chosen(network)["header_2"] == "none"


def test_a_matrix_with_gaps_for_zeros_keeps_the_empty_column_of_a_node_that_nothing_links_to():
    rows = [["", 1, 1, ""], ["", "", 1, ""], ["", "", "", 1], ["", 1, "", ""]]
    network = read(lines([("x", "y", "z"), *REAL[:4]]), lines(rows))
    assert network.links.tolist() == [[0, 1], [0, 2], [1, 2], [2, 3], [3, 1]]


def test_a_json_graph_whose_codes_count_from_1_is_not_linked_by_its_rows_from_0():
    nodes = [{"code": row + 1, "x": x, "y": y} for row, (x, y, _) in enumerate(REAL)]
    links = [{"source": int(i) + 1, "target": int(j) + 1} for i, j in NEAREST]
    network = read(json.dumps({"nodes": nodes, "links": links}))
    assert network.links.tolist() == [list(pair) for pair in NEAREST]
