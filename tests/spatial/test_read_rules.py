"""A small file for each of the reader's rules that only an unusual file needs."""

import json

import numpy as np
import pytest

from tests.spatial.samples import doubted, lines, mat, named_links, npy, read, refusal

NODES = "id,x,y\na,0,500\nb,1000,520\nc,2000,560\nd,3000,700\n"
LINKS = "from,to\na,b\nb,c\nc,d\n"
PATH = {("a", "b"), ("b", "c"), ("c", "d")}
X, Y = [1000.5, 2000.5, 3000.5, 4000.5], [500.5, 520.5, 560.5, 700.5]
PLACES = np.column_stack([X, Y]).tolist()
BARE_NODES, NUMBERED_LINKS = lines(PLACES), "from,to\n0,1\n1,2\n2,3\n"
MATRIX = np.eye(4, k=1) + np.eye(4, k=-1)
SEGMENTS = "x1,y1,x2,y2\n7,7,900,9\n900,9,1900,20\n"
ENDS_OF_SEGMENTS = [[7, 7], [900, 9], [1900, 20]]


def graph_with(**columns):
    """A path of four nodes in GraphML."""
    nodes = ""
    for node in range(4):
        data = "".join(f'<data key="{key}">{values[node]}</data>' for key, values in columns.items())
        nodes += f'<node id="{node}">{data}</node>'
    edges = "".join(f'<edge source="{node}" target="{node + 1}"/>' for node in range(3))
    return f"<graphml><graph>{nodes}{edges}</graph></graphml>"


def labelled_matrix(labels):
    return lines([["", *labels], *([label, *row] for label, row in zip(labels, MATRIX, strict=True))])


def pairs(text):
    """Turn "ab bc" into links."""
    return {tuple(pair) for pair in text.split()}


@pytest.mark.parametrize(
    ("links", "keywords", "kept"),
    [
        ("from;to;weight\na;b;0,5\nb;c;1,5\nc;d;2,25\n", {"threshold": 1}, "bc cd"),
        ("from\tto\tweight\na\tb\t0,5\nb\tc\t1,5\nc\td\t2,25\n", {"threshold": 1}, "bc cd"),
        ("from;to;weight\na;b;1,500\nb;c;2,500\nc;d;900\n", {"threshold": 2}, "bc cd"),
        ("from;to;weight\na;b;1,500\nb;c;2,500\nc;d;900\n", {"threshold": 1000, "decimal": "point"}, "ab bc"),
        ("from,to,id,fibres\na,b,17,5\nb,c,12,9\nc,d,40,2\n", {"threshold": 4}, "ab bc"),
        ("from,to,n,fibres\na,b,1,5\nb,c,2,9\nc,d,3,2\n", {"threshold": 4}, "ab bc"),
        ("from,to,flow,count\na,b,1,5\nb,c,7,9\nc,d,3,2\n", {"threshold": 4}, "ab bc"),
    ],
    ids=range(7),
)
def test_a_threshold_finds_the_weight_and_its_decimal_mark(links, keywords, kept):
    assert named_links(read(NODES, links, **keywords)) == pairs(kept)


@pytest.mark.parametrize(
    ("links", "keywords", "expected"),
    [
        ("from,to,oneway\na,b,B\nb,c,F\nc,d,T\n", {}, "ab ba bc dc"),  # F and T are from and to
        ("from,to,oneway\na,b,F\nb,c,F\nc,d,T\n", {}, "ab ba bc cb cd"),  # they are false and true
        ("from,to,oneway\na,b,yes\nb,c,NA\nc,d,no\n", {}, "ab bc cb cd dc"),
        ("from,to,type\na,b,road\nb,c,rail\nc,d,rail\n", {}, "ab bc cd"),
        ("from,to,type\na,b,1\nb,c,1\nc,d,1\n", {}, "ab bc cd"),
        ("from,to,km,type\na,b,3,road\nb,c,4,road\nc,d,5,road\n", {}, "ab bc cd"),
        ("from,to,key\na,b,0\na,b,1\nc,d,0\n", {}, "ab cd"),
        ("from,to,origin,destination\na,b,a,d\nb,c,d,b\n", {"source": "origin"}, "ad bd"),
        ("a,b\nb,c,d\nc,d\n", {"source": 1, "target": 2}, "ab bc cd"),
        ('one,two,span\na,b,"(1990, 2000)"\nb,c,"(1995, 2005)"\n', {}, "ab bc"),
        (
            "one,two,x1,y1,x2,y2\na,b,7,7,900,9\nb,c,900,9,1900,20\n",
            {"source": "one", "target": "two"},
            "ab bc",
        ),
        ("0,2,0,0\n0,0,3,0\n0,0,0,4\n5,0,0,0\n", {}, "ab bc cd da"),
        (labelled_matrix("dcbz"), {}, "bc cd"),
    ],
    ids=range(13),
)
def test_links_that_are_read_without_a_question(links, keywords, expected):
    network = read(NODES, links, **keywords)
    assert (named_links(network), doubted(network)) == (pairs(expected), [])


