"""Habits of real files: each is read rightly, or else the reader says what it could not settle."""

import warnings

import numpy as np
import pytest
from scipy.spatial import KDTree

import navsw
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading import LimitError, Limits, ReadError, from_bytes, to_bytes
from tests.spatial.known_laws import hyperbolic_map
from tests.spatial.samples import (
    CASES,
    LINK_ROWS,
    LINKS,
    MATRIX,
    NAMES,
    NODE_ROWS,
    NODES,
    PAIRS,
    PLACES,
    XY,
    assert_sample,
    chosen,
    doubted,
    graphml,
    lines,
    mat,
    named_links,
    npy,
    read,
    refusal,
)

LINE = "id,x\na,0\nb,1\nc,2\n"
FAR = 1000 * XY  # which cannot be degrees
WEIGHTS = np.random.default_rng(0).random((20, 20))
POINTS = lines(1000 * np.random.default_rng(1).random((20, 2)))


@pytest.mark.parametrize(
    ("title", "forth", "both"),
    [
        ("directed", 1, 0),
        ("is_directed", "TRUE", "FALSE"),
        ("oneway", "yes", ""),
        ("OneWay", "FT", "B"),
        ("bidirectional", "no", "yes"),
        ("direction", "forward", "both"),
        ("kind", "one-way", "two-way"),
    ],
)
def test_a_column_may_say_which_links_are_one_way(title, forth, both):
    network = read(LINE, f"source,target,{title}\na,b,{forth}\nb,c,{both}\n")
    assert named_links(network) == {("a", "b"), ("b", "c"), ("c", "b")}
    assert f"direction from '{title}'" in str(network.report) and not doubted(network)


def test_a_link_may_run_against_its_row():
    assert named_links(read(LINE, "u,v,oneway\na,b,-1\nb,c,1\n")) == {("b", "a"), ("b", "c")}


@pytest.mark.parametrize(
    ("files", "keyword", "answer"),
    [
        ((LINE, "source,target,dir\na,b,0\nb,c,1\n"), "direction", "one-way"),
        ((POINTS, lines(np.argwhere(WEIGHTS < 0.3))), "direction", "one-way"),
        ((NODES, npy(np.triu(MATRIX))), "direction", "two-way"),
        (
            (graphml().replace('Köln"/>', 'Köln"><data key="oneway">yes</data></edge>'),),
            "direction",
            "two-way",
        ),
        ((LINE, "source,target,status\na,b,1\nb,c,0\n"), "weight_2", "3"),
        ((LINE, "a b 2\nb c 0\n"), "weight_2", "none"),
        ((POINTS, npy(WEIGHTS)), "density", "0.1"),
        (
            (POINTS, lines([i, j, WEIGHTS[i, j]] for i, j in np.transpose(np.triu_indices(20, 1)))),
            "density",
            "1",
        ),
        ((lines(XY), lines(PAIRS)), "distance", "lat-lon"),
        (("r,theta\n1,0\n2,1\n1.5,4\n", "0,1\n1,2\n"), "distance", "euclidean"),
        (("id,x\n1,0\n2,1\n3,5\n4,7\n", "4 3\n1 2\n2 3\n1 4\n"), "header_2", "none"),
        (
            ("u,v,x1,y1,x2,y2\n" + lines([n, n + 1, n, 0, n + 1, 0] for n in range(9)) + "A,5,0,0,5,0\n",),
            "source_1",
            "none",
        ),
        (("id,x\n1,0\n2,1\n3,5\n", "a,b,i,j\n1,2,2,3\n2,3,3,1\n"), "source_2", "a"),
    ],
    ids=range(13),
)
def test_what_the_files_cannot_settle_is_warned_of_until_it_is_answered(files, keyword, answer):
    with pytest.warns(navsw.ReadWarning, match=f"{keyword}="):
        network = read(*files)
    assert doubted(network) == doubted(from_bytes(to_bytes(network))) == [keyword]
    with warnings.catch_warnings(action="error"):
        answered = read(*files, **{keyword: answer})
    assert not doubted(answered)


def test_columns_and_variables_that_are_not_used_are_named():
    nodes = lines([*row, extra] for row, extra in zip(NODE_ROWS, ["height", *range(7)], strict=True))
    links = lines([*row, extra] for row, extra in zip(LINK_ROWS, ["length", *range(8)], strict=True))
    assert_sample(network := read(nodes, links))  # a length of 0 is still a link
    assert "Not used: 'height'." in str(network.report) and "Not used: 'length'." in str(network.report)
    assert "[n]: a single value, which is not used" in str(read(mat(A=MATRIX, xy=FAR, n=7)).report)


