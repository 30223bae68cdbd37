"""Three untitled columns of numbers, of which one may not be a coordinate."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from tests.spatial.samples import doubted, lines, npy, read


def cube(size, seed=0):
    return np.random.default_rng(seed).uniform(1000, 2000, (size, 3)).round(2)


def links_among(points):
    """Link each node to its two nearest in these coordinates."""
    nearest = KDTree(points).query(points, 3)[1][:, 1:]
    pairs = {tuple(sorted((node, other))) for node, others in enumerate(nearest.tolist()) for other in others}
    return lines([("from", "to"), *sorted(pairs)])


def with_range(points, axis, factor):
    """Give one axis `factor` times the range of the others."""
    unit = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    unit[:, axis] *= factor
    return (1000.25 + 1000 * unit).round(3)


def doubt_of(network):
    (choice,) = network.report.doubts
    return choice.doubt


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("size", [6, 60])
def test_points_in_space_are_read_without_a_question(size, seed):
    points = cube(size, seed)
    network = read(lines(points.tolist()), links_among(points))
    assert doubted(network) == []
    np.testing.assert_array_equal(network.positions, points)


@pytest.mark.parametrize("seed", range(5))
def test_a_column_that_the_links_ignore_is_asked_about_and_one_answer_drops_it(seed):
    points = cube(60, seed)
    files = lines(points.tolist()), links_among(points[:, :2])
    network = read(*files)
    assert doubted(network) == ["z"]
    assert "column 3 was taken as z, but the links are shorter without it" in doubt_of(network)
    np.testing.assert_array_equal(network.positions, points)
    for answer, kept in (("none", points[:, :2]), (3, points)):
        answered = read(*files, z=answer)
        assert doubted(answered) == []
        np.testing.assert_array_equal(answered.positions, kept)


@pytest.mark.parametrize(("factor", "sign"), [(0.09, "far smaller"), (0.11, ""), (9, ""), (11, "far larger")])
def test_a_range_ten_times_unlike_the_others_is_asked_about(factor, sign):
    points = with_range(cube(4), 2, factor)
    network = read(lines(points.tolist()), "from,to\n0,1\n2,3\n")
    if sign:
        assert sign in doubt_of(network)
    else:
        assert doubted(network) == []


def test_a_long_thin_body_is_not_asked_about_if_its_links_keep_short_along_it():
    points = with_range(cube(60), 2, 20)
    assert doubted(read(lines(points.tolist()), links_among(points))) == []


def test_whole_numbers_beside_fractions_and_a_column_beyond_the_labels_are_asked_about():
    points = cube(6)
    counted = [(x, y, round(z)) for x, y, z in points.tolist()]
    assert "alone holds whole numbers" in doubt_of(read(lines(counted), links_among(points)))
    all_whole = [(name, *point) for name, point in zip("ABCDEF", points.astype(int).tolist(), strict=True)]
    assert doubted(read(lines(all_whole), "from,to\nA,B\nC,D\nE,F\n")) == []
    labelled = [(x, y, f"Town {letter}", z) for letter, (x, y, z) in zip("ABCDEF", points, strict=True)]
    network = read(lines(labelled), links_among(points))
    assert "column 4 was taken as z, but it stands apart" in doubt_of(network)


def test_a_first_column_is_asked_about_as_ids_or_else_as_x():
    plane = (100 * cube(6)[:, :2]).astype(int)
    ring = lines(np.roll(np.eye(6, dtype=int), 1, axis=1).tolist())
    with_ids = lines(np.column_stack([[118, 103, 112, 100, 121, 106], plane]).tolist())
    assert doubted(read(with_ids, ring)) == ["id"]
    np.testing.assert_array_equal(read(with_ids, ring, id=1).positions, plane)
    with_sizes = lines(np.column_stack([[3, 3, 5, 8, 5, 2], plane]).tolist())
    assert doubted(read(with_sizes, ring)) == ["x"]
    np.testing.assert_array_equal(read(with_sizes, ring, x=2, y=3).positions, plane)
    assert doubted(read(with_sizes, ring, z=3)) == ["x"]


def test_nothing_is_asked_where_the_file_says_which_columns_are_coordinates():
    points = cube(60)
    links = links_among(points[:, :2])
    for nodes in (
        lines([("x", "y", "z"), *points.tolist()]),
        npy(points),
        ("brain.node", lines([(*point, 1, 1, "-") for point in points.tolist()], " ")),
    ):
        assert doubted(read(nodes, links)) == []
    assert doubted(read(lines(points.tolist()), links, x=1, y=2)) == []
