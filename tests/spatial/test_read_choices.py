"""Guesses as data, the keywords that change them, and storing the result."""

import dataclasses
import doctest
import json
import pickle
import re
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

import navsw
from navsw.spatial.reading import ReadError, choices_from_json, from_bytes, is_keyword, to_bytes
from navsw.spatial.reading.keywords import OVERALL, PER_FILE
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
    chosen,
    gml,
    lines,
    mat,
    named_links,
    read,
    refusal,
)

# Like the files of flight databases: no headers, and both a number and a code for each place.
PORTS = lines(
    [i + 1, name, name[:3].upper(), *place, 100 + i] for i, (name, place) in enumerate(PLACES.items())
)
ROUTES = lines(["XY", NAMES[i][:3].upper(), i + 1, NAMES[j][:3].upper(), j + 1] for i, j in PAIRS)
MANUAL = Path(navsw.__file__).parents[1] / "docs" / "network-files.md"


def test_an_ambiguous_file_asks_and_the_answer_reads_it():
    error = refusal(PORTS, ROUTES)
    assert isinstance(error, navsw.ParameterError)
    assert str(error).startswith("b, line 1: it is not clear which columns are the two ends")
    source, target = (choice for choice in error.choices if choice.value is None)
    assert (source.keyword, target.keyword) == ("source_2", "target_2")
    assert source.options[1].label == "2: ZÜR, ZÜR, ZÜR"
    by_number = read(PORTS, ROUTES, source_2="3", target_2="5", latitude=4, longitude=5)
    by_code = read(PORTS, ROUTES, source=2, target=4, distance="great-circle")
    assert_sample(by_number)
    assert_sample(by_code, labels=None)
    assert (by_number.names[0], by_code.names[0]) == ("1", "ZÜR")
    assert to_bytes(read(PORTS, ROUTES, **by_number.report.keywords)) == to_bytes(by_number)


def test_an_error_crosses_processes_with_its_choices():
    error = refusal(PORTS, ROUTES)
    copy = pickle.loads(pickle.dumps(error))
    assert (str(copy), copy.line, copy.choices) == (str(error), 1, error.choices)
    assert (
        choices_from_json(json.loads(json.dumps([dataclasses.asdict(c) for c in error.choices])))
        == error.choices
    )


CASES = [(NODES, LINKS), (lines(XY), lines(PAIRS)), (NODES, lines(MATRIX)), (gml(),), (mat(A=MATRIX, xy=XY),)]


@pytest.mark.parametrize("files", CASES, ids=range(len(CASES)))
def test_every_option_is_short_text_and_is_obeyed_or_clearly_refused(files):
    network = read(*files)
    same = read(*files, **chosen(network))
    assert (same.names, same.labels, same.links.tolist()) == (
        network.names,
        network.labels,
        network.links.tolist(),
    )
    assert same.positions.tolist() == network.positions.tolist()
    for choice in network.report.choices:
        assert is_keyword(choice.keyword)
        assert choice.value in [option.value for option in choice.options]
        for option in choice.options:
            assert re.fullmatch(r"[a-z0-9-]{1,12}", option.token)
            try:
                result = read(*files, **{choice.keyword: option.token})
            except ReadError as error:
                result = error
            # A refusal still offers the choice, or the page could not take it back.
            assert chosen(result)[choice.keyword] == option.value


def test_the_order_of_the_files_does_not_matter():
    files = ("n.csv", NODES), ("l.csv", lines(LINK_ROWS[:4])), ("m.csv", lines(LINK_ROWS[:1] + LINK_ROWS[4:]))
    assert len({to_bytes(read(*order)) for order in permutations(files)}) == 1


def test_columns_by_name_or_number():
    nodes = NODES.replace("id,lat,lon", "place,P,Q")
    assert_sample(read(nodes, LINKS, latitude="p", longitude=3, id="place", label="none"))
    assert read(NODES, LINKS, x="lat", distance="euclidean").positions.tolist() == XY.tolist()
    assert read(NODES, LINKS, y="none", distance="euclidean").positions.tolist() == XY[:, 1:].tolist()
    assert ("Köln", "Zürich") in named_links(read(NODES, LINKS, source="target", directed=True))


