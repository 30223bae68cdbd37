"""The plan: it cannot change, a person can correct it, and the network follows from it alone."""

import dataclasses
import re

import pytest

import navsw
from navsw.solvers.work import silent
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading import Limits, ReadError, read_with_previews, to_bytes
from navsw.spatial.reading.building import build
from navsw.spatial.reading.keywords import Keywords
from navsw.spatial.reading.meaning import propose
from navsw.spatial.reading.stages import read_tables
from navsw.spatial.reading.steps.nodes import Placing
from tests.spatial.samples import CASES, LINKS, NODES, XY, chosen, lines, named_links, read
from tests.spatial.test_read_cases import EXPECTED, layouts

SAMPLE = [("n.csv", NODES.encode()), ("l.csv", LINKS.encode())]
SQUARE = [
    ("a", 510.5, 900.5),
    ("b", 1400.5, 950.5),
    ("c", 1450.5, 2500.5),
    ("d", 500.5, 2400.5),
    ("e", 7, 9.5),
]
LAYOUTS = layouts(SQUARE, [("a", "b"), ("b", "c"), ("c", "d"), ("a", "d"), ("a", "e")])


def tables_of(files):
    return read_tables(files, Keywords.of({}), Limits(), silent)


def assert_the_plan_is_enough(files):
    """Tables that are parsed afresh remember nothing of the proposal."""
    plan = propose(tables_of(files), Keywords.of({}))
    assert plan == propose(tables_of(files), Keywords.of({}))
    assert hash((plan.nodes, plan.links, plan.cut, plan.choices))  # so nothing in them can change
    network = SpatialNetwork.from_draft(build(tables_of(files), plan))
    assert to_bytes(network) == to_bytes(navsw.read_network(*files))


@pytest.mark.parametrize("name", [name for name, expected in EXPECTED.items() if "refusal" not in expected])
def test_the_plan_alone_builds_each_case(name):
    if name == "nearest_neighbour_rows":
        with pytest.raises(ReadError, match="Lists of neighbours"):
            propose(tables_of(sorted((CASES / name).iterdir())), Keywords.of({}))
    else:
        assert_the_plan_is_enough(sorted((CASES / name).iterdir()))


@pytest.mark.parametrize("name", sorted(LAYOUTS.keys() - {"workbook", "neighbours"}))
def test_the_plan_alone_builds_each_layout(name):
    contents = [each.encode() if isinstance(each, str) else each for each in LAYOUTS[name]]
    assert_the_plan_is_enough(list(zip("abc", contents, strict=False)))


def test_a_plan_is_corrected_by_a_copy_and_the_network_and_its_report_follow():
    tables = tables_of(SAMPLE)
    plan = propose(tables, Keywords.of({}))
    assert plan.roles == (("l.csv", "links"), ("n.csv", "nodes"))
    with pytest.raises(dataclasses.FrozenInstanceError):
        plan.direction = "one-way"
    nodes = dataclasses.replace(plan.nodes, placing=Placing("euclidean", (1, 0)))
    draft = build(tables, dataclasses.replace(plan, nodes=nodes, direction="one-way"))
    assert (draft.directed, draft.distance, draft.positions.tolist()) == (True, "euclidean", XY.tolist())
    assert "x from 'lat', y from 'lon'; Euclidean" in draft.report.sources[0]
    assert build(tables, plan).distance == "great-circle"


def test_a_refusal_keeps_the_previews_and_what_their_columns_were_taken_for():
    files = [SAMPLE[0], ("l.csv", b"source,target\nA,B\n")]
    error, previews = read_with_previews(files, {}, Limits(), silent)
    assert isinstance(error, ReadError)
    assert [(each.name, each.taken.get("source_1"), each.taken.get("y")) for each in previews] == [
        ("l.csv", 0, None),
        ("n.csv", None, 1),
    ]


def test_an_option_reads_as_a_person_would_write_it_and_its_token_names_nothing():
    files = sorted((CASES / "flag_column_true_false").iterdir())
    (choice,) = navsw.read_network(*files).report.doubts
    assert [option.value for option in choice.options] == ["all", "InSight=FALSE", "InSight=TRUE"]
    assert choice.options[2].token == "c14540dcc13"  # as released links and programs have it
    by_token, by_value = (navsw.read_network(*files, rows_1=text) for text in ("c14540dcc13", "InSight=TRUE"))
    assert to_bytes(by_token) == to_bytes(by_value)
    assert by_token.report.keywords == {"rows_1": "InSight=TRUE"}


@pytest.mark.parametrize(("mark", "token"), [("::", "u3a3a"), ("§", "uc2a7"), ("=", "u3d")])
def test_a_mark_is_itself_and_its_token_still_answers(mark, token):
    files = [text.replace(",", mark) for text in (NODES, LINKS)]
    network = read(*files, separator=token)
    assert network.report.keywords == {"separator_1": mark, "separator_2": mark}
    (choice,) = (each for each in network.report.choices if each.keyword == "separator_1")
    assert token in [option.token for option in choice.options]
    assert all(re.fullmatch(r"[a-z0-9]+", option.token) for option in choice.options)


def test_the_token_of_a_condition_on_direction_is_spelled_out_too():
    files = (
        "id,x\na,0\nb,1\nc,2\n",
        lines([("Source", "Target", "Type"), ("a", "b", "ja"), ("b", "c", "naja")]),
    )
    (option,) = (each for each in read(*files).report.doubts[0].options if each.value == "Type=ja")
    network = read(*files, direction=option.token)
    assert chosen(network)["direction"] == "Type=ja"
    assert named_links(network) == {("a", "b"), ("b", "c"), ("c", "b")}
