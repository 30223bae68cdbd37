"""A case on each side of every threshold of the reader.

Each function makes files from one value, and says whether the reader then does what the function's name says.
Its decorator gives a value for which it must, and one just across the threshold.
"""

import json
import math
from itertools import combinations, pairwise

import numpy as np
import pytest

from navsw import ReadError
from navsw.spatial.reading.meaning.evidence import Shortness
from tests.spatial.samples import chosen, doubted, lines, npy, read

THRESHOLDS = []


def sides(inside, outside):
    def register(test):
        THRESHOLDS.append(pytest.param(test, inside, outside, id=f"{test.__name__} {inside}"))
        return test

    return register


def outcome(*files, **keywords):
    try:
        return read(*files, **keywords)
    except ReadError as error:
        return error


def says(words, *files, **keywords):
    found = outcome(*files, **keywords)
    return words in str(getattr(found, "report", found))


def asks(keyword, *files, **keywords):
    return keyword in doubted(read(*files, **keywords))


def row_of(size, name="n{}"):
    """Nodes 1000 apart in a row, which cannot be degrees."""
    return "id,x,y\n" + lines((name.format(i), 1000 * i, 500) for i in range(size))


def listed(pairs, header="source,target"):
    return f"{header}\n" + lines((f"n{i}", f"n{j}", *rest) for i, j, *rest in pairs)


def path(size):
    return list(pairwise(range(size)))


def placed(points, header="x,y\n"):
    """The files of a path through these points."""
    return header + lines(points), "source,target\n" + lines(path(len(points)))


# Whether the ends name the nodes.


@sides(10, 9)
def untitled_columns_are_ends_if_half_their_cells_are_nodes(known):
    pairs = [(i, i + 1 if i < known else 100 + i, "road") for i in range(20)]
    return says("from 'this' to 'that'", row_of(30), listed(pairs, "this,that,kind"))


@sides(16, 15)
def a_column_may_hold_the_ids_if_four_in_five_differ(distinct):
    nodes = "x,y,town\n" + lines(
        (1000 * min(i, distinct - 1), 5, f"n{min(i, distinct - 1)}") for i in range(20)
    )
    return says("ids from 'town'", nodes, listed(path(10)))


@sides(39, 37)
def a_column_named_id_wins_if_it_finds_nearly_as_many_ends_as_another(found):
    nodes = "x,y,id,other\n" + lines(
        (1000 * i, 5, f"n{i}" if i < found else f"m{i}", f"n{i}") for i in range(40)
    )
    return chosen(read(nodes, listed([*path(40), (39, 0)])))["id"] == "3"


@sides((25, 6), (25, 5))
@sides((21, 10), (20, 10))
def the_id_is_asked_if_over_a_fifth_of_over_twenty_links_name_no_node(counts):
    total, unknown = counts
    return asks("id", row_of(30), listed((i, i + 1 + 100 * (i < unknown)) for i in range(total)))


@sides(91, 89)
def a_second_pair_of_ends_is_asked_about_if_it_reaches_nine_tenths_as_far(reach):
    rows = [(f"n{i}", f"n{i + 1}", f"n{i % reach}", f"n{i % reach + 2}") for i in range(100)]
    return asks("source_2", row_of(105), "a,b,i,j\n" + lines(rows))


@sides(22, 21)
def the_first_two_of_three_bare_columns_are_the_ends_unless_the_third_reaches_far_more(reach):
    rows = [((i + 1) % reach, (i + 5) % reach, (7 * i + 3) % 40) for i in range(40)]
    return not asks("source_2", row_of(40, "{}"), lines(rows))


@sides(20, 19)
def the_shortness_of_twenty_links_chooses_among_untitled_ends(links):
    rows = [((13 * i + 9) % 40, i, i + 1) for i in range(links)]
    return says("from 'this' to 'that'", row_of(40, "{}"), "class,this,that\n" + lines(rows))


@sides(20, 19)
def ids_are_doubted_if_twenty_links_are_shorter_by_the_order_of_the_rows(links):
    ids = np.random.default_rng(0).permutation(30)
    return asks(
        "id",
        "id,x\n" + lines(zip(ids, range(0, 30_000, 1000), strict=True)),
        "from,to\n" + lines(path(links + 1)),
    )