@pytest.mark.parametrize("form", ["matrix", "text", "sparse", "table"])
@pytest.mark.parametrize("symmetric", [True, False])
def test_density_and_threshold_keep_the_strongest(form, symmetric):
    weights = (WEIGHTS + WEIGHTS.T if symmetric else WEIGHTS) - 0.3
    entries = [(i, j, weights[i, j]) for i, j in np.ndindex(20, 20) if i < j or (i > j and not symmetric)]
    banner = f"%%MatrixMarket matrix coordinate real {'symmetric' if symmetric else 'general'}\n"
    links = {
        "matrix": npy(weights),
        "text": lines(weights),
        "sparse": banner + lines([(20, 20, len(entries)), *((i + 1, j + 1, w) for i, j, w in entries)], " "),
        "table": lines([("source", "target", "weight", "directed"), *((*e, not symmetric) for e in entries)]),
    }[form]
    strongest = sorted(entries, key=lambda entry: -entry[2])[: 29 if symmetric else 57]
    for keywords in ({"density": 0.15}, {"density": "15%"}, {"threshold": strongest[-1][2]}):
        network = read("id,x,y\n" + lines([i, i, i % 3] for i in range(20)), links, **keywords)
        assert named_links(network) == {
            tuple((sorted if symmetric else tuple)((str(i), str(j)))) for i, j, _ in strongest
        }
        report = network.report
        assert report.links_read == len(strongest) + report.links_too_weak + report.self_loops


def test_a_full_matrix_past_the_limit_asks_for_a_density_and_then_fits():
    files, limits = (POINTS, npy(WEIGHTS)), Limits(links=100)
    error = refusal(*files, limits=limits)
    assert isinstance(error, LimitError) and chosen(error)["density"] is None
    assert len(read(*files, limits=limits, density=0.2).links) == 76


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"density": 15}, "share above 0 and up to 1"),
        ({"density": "some"}, "share above 0"),
        ({"threshold": "high"}, "must be a number"),
        ({"density": 0.1, "threshold": 1}, "not both"),
        ({"density": 0.1}, "no weights that differ"),
        ({"threshold": 2}, "no weights"),
    ],
)
def test_a_cut_that_cannot_be_made_is_refused(keywords, cause):
    assert cause in str(refusal(NODES, LINKS, **keywords))


@pytest.mark.parametrize("header", ["", "id x y\n", "node radius angle\n"])
@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_the_links_show_a_hyperbolic_map_for_what_it_is(header, order):
    net = hyperbolic_map(np.random.default_rng(0), 150)
    header = header.replace("radius angle", "angle radius") if order[0] else header
    nodes = header + lines(([f"n{i}", *place] for i, place in enumerate(net.positions[:, order])), " ")
    network = read(nodes, lines([f"n{i}", f"n{j}"] for i, j in net.links))
    assert network.hyperbolic and network.positions == pytest.approx(net.positions) and not doubted(network)


def test_the_links_tell_a_flat_plane_and_a_globe_from_their_lookalikes():
    rng = np.random.default_rng(0)

    def read_as(header, cells, points):
        nearest = KDTree(points).query(points, k=[2, 3])[1]
        links = {(min(i, j), max(i, j)) for i, row in enumerate(nearest) for j in row}
        network = read(header + lines(cells), "source,target\n" + lines(links))
        assert not doubted(network)
        return network

    square = rng.random((400, 2)) * 6
    assert read_as("", square, square).geometry.name == "euclidean"
    plane = square - 3
    polar = np.column_stack([np.hypot(*plane.T), np.degrees(np.arctan2(*plane.T[::-1])) % 360])
    assert read_as("r,theta\n", polar, plane).positions == pytest.approx(plane)
    north = SpatialNetwork.from_arrays(
        rng.uniform((50, -20), (80, 40), (400, 2)), np.arange(400).reshape(-1, 2), geographic=True
    )
    for order in ((0, 1), (1, 0)):
        assert read_as("", north.positions[:, order], north.points).positions == pytest.approx(
            north.positions
        )


def test_links_that_are_no_shorter_than_chance_are_remarked_on():
    rng = np.random.default_rng(0)
    network = read(lines(1000 * rng.random((200, 2))), lines([[0, 5], *rng.integers(200, size=(300, 2))]))
    assert "no shorter than random pairs" in str(network.report)


@pytest.mark.parametrize(
    ("nodes", "links"),
    [
        (lines(FAR, " "), "7 8\n" + lines(np.array(PAIRS) + 1, " ")),
        (lines(FAR, " "), "7 7 8\n" + lines(np.array(PAIRS) + 1, " ")),
        (lines(FAR, " "), "7 7 8\n" + lines(([i + 1, j + 1, 2] for i, j in PAIRS), " ")),
        ("7 2\n" + lines(([i, *p] for i, p in enumerate(FAR)), " "), lines(PAIRS, " ")),
        (lines(FAR), "0,1\n" + lines(np.array(PAIRS) + 1)),
        (lines(FAR), "0,1,2\n" + lines([i, j, 0.5] for i, j in PAIRS)),
        (lines(FAR), "cost1,cost2,A,B\n" + lines([1 + i, 1 + i % 2, i, j] for i, j in PAIRS)),
        (lines(FAR), "from,to,left,right\n" + lines([1990, 2000, i, j] for i, j in PAIRS)),
    ],
    ids=range(8),
)
def test_sizes_numberings_and_costs_are_not_taken_for_links(nodes, links):
    network = read(nodes, links)
    assert (
        network.links.tolist() == [list(pair) for pair in PAIRS]
        and network.positions.tolist() == FAR.tolist()
    )
    assert network.report.changes == network.report.doubts == ()