@pytest.mark.parametrize(
    ("files", "keywords", "positions"),
    [
        ([mat(x=X, y=Y, source=[1, 2, 3, 1], target=[2, 3, 4, 4], weight=[1, 1, 1, 0])], {}, PLACES),
        ([mat(xy=PLACES, size=[1.5, 2.5, 3.5, 9.5], age=[3.5, 4.5, 8.5, 1.5], A=MATRIX)], {}, PLACES),
        ([mat(x=X, y=Y, colour=np.ones((4, 3)), A=MATRIX)], {}, PLACES),
        (["x\n" + lines(zip(X)), "y\n" + lines(zip(Y)), NUMBERED_LINKS], {}, PLACES),
        ([graph_with(x=X, y=Y, soma_x=[0] * 4, soma_y=[0] * 4)], {}, PLACES),
        ([graph_with(x=Y, y=X, z=X, p=X, q=Y)], {"x": "p", "y": "q"}, PLACES),
        ([graph_with(x=X, y=Y), SEGMENTS], {}, PLACES),
        ([graph_with(x=X, y=Y), graph_with(size=X)], {}, PLACES),
        ([BARE_NODES, BARE_NODES + "5000.5,3.5\n", npy(MATRIX)], {}, PLACES),
        ([BARE_NODES, npy(MATRIX), SEGMENTS], {}, PLACES),
        ([BARE_NODES, NUMBERED_LINKS, SEGMENTS], {}, PLACES),
        (["id,pos\na,(1)\nb,(2)\nc,(5)\nd,(7)\n", LINKS], {}, [[1], [2], [5], [7]]),
        (["10,Bern\n30,Lyon\n70,Turin\n90,Milan\n", NUMBERED_LINKS], {}, [[10], [30], [70], [90]]),
        (["id;x\na;1,234\nb;3,456\nc;5,000\nd;6,000\n", LINKS], {}, [[1.234], [3.456], [5], [6]]),
        (['"(7, 7)","(900, 9)"\n"(900, 9)","(1900, 20)"\n'], {}, ENDS_OF_SEGMENTS),
        (
            ['road,shape\nA1,"LINESTRING (7 7, 900 9)"\nA2,"LINESTRING (900 9, 1900 20)"\n'],
            {},
            ENDS_OF_SEGMENTS,
        ),
        (["name,x\np,7\nq,900\n", SEGMENTS], {}, ENDS_OF_SEGMENTS),
        (
            [
                'shape,p,q,r,s\n"LINESTRING (0 5, 10 52)",7,7,900,9\n'
                '"LINESTRING (10 52, 20 56)",900,9,1900,20\n'
            ],
            {"source_x": "p", "source_y": "q", "target_x": "r", "target_y": "s"},
            ENDS_OF_SEGMENTS,
        ),
        (
            ["a,b,c,d,e,f\n7,7,1,900,9,2\n"],
            {"role": "lines", "source_x": 1, "source_y": 2, "source_z": 3}
            | {"target_x": 4, "target_y": 5, "target_z": 6},
            [[7, 7, 1], [900, 9, 2]],
        ),
    ],
    ids=range(19),
)
def test_places_that_are_found_without_a_question(files, keywords, positions):
    network = read(*files, **keywords)
    assert (network.positions.tolist(), doubted(network)) == (positions, [])
    assert len(network.links) == len(positions) - 1


def test_an_x_and_a_y_that_are_both_given_bring_no_z_from_a_second_set():
    file = graph_with(graphics_x=Y, graphics_y=X, roi_centre_x=X, roi_centre_y=Y, roi_centre_z=[1, 5, 2, 9])
    assert read(file, x="roi_centre_x").positions.shape == (4, 3)
    assert read(file, x="roi_centre_x", y="roi_centre_y").positions.tolist() == PLACES


def as_points(*points):
    return "id,geom\n" + lines(
        (name, f"SRID=4326;POINT({x} {y})") for name, (x, y) in zip("abcd", points, strict=True)
    )