def test_two_matrices_ask_which_one():
    files = ("nodes.csv", NODES), ("two.mat", mat(roads=MATRIX, lengths=MATRIX + 1))
    error = refusal(*files)
    assert [choice.keyword for choice in error.choices if choice.value is None] == ["role_2_1", "role_2_2"]
    for answer in (
        {"role_2_1": "matrix"},
        {"role_2_2": "ignore"},
        {"matrix": "roads"},
        {"ignore": "lengths"},
    ):
        assert_sample(read(*files, **answer))
    assert "'road' is none of these" in str(refusal(*files, matrix="road"))


def test_a_file_that_cannot_be_read_can_be_ignored():
    files = NODES, LINKS, ("paper.pdf", b"%PDF-1.4")
    assert chosen(refusal(*files))["role_3"] == "auto"
    assert_sample(read(*files, role_3="ignore"))
    assert_sample(read(*files, ignore="paper.pdf"))


def test_first_index_header_and_encoding():
    for first, places in (("0", XY[1:4]), ("1", XY[:3])):
        assert read(lines(XY), "1,2\n2,3\n", first_index=first).positions.tolist() == places.tolist()
    assert len(read(NODES, lines(LINK_ROWS[1:]), header_2=1).links) == 7
    files = "id,x\nОмск,0\nУфа,1\n".encode("cp1251"), "from,to\nОмск,Уфа\n".encode("cp1251")
    assert "a is not UTF-8, and was taken as Windows-1252" in str(read(*files).report)
    assert read(*files, encoding="windows-1251").names == ("Омск", "Уфа")
    assert "line 2: this is not valid utf-8" in str(refusal(*files, encoding="utf-8"))


@pytest.mark.parametrize(
    "keywords",
    [
        {"colour": "red"},
        {"source": 9},
        {"id": "city"},
        {"direction": "up"},
        {"encoding": "punycode"},
        {"header": 99},
    ],
)
def test_a_bad_keyword_is_named(keywords):
    error = refusal(NODES, LINKS, **keywords)
    assert next(iter(keywords)) in str(error)
    assert error.parameter.startswith(next(iter(keywords)))


def test_a_keyword_that_does_not_apply_is_noted():
    assert "first_index does not apply" in str(read(NODES, LINKS, first_index=0).report)


def test_progress_rises_to_one_and_can_stop_the_reading():
    seen = []
    read(NODES, LINKS + "Paris,Roma\n" * 60_000, progress=seen.append)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, 1)
    assert len(seen) > 4

    def stop(fraction):
        if fraction > 0:
            raise navsw.Stopped

    with pytest.raises(navsw.Stopped):
        read(NODES, LINKS, progress=stop)


def test_a_stored_network_comes_back_whole():
    network = read(gml([*PAIRS, (1, 1)]), direction="one-way")
    copy = from_bytes(data := to_bytes(network))
    for field in dataclasses.fields(network):
        assert np.array_equal(getattr(copy, field.name), getattr(network, field.name))
    for damaged in (b"", data[:-1], data[:50], data[:-4] + b"\xff" * 4, pickle.dumps(network)):
        with pytest.raises(ReadError, match="not a stored network"):
            from_bytes(damaged)


@pytest.mark.parametrize("version", [1, 2])
def test_a_file_of_each_stored_version_opens_whole(version):
    data = Path(__file__).with_name(f"stored-{version}.navsw").read_bytes()
    network = from_bytes(data)
    assert data.startswith(b"navsw network %d\n" % version)
    assert (network.labels, network.links.tolist(), network.directed) == (
        NAMES,
        [list(p) for p in PAIRS],
        True,
    )
    assert (network.geographic, network.hyperbolic, network.report.self_loops) == (True, False, 1)
    assert network.positions.tolist() == XY.tolist()
    assert network.report.keywords == {"direction": "one-way"}


def test_the_manual_runs_and_lists_every_keyword():
    failed, attempted = doctest.testfile(str(MANUAL), module_relative=False, encoding="utf-8")
    assert failed == 0 < attempted
    assert [name for name in PER_FILE + OVERALL if f"`{name}`" not in MANUAL.read_text("utf-8")] == []