def test_no_answer_on_offer_turns_the_costs_into_ends():
    files = sorted((CASES / "ends_named_A_B").iterdir())
    for choice in navsw.read_network(*files).report.choices:
        for option in choice.options if not choice.keyword.startswith(("source", "target")) else ():
            try:
                report = navsw.read_network(*files, **{choice.keyword: option.value}).report
            except ReadError:
                continue
            assert not [source for source in report.sources if "from 'a0' to" in source]


@pytest.mark.parametrize("sign", [":", "::", "~", "^", "||", "§", "\x1f"])
def test_a_rare_separator_is_found_or_named(sign):
    files = lines(NODE_ROWS, sign), lines(LINK_ROWS, sign)
    assert_sample(network := read(*files))
    assert_sample(read(*files, separator=sign))
    assert_sample(read(*files, **chosen(network)))


def test_any_quote_may_be_named_and_an_apostrophe_is_no_quote():
    assert_sample(
        read(NODES, "source,target,note\n" + lines([*row, "`a, b`"] for row in LINK_ROWS[1:]), quote="`")
    )
    assert_sample(
        read(
            *(
                lines([f"'{c}'" if isinstance(c, str) else c for c in r] for r in rows)
                for rows in (NODE_ROWS, LINK_ROWS)
            )
        )
    )
    assert (
        read("id,x\n's-Hertogenbosch,0\nL'Aquila,1\n", "a,b\n's-Hertogenbosch,L'Aquila\n").names[0]
        == "'s-Hertogenbosch"
    )
    assert read('id,x\n"5,0\nb,1\n', 'from,to\n"5,b\n', quote="none").names == ('"5', "b")


def test_vectors_saved_apart_make_a_table():
    (lat, lon), (s, t) = XY.T, np.array(PAIRS).T + 1
    assert_sample(read(mat(A=MATRIX, lon=lon, lat=lat, degree=MATRIX.sum(axis=0))), labels=None)
    assert_sample(read(mat(lat=lat, lon=lon, s=s, t=t, names=np.array(NAMES, object))))
    assert_sample(read(("lat.npy", npy(lat)), ("lon.txt", lines(zip(lon))), npy(MATRIX)), labels=None)
    assert read(mat(lat=lat, lon=lon, source=s, target=t, directed=1)).directed
    assert "choose x and y. Numbers are in 'p' (47.3769, 50.9375, 48.8566), 'q' (" in str(
        refusal(mat(A=MATRIX, p=lat, q=lon))
    )


def both_ends(header, row):
    return header + "\n" + lines(row(a, b, PLACES[a], PLACES[b]) for a, b in LINK_ROWS[1:])


def places_linked(network):
    return {frozenset(map(tuple, network.positions[link].round(6).tolist())) for link in network.links}


@pytest.mark.parametrize(
    ("table", "named"),
    [
        (
            both_ends(
                "origin,dest,origin_lat,origin_lon,dest_lat,dest_lon", lambda a, b, p, q: [a, b, *p, *q]
            ),
            True,
        ),
        (both_ends("lng1,lng2,lat1,lat2,t1,t2", lambda a, b, p, q: [p[1], q[1], p[0], q[0], 1, 2]), False),
        (both_ends("to_x,to_y,from_x,from_y", lambda a, b, p, q: [*q[::-1], *p[::-1]]), False),
        (
            both_ends(
                "u,v,shape",
                lambda a, b, p, q: [a, b, f'"LINESTRING ({p[1]} {p[0]}, {"1 2, " * 40_000}{q[1]} {q[0]})"'],
            ),
            True,
        ),
        (both_ends("source,target", lambda a, b, p, q: [f'"{p[::-1]}"', f'"{q[::-1]}"']), False),
        (both_ends("", lambda a, b, p, q: [*p, *q]), False),
    ],
    ids=range(6),
)
def test_one_table_may_hold_the_places_of_both_ends(table, named):
    network = read(table, distance="great-circle", direction="one-way")
    assert network.positions[network.links].round(6).tolist().count([list(XY[0]), list(XY[1])]) == 1
    assert places_linked(network) == places_linked(read(NODES, LINKS))
    assert (set(network.names) == set(NAMES)) == named
    if table.startswith(("origin", "lng", "u,", "to_x")):  # beside the nodes, by their ids or their places
        assert_sample(read(table, NODES))