@sides(690, 710)
def ids_are_doubted_if_the_order_of_the_rows_shortens_the_links_by_three_tenths(by_order):
    nodes = f"id,x\n0,0\n2,{by_order}\n1,1000\n"
    return asks("id", nodes, "from,to\n" + "0,1\n" * 20)


# Roles.


@sides(2, 3)
def tables_of_nodes_add_up_if_nine_in_ten_ids_are_in_only_one(shared):
    rows = row_of(24).splitlines(keepends=True)
    files = "".join(rows[: 13 + shared]), rows[0] + "".join(rows[13:]), listed(path(24))
    return says("a + b:", *files)


@sides(94, 93)
def a_table_of_nodes_is_a_rival_if_it_has_nearly_all_the_ends(size):
    return says("more than one holds nodes", row_of(100), row_of(size), listed([*path(100), (99, 0)]))


@sides(9, 8)
def a_column_gives_the_keys_of_places_if_over_four_in_five_are_found(found):
    nodes = "id,site\n" + lines((f"n{i}", f"p{i}" if i < found else f"q{i}") for i in range(10))
    return says("found by 'site'", nodes, row_of(10, "p{}"), listed(path(10)))


@sides(6, 5)
def a_column_names_the_next_node_if_most_of_its_cells_are_ids(known):
    rows = [(f"n{i}", 1000 * i, 5, f"n{(i + 1) % 10}" if i < known else "depot") for i in range(10)]
    return says("was taken to link to", "id,x,y,next\n" + lines(rows))


@sides(7, 6)
def any_square_of_numbers_is_a_matrix_from_seven_rows(size):
    return says("the nodes are missing", lines(np.random.default_rng(0).random((size, size))))


@sides(2, 3)
def a_large_square_is_plainly_a_matrix_with_up_to_two_words_in_it(words):
    square = [["word" if i == j - 1 < words else 1.5 for j in range(8)] for i in range(8)]
    return says("the nodes are missing", lines(square))


@sides(8, 7)
def a_table_with_zeros_is_a_damaged_matrix_within_two_columns_of_square(width):
    return says(
        "must be square", row_of(30), lines([2 + i % 2, 4, 0, *[0.5] * (width - 3)] for i in range(10))
    )


@sides(4, 3)
def a_square_with_zeros_is_a_matrix_from_four_columns(width):
    rows = [[2 + i % 2, 4, 0, 0.5][:width] for i in range(width + 1)]
    return says("must be square", row_of(30), lines(rows))


@sides(5, 4)
def two_cells_above_a_matrix_are_a_title_from_five_columns(size):
    matrix = "Roads,2020\n" + lines(np.eye(size, k=1) + np.eye(size, k=-1))
    return says(f"a {size} × {size} matrix", row_of(size), matrix, role_2="matrix")


@sides(4, 3)
def a_row_that_counts_heads_a_matrix_from_four_columns(size):
    matrix = lines([range(1, size + 1), *(np.eye(size, k=1) + np.eye(size, k=-1))])
    return says(f"a {size} × {size} matrix", row_of(size), matrix, role_2="matrix")


# Coordinates.


@sides(4, 3)
def bare_whole_numbers_that_all_differ_are_ids_from_four_columns(width):
    rows = [(7 + 3 * i, 1000 * i, 500 + i % 3, 40 * (i % 4))[:width] for i in range(8)]
    return says("ids from column 1", lines(rows), "from,to\n7,10\n10,13\n13,99\n")


@sides(16, 99)
def the_first_of_three_bare_whole_numbers_is_the_id_if_it_has_every_end(end):
    rows = [(7 + 3 * i, 1000 * i, 500 + i % 3) for i in range(8)]
    return says("ids from column 1", lines(rows), f"from,to\n7,10\n10,13\n13,{end}\n")


@sides(4, 3)
def bare_whole_numbers_beside_fractions_are_passed_over_from_four_columns(width):
    return says(
        "x from column 2, y from column 3",
        *placed([(3, 1000.5 * i + 0.25, 7.5 + i, 2)[:width] for i in range(12)], ""),
    )


