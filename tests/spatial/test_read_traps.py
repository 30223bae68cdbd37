"""Files that other tools are known to misread."""

from itertools import pairwise

import numpy as np
import pytest

import navsw
from navsw.spatial.network import ASYMMETRIC
from tests.spatial.samples import (
    LINKS,
    MATRIX,
    NODE_ROWS,
    NODES,
    PAIRS,
    XY,
    assert_sample,
    gexf,
    gml,
    graphml,
    lines,
    pajek,
    read,
)


def test_longitude_before_latitude_is_read_by_name():
    assert_sample(read(lines(row[::-1] for row in NODE_ROWS), LINKS))


def test_degrees_named_x_and_y_say_which_distance_was_chosen_and_let_it_change():
    nodes = lines([["id", "x", "y"], *([name, lon, lat] for name, lat, lon in NODE_ROWS[1:])])
    network = read(nodes, LINKS)
    assert_sample(network)
    assert "look like degrees" in str(network.report)
    flat = read(nodes, LINKS, distance="euclidean")
    assert not flat.geographic
    assert np.array_equal(flat.positions, XY[:, ::-1])


@pytest.mark.parametrize("scale", [1, 50, 1000])
def test_a_square_of_random_points_is_not_taken_for_degrees(scale):
    points = np.random.default_rng(0).random((7, 2)) * scale
    assert not read("x,y\n" + lines(points), lines(PAIRS)).geographic


def test_a_byte_order_mark_before_source():
    network = read(NODES, "\ufeff" + LINKS.replace("source", "Source"))
    assert "from 'Source' to 'target'" in str(network.report)
    assert_sample(network)


def test_ids_stay_text():
    ids = ("01", "001", "1", "NA", "null", "1e3", "1000", "nan", "a", "A", "1.0", "=1+1", "<b>")
    nodes = "id,x\n" + lines(zip(ids, range(len(ids)), strict=True))
    network = read(nodes, "source,target\n" + lines(pairwise(ids)))
    assert network.names == ids
    assert network.links.tolist() == [[i, i + 1] for i in range(len(ids) - 1)]


@pytest.mark.parametrize("first", [0, 1])
def test_numbered_links_beside_coordinates_with_no_ids_make_no_phantom_node(first):
    network = read(lines(row[1:] for row in NODE_ROWS), lines(np.array(PAIRS) + first))
    assert_sample(network, labels=tuple(str(i + first) for i in range(7)))
    assert network.report.changes == ()


def test_two_links_with_one_id_and_parallel_links_in_gml():
    assert_sample(read(graphml()))
    network = read(gml([*PAIRS, (0, 1), (1, 0)]))
    assert_sample(network)
    assert network.report.links_merged == 2


def test_gexf_1_3_with_viz_positions():
    assert_sample(read(gexf()))


def test_pajek_with_an_empty_arcs_section_is_two_way():
    assert_sample(read(pajek("*Arcs\n*Edges\n")))


def test_a_missing_id_drops_its_row_and_is_counted():
    network = read(NODES + "\\N,1,2\n", LINKS + "\\N,Paris\nRoma,\n")
    assert_sample(network)
    assert (network.report.links_without_id, network.report.nodes_without_id) == (2, 1)


def test_coincident_nodes_and_a_coordinate_of_zero():
    network = read("id,lat,lon\na,0,0\nb,0,0\nc,0.0,1\n", "from,to\na,b\nb,c\n")
    assert network.positions.tolist() == [[0, 0], [0, 0], [0, 1]]
    assert network.distance(0, 1) == 0
    assert navsw.navigate(network, rule="closer").success == pytest.approx(5 / 6)  # only a to c is stuck


def test_an_asymmetric_matrix_is_one_way_and_says_so():
    matrix = MATRIX.copy()
    matrix[0, 1] = 0
    network = read(NODES, lines(matrix))
    assert network.directed
    assert np.array_equal(network.adjacency.toarray(), matrix)
    assert ASYMMETRIC in network.report.notes
    assert_sample(read(NODES, lines(matrix), direction="two-way"))