@pytest.mark.parametrize(
    ("nodes", "distance"),
    [
        ("id,x,y\na,100,40\nb,101,42\nc,103,41\nd,104,44\n", "euclidean"),  # degrees are seldom all whole
        ("id,r,theta\na,-1,0\nb,2,1\nc,1.5,2\nd,1,4\n", "euclidean"),  # no hyperbolic radius is negative
        ("id,x,y,z\na,1.5,2.5,10\nb,2.5,1.5,900\nc,3.5,4.5,30\nd,0.5,0.5,2000\n", "euclidean"),
        ("a,35.5,139.5,10.5\nb,35.7,139.9,900.5\nc,36.5,140.5,30.5\nd,35.1,138.5,2000.5\n", "great-circle"),
        (as_points((1.5, 2.5), (2.5, 1.5), (3.5, 4.5), (0.5, 0.5)), "great-circle"),
        (as_points((1500, 2500), (2.5, 1.5), (3.5, 4.5), (0.5, 0.5)), "euclidean"),
    ],
    ids=range(6),
)
def test_the_distance_that_the_values_allow(nodes, distance):
    assert read(nodes, LINKS).geometry.name == distance


SHUFFLED = {
    "nodes": [{"id": name, "x": x, "y": 5} for name, x in [(0, 0), (2, 1000), (1, 1100), (3, 2100)]],
    "links": [{"source": node, "target": node + 1} for node in range(3)],
}


@pytest.mark.parametrize(
    ("files", "keywords", "keyword"),
    [
        (["4 2\n" + lines(PLACES, " "), NUMBERED_LINKS], {}, "header_1"),
        ([json.dumps(SHUFFLED)], {}, "id"),
        ([NODES, "from,to,frequency\na,b,0\nb,c,12\nc,d,30\n"], {}, "weight_2"),
        (
            ["id,x,y\na,0,500\nb,1000,520\n", "c,2000.5,560.5\nd,3000.5,700.5\n", LINKS],
            {"role_1": "nodes", "role_2": "nodes"},
            "x_2",
        ),
        (["stop,p,q,next\na,0.5,500,b\nb,900,520,c\nc,2000,560,a\n"], {"x": "p", "y": "q"}, "role_1"),
        (["a,0.5,500.5,b\nb,1000.5,520.5,c\nc,2000.5,560.5,a\n"], {}, "role_1"),
    ],
    ids=range(6),
)
def test_a_guess_that_is_asked_about(files, keywords, keyword):
    assert doubted(read(*files, **keywords)) == [keyword]


@pytest.mark.parametrize(
    ("files", "keywords", "cause"),
    [
        ([NODES, LINKS], {"x": "x", "y": "x"}, "x, y and z must be different columns"),
        ([NODES, LINKS], {"source": "from", "target": "from"}, "source and target must be different"),
        ([NODES, LINKS], {"threshold": 1}, "no weights that differ, so threshold"),
        ([NODES, "from,to,weight\na,b,2\nb,c,2\n"], {"density": 0.2}, "no weights that differ, so density"),
        ([NODES, "from,to,kind\na,b,p\nb,c,q\n"], {"weight": "kind"}, "'kind' holds no numbers"),
        ([NODES, LINKS], {"rows": "9=p"}, "names no column"),
        (["id,x,y\na,1,\nb,,2\nc,3,\nd,,4\n", LINKS], {}, "no node has coordinates in 'x' and 'y'"),
        (["id,location\na,north\nb,south\nc,east\nd,(1 2)\n", LINKS], {}, "the nodes are missing"),
        (["0,Bern\n1,Lyon\n2,Turin\n3,Milan\n", NUMBERED_LINKS], {}, "which columns are the coordinates"),
        (["a,1.5,3,2.5,7\nb,2.5,3,9.5,7\nc,4.5,3,1.5,8\n", LINKS], {}, "which columns are the coordinates"),
        (
            ["id,x,y\na,0,500\nb,1000,520\n", "id,x,y,z\nc,2000,560,1\nd,3000,700,4\n", LINKS],
            {},
            "its nodes have 3 coordinates",
        ),
        (
            [NODES, "id,kind\nu,p\nv,q\n", "from,to\nu,v\n"],
            {"role_1": "places", "role_2": "nodes"},
            "by which key it refers to a",
        ),
        ([NODES, "p,q\nq,r\n", "u,v\nv,w\n"], {}, "b, c: it is not clear which holds"),
        (["0,1,0\n1,0,1\n0,1,0\n", "0,2,5\n2,0,3\n5,3,0\n"], {}, "a, b: it is not clear which holds"),
    ],
    ids=range(14),
)
def test_a_refusal_names_its_cause(files, keywords, cause):
    assert cause in str(refusal(*files, **keywords))


def test_the_labels_of_a_matrix_that_are_not_the_ids_go_by_order():
    network = read(NODES, labelled_matrix("pqrs"))
    assert named_links(network) == PATH
    assert "its rows were taken in order" in str(network.report)
    assert read(BARE_NODES, labelled_matrix("pqrs")).labels == tuple("pqrs")
    from_one = "id,x,y\n" + lines(zip("1234", X, Y, strict=True))
    assert named_links(read(from_one, labelled_matrix("0123"))) == pairs("12 23 34")