@sides(3, 4)
@sides(2, 1)
def two_or_three_adjacent_fractions_among_many_numbers_are_the_coordinates(count):
    rows = [(3, *[1000.25 + (i + 1) * i * axis for axis in range(1, count + 1)], 2, 9) for i in range(12)]
    return says("x from column 2", *placed(rows, ""))


@sides(7, 6)
def a_column_is_numeric_if_over_three_in_five_cells_are_numbers(numbers):
    return says(
        "weight from",
        row_of(11),
        listed(((i, i + 1, 5 if i < numbers else "high") for i in range(10)), "from,to,weight"),
    )


@sides(9, 10)
def a_whole_number_beside_two_fractions_is_a_z_only_in_under_ten_rows(rows):
    return says("z from", *placed([(1000.5 * i + 0.25, 7.5 + i, i % 3) for i in range(rows)], ""))


@sides(6, 5)
def of_many_bare_columns_the_coordinates_are_those_mostly_of_fractions(fractions):
    rows = [(3, 1000 * i + 0.5, 7 + i + 0.5 * (i < fractions), 2, 9) for i in range(10)]
    return says("x from column 2, y from column 3", *placed(rows, ""))


@sides(0.36, 0.3)
def two_sets_of_coordinates_are_rivals_if_their_distances_differ(stretch):
    points = np.random.default_rng(0).uniform(1000, 2000, (40, 2))
    return asks("x", *placed(np.hstack([points, points * (1, 1 - stretch)]), "x,y,soma_x,soma_y\n"))


@sides(99, 101)
def two_places_of_an_id_are_one_within_a_tenth_of_a_link(gap):
    return says("the first was kept", row_of(5) + f"n2,2000,{500 + gap}\n", listed(path(5)))


# Distance.


def geographic(points, **keywords):
    return read(*placed(points), **keywords).geographic


@sides((179.5, 40), (180.5, 40))
@sides((100, 89.5), (100, 90.5))
def x_and_y_are_degrees_only_if_they_fit_on_the_globe(corner):
    return geographic([(corner[0] - i, corner[1] - i % 2) for i in np.arange(4) / 3])


@sides((10.5, 4), (9.5, 4))
@sides((20.5, 40), (19.5, 40))
def x_and_y_are_degrees_if_they_lie_well_away_from_the_origin(span):
    west, width = span
    return geographic([(west, 0.5), (west + width / 2, 1.5), (west + width, 0.5)])


@sides((201, 20), (199, 20))
@sides((240, 159), (240, 161))
def x_and_y_are_degrees_if_they_span_most_longitudes(span):
    width, height = span
    return geographic([(0.25 - width / 2, -height / 2), (0.5, height / 2), (0.25 + width / 2, 0)])


@sides(1.1, 1.0)
def values_beyond_one_are_remarked_on_as_possible_degrees(largest):
    return says("are degrees", *placed([(0.1, 0.2), (0.5, largest), (0.9, 0.3)]))


@sides(61, 59)
def a_third_column_is_a_height_if_it_spans_three_times_the_others(height):
    return read(*placed([(7.5, 46.5, 0), (8.5, 47, height), (27.5, 46.5, 1)], "x,y,z\n")).geographic


@sides(15.5, 14.5)
def possible_degrees_are_asked_about_only_beyond_fifteen_of_latitude(north):
    return asks("distance", *placed([(3.5, 8.5), (4.5, north), (5.5, 9.5)]))


@sides(5.2, 4.8)
def possible_degrees_are_asked_about_unless_they_start_near_the_origin(south):
    return asks("distance", *placed([(0.5, south), (10.5, south + 20), (20.5, south + 9)]))


@sides(5.2, 4.8)
def possible_degrees_are_asked_about_unless_they_centre_on_the_origin(shift):
    return asks("distance", *placed([(-10 + shift / 2, -20.5), (0.5, 20.5), (10 + shift / 2, 3)]))


@sides(6.3, 6.29)
def angles_are_degrees_beyond_a_full_turn(angle):
    return says(
        "taken as degrees", *placed([(1, 0), (2, 3), (1.5, angle)], "r,theta\n"), distance="hyperbolic"
    )


@sides((100, 50), (99, 50))
@sides((101, 50), (101, 49))
def links_are_called_random_from_a_hundred_among_fifty_nodes(counts):
    links, nodes = counts
    far = [(i, j) for i, j in combinations(range(nodes), 2) if j - i > 25][:links]
    return says("no shorter than random", row_of(nodes), listed(far))


@sides(26, 22)
def links_are_called_random_if_nearly_half_of_the_nodes_are_nearer(reach):
    return says(
        "no shorter than random", row_of(100), listed([(i, i + reach) for i in range(100 - reach)] * 2)
    )


def ring(radius=2.0, turn=6.0):
    return placed([(radius - i % 2, turn * i / 7) for i in range(8)])


@pytest.mark.parametrize(
    ("files", "keywords", "lead", "distance", "doubts"),
    [
        (ring(), {}, 3.1, "hyperbolic", []),
        (ring(), {}, 2.9, "euclidean", ["distance"]),
        (ring(), {}, 0.1, "euclidean", ["distance"]),
        (ring(), {}, -0.1, "euclidean", []),
        (ring(radius=99), {}, 3.1, "hyperbolic", []),
        (ring(radius=101), {}, 3.1, "great-circle", []),
        (ring(radius=99, turn=math.pi + 0.1), {}, 3.1, "hyperbolic", []),
        (ring(radius=99, turn=math.pi - 0.1), {}, 3.1, "great-circle", []),
        (placed([(1, 0), (2, 1), (1.5, 4)], "r,theta\n"), {}, 3.1, "hyperbolic", []),
        (placed([(1, 0), (2, 1), (1.5, 4)], "r,theta\n"), {}, -2.9, "hyperbolic", ["distance"]),
        (placed([(1, 0), (2, 1), (1.5, 4)], "r,theta\n"), {}, -3.1, "euclidean", []),
        (placed([(7.5, 46.5), (8.5, 47), (9.5, 46.5)]), {}, -2.9, "great-circle", []),
        (placed([(7.5, 46.5), (8.5, 47), (9.5, 46.5)]), {}, -3.1, "great-circle", ["distance"]),
        (placed([(3.5, 8.5), (4.5, 20), (5.5, 9.5)]), {}, 3.1, "great-circle", []),
        (placed([(3.5, 8.5), (4.5, 20), (5.5, 9.5)]), {}, 2.9, "euclidean", ["distance"]),
        (placed([(3.5, 8.5), (4.5, 20), (5.5, 9.5)]), {}, -3.1, "euclidean", []),
        (placed([(7.5, 46.5), (8.5, 47), (9.5, 46.5)], ""), {"geographic": True}, 8.1, "great-circle", []),
        (placed([(7.5, 46.5), (8.5, 47), (9.5, 46.5)], ""), {"geographic": True}, 7.9, "great-circle", ["x"]),
    ],
    ids=range(18),
)
def test_how_many_standard_errors_the_links_must_be_shorter_by(
    monkeypatch, files, keywords, lead, distance, doubts
):
    monkeypatch.setattr(Shortness, "lead", lambda *_: lead)
    network = read(*files, **keywords)
    assert (network.geometry.name, doubted(network)) == (distance, doubts)


# Direction and weights.


@sides((5, 1), (4, 1))
@sides((5, 40), (5, 41))
@sides((6, 1), (6, 0))
def direction_is_asked_if_five_pairs_and_a_fifth_of_the_links_return_but_not_all(counts):
    both, once = counts
    return asks("direction", row_of(60), listed([*path(both + once + 1), *((i + 1, i) for i in range(both))]))


@sides((16, 61), (16, 60))
@sides((13, 66), (12, 66))
def density_is_asked_if_over_half_of_the_pairs_of_over_twelve_nodes_have_weights(counts):
    nodes, links = counts
    pairs = [(i, j, 1 + i + j) for i, j in combinations(range(nodes), 2)][:links]
    return asks("density", row_of(nodes), listed(pairs, "from,to,weight"))


@sides((10, 41), (10, 40))
@sides((7, 21), (6, 15))
def a_network_is_called_full_if_it_links_nine_in_ten_pairs_of_over_six_nodes(counts):
    nodes, links = counts
    return says("nearly every pair", row_of(nodes), listed(list(combinations(range(nodes), 2))[:links]))