def test_beside_named_links_a_list_without_a_header_adds_to_them_and_one_with_other_titles_does_not():
    assert named_links(read(NODES, LINKS, "a,d\nb,d\n")) == PATH | pairs("ad bd")
    assert named_links(read(NODES, LINKS, "home,work,n\na,d,5\nb,d,7\n")) == PATH


def test_ids_that_look_like_pairs_are_not_split():
    nodes = 'id,x,y\n"(0, 0)",0,500\n"(0, 1)",1000,520\n'
    assert named_links(read(nodes, 'one,two\n"(0, 0)","(0, 1)"\n')) == {("(0, 0)", "(0, 1)")}


def test_the_labels_of_a_graph_are_used_only_if_the_table_of_nodes_knows_them():
    graph = 'graph [ node [ id 0 label "b" ] node [ id 1 label "d" ] edge [ source 0 target 1 ] ]'
    assert named_links(read(NODES, graph)) == pairs("bd")
    assert named_links(read("id,x,y\n0,0,500\n1,1000,520\n", graph)) == pairs("01")


def test_an_empty_row_among_numbered_nodes_is_remarked_on():
    network = read("x,y\n1000,5\n\n2000,6\n3000,9\n4000,1\n", NUMBERED_LINKS)
    assert "not counting its empty rows" in str(network.report)


@pytest.mark.parametrize(("nodes", "links"), [("nodes.txt", "b.txt"), ("z.txt", "edges.txt")])
def test_a_files_name_breaks_the_tie_between_two_tables_of_small_numbers(nodes, links):
    network = read((nodes, "0 1\n1 2\n2 0\n"), (links, "0 1\n1 2\n0 2\n"))
    assert network.positions.tolist() == [[0, 1], [1, 2], [2, 0]]


def test_a_single_no_among_thousands_of_yes_is_asked_about():
    assert doubted(read(NODES, "from,to,seen\na,b,yes\nc,d,no\n" + "b,c,yes\n" * 2000)) == ["rows_2"]


@pytest.mark.parametrize(
    ("nodes", "keywords", "first"),
    [
        ("id,x,y,geometry\na,0,500,POINT (1 2)\nb,1000,520,POINT (3 4)\n", {}, [0, 500]),
        ("id,x,y,from,to\na,0,500,1990,2000\nb,1000,520,1991,2001\n", {}, [0, 500]),
        ("id,x,y,r,theta\na,0,500,1,0.5\nb,1000,520,2,3\n", {"distance": "hyperbolic"}, [1, 0.5]),
        ("id,hyp_radius,angle\na,1,0.5\nb,2,3\n", {}, [1, 0.5]),
        ("id,x_old,y_old,x_new,y_new\na,0,500,5,505\nb,900,520,905,525\n", {"x": 4, "y": 5}, [5, 505]),
    ],
    ids=range(5),
)
def test_the_coordinates_among_columns_that_resemble_them(nodes, keywords, first):
    network = read(nodes, "from,to\na,b\n", **keywords)
    assert (network.positions[0].tolist(), doubted(network)) == (first, [])


def test_four_columns_of_numbers_are_not_lines_if_no_two_of_them_meet():
    assert "the links are missing" in str(refusal("1,2,3,4\n5,6,7,8\n9,10,11,12\n"))


def test_untitled_places_leave_it_open_which_is_the_latitude():
    files = "p,35.5,39.5\nq,35.7,39.9\n", "id,site\nu,p\nv,q\n", "from,to\nu,v\n"
    assert doubted(read(*files, role_1="places", role_2="nodes", geographic=True)) == ["x"]


def test_a_graph_with_places_and_a_table_of_nodes_are_rivals():
    assert "more than one holds nodes" in str(refusal(graph_with(x=X, y=Y), NODES))


def test_a_first_row_with_a_word_for_a_number_is_no_row_of_units_if_it_names_nodes():
    links = "from,to,weight\na,b,high\nb,c,2\nc,d,3\na,d,4\na,c,5\n"
    assert ("a", "b") in named_links(read(NODES, links))


def test_points_that_could_set_off_thousands_are_asked_about_between_semicolons():
    nodes = "id;x;y\na;900;1.500\nb;1.636;520\nc;2.750;12.560\nd;3.100;700\n"
    guessed = read(nodes, LINKS)
    assert doubted(guessed) == ["decimal_1"]
    assert guessed.positions[:, 0].tolist() == [900, 1.636, 2.75, 3.1]
    answered = read(nodes, LINKS, decimal="comma")
    assert doubted(answered) == []
    assert answered.positions[:, 0].tolist() == [900, 1636, 2750, 3100]
    for plain in (nodes.replace("3.100", "3.1"), nodes.replace(";", ","), nodes.replace(".", "")):
        assert doubted(read(plain, LINKS)) == []