@sides(3, 2)
def an_unnamed_column_could_be_the_weight_from_three_values(values):
    pairs = [(i, j, 5 + (i + j) % values) for i, j in combinations(range(13), 2)]
    return asks("density", row_of(13), listed(pairs, "from,to,fibres"))


@sides(0.9e-6, 1.1e-6)
def a_matrix_is_symmetric_but_for_rounding(error):
    weights = np.ones((7, 7)) - np.diag([0.5] * 6, 1) - np.diag([0.5] * 6, -1)
    weights[0, 3] -= error
    return not read(row_of(7), npy(weights), threshold=0.9).directed


@sides(10, 11)
def rows_are_offered_by_a_column_of_up_to_ten_values(values):
    return "rows_2" in chosen(
        read(row_of(30), listed(((i, i + 1, f"k{i % values}") for i in range(29)), "from,to,kind"))
    )


# Headers.


@sides(39, 40)
def a_header_is_found_in_the_first_forty_rows(titles):
    return says("x from 'x'", "A remark,\n" * titles + row_of(60), listed(path(60)))


@sides(10_009, 10_011)
def a_last_row_gives_totals_within_a_thousandth(total):
    return says("gives totals", row_of(5) + f"Total,{total},\n", listed(path(5)))


@sides(4, 5)
def a_first_row_gives_sizes_in_up_to_four_numbers(count):
    return says("Skipped line 1", row_of(9, "{}"), lines([[9] * (count - 1) + [8], *path(9)], " "))


@sides(2, 3)
def a_spaced_row_of_under_three_numbers_is_a_title_above_longer_ones(count):
    rows = [[2020, 5.5, 7.5][:count], *([i, 1000.5 * i, 7.5, 1.5 * i] for i in range(9))]
    return says("Skipped line 1", lines(rows, " "), "from,to\n" + lines(path(9)))


# Lines.


def shapes(*pieces, kind="LineString"):
    features = [{"type": "Feature", "geometry": {"type": kind, "coordinates": each}} for each in pieces]
    return json.dumps({"type": "FeatureCollection", "features": features})


@sides("1000.0000004", "1000.000001")
def ends_are_one_place_if_they_agree_to_ten_digits(x):
    return len(read(f"x1,y1,x2,y2\n0,0,1000,5\n{x},5,2000,9\n").names) == 3


@sides(-180, -179.99)
def lines_that_end_on_either_side_of_the_antimeridian_meet(start):
    return len(read(shapes([[170, 10], [180, 12]], [[start, 12], [-170, 15]])).names) == 3


@sides((180, 12.0000009, 1), (180, 12.0000011, 1))
@sides((180, 12, 1), (179.99, 12, 1))
@sides((180, 12, -1), (179.99, 12, -1))
def the_pieces_of_a_line_that_is_cut_at_the_antimeridian_are_one_link(cut):
    longitude, latitude, order = cut
    pieces = [[[170, 10], [longitude, 12]], [[-longitude, latitude], [-170, 15]]][::order]
    network = read(shapes(pieces, kind="MultiLineString"))
    return network.positions.tolist() == [[10, 170], [15, -170]]


def drawn_path(offsets, header="sid,tid"):
    """Each line after the first starts this far from where the last one ended."""
    rows = [
        (f"n{i}", f"n{i + 1}", 1000 * i, offset, 1000 * i + 1000, 0) for i, offset in enumerate([0, *offsets])
    ]
    return f"{header},x1,y1,x2,y2\n" + lines(rows)


@sides([250] * 10, [265] * 10)
@sides([10] * 9 + [900], [10] * 8 + [900] * 2)
@sides([10] * 3, [10] * 2)
def columns_name_the_ends_if_three_repeats_and_four_in_five_are_within_a_quarter_of_a_line(offsets):
    return read(drawn_path(offsets)).names[0] == "n0"


@sides(2, 3)
def titled_columns_name_the_ends_if_over_four_in_five_names_and_places_go_together(moved):
    return read(drawn_path([900] * moved + [0] * (9 - moved), "from,to")).names[0] == "n0"


@pytest.mark.parametrize(("does", "inside", "outside"), THRESHOLDS)
def test_each_side_of_a_threshold(does, inside, outside):
    assert does(inside)
    assert not does(outside)
