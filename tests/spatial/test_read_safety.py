"""Limits, unsafe content, and damaged files."""

import bz2
import gzip
import lzma
import pickle
import random
import struct
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse

import navsw
from navsw.spatial.reading import LimitError, Limits, ReadError, from_bytes, to_bytes
from tests.spatial.samples import (
    LINK_ROWS,
    LINKS,
    MATRIX,
    NAMES,
    NODE_ROWS,
    NODES,
    PAIRS,
    XY,
    assert_sample,
    geojson,
    gexf,
    gml,
    graphml,
    lines,
    mat,
    node_link,
    npy,
    pajek,
    read,
    refusal,
    sparse_npz,
    xlsx,
    xlsx_members,
    zipped,
)

XLS = Path(__file__).with_name("sample.xls").read_bytes()
# The file to damage comes first.
SAMPLES = {
    "nodes": (NODES, LINKS),
    "links": (LINKS, NODES),
    "spaced": (lines(XY, " "), lines(PAIRS, " ")),
    "numbered": (lines(PAIRS, "\t"), lines(XY, ";")),
    "matrix": (lines([["", *NAMES], *([n, *row] for n, row in zip(NAMES, MATRIX, strict=True))]), NODES),
    "npy": (npy(MATRIX.astype("u1")), NODES),
    "mat": (mat(False, s={"A": sparse.csc_array(MATRIX), "xy": XY}, names=np.array(NAMES, object)),),
    "packed mat": (mat(A=MATRIX, xy=XY),),
    "npz": (sparse_npz(sparse.csr_array(MATRIX)), NODES),
    "graphml": (graphml(),),
    "gexf": (gexf(),),
    "gml": (gml(),),
    "pajek": (pajek(),),
    "json": (node_link(),),
    "geojson": (geojson(),),
    "mtx": (
        "%%MatrixMarket matrix coordinate pattern symmetric\n7 7 8\n" + lines(np.array(PAIRS) + 1, " "),
        NODES,
    ),
    "tntp": ("<END OF METADATA>\n~ init term ;\n" + lines(([i, j, ";"] for i, j in PAIRS), " "), lines(XY)),
    "both ends": ("lat1,lon1,lat2,lon2\n" + lines([*XY[i], *XY[j]] for i, j in PAIRS),),
    "xz": (lzma.compress(gml().encode()),),
    "gzip": (gzip.compress(gml().encode(), mtime=0),),
    "zip": (zipped({"n": NODES, "l": LINKS}),),
    "xlsx": (xlsx(N=NODE_ROWS, L=LINK_ROWS),),
    "xls": (XLS,),
}
INSERTS = [
    *(bytes([b]) for b in b'\0\xff"\n,; \t[]<>#*&-.0'),
    b"9" * 30,
    b"1e999",
    b"nan",
    b"\xff\xff\xff\x7f",
]


def damaged(content, rng):
    data = bytearray(content.encode() if isinstance(content, str) else content)
    for _ in range(rng.choice([1, 1, 2, 6])):
        at, length = rng.randrange(len(data) + 1), rng.choice([1, 1, 4, 30])
        match rng.randrange(6):
            case 0:
                del data[at : at + length]
            case 1:
                data[at:at] = rng.choice(INSERTS)
            case 2:
                data[at:at] = data[rng.randrange(len(data) + 1) :][:length]
            case 3 if rng.random() < 0.3:
                del data[at:]
            case _:
                new = rng.choice([*INSERTS, *[rng.randbytes(1)] * 12])
                data[at : at + len(new)] = new
    return bytes(data)


@pytest.mark.parametrize("kind", SAMPLES)
def test_a_damaged_file_gives_a_network_or_a_clear_error(kind):
    rng, (first, *others) = random.Random(kind), SAMPLES[kind]
    for _ in range(10 if kind.startswith("xls") else 80):
        try:
            network = read(damaged(first, rng), *others)
        except ReadError as error:
            assert error.file
            assert str(error).startswith(error.file)
        else:
            assert np.isfinite(network.distance(*network.links.T)).all()
            assert from_bytes(to_bytes(network)).report == network.report


@pytest.mark.parametrize("kind", SAMPLES)
def test_nodes_and_links_may_reach_their_limits_but_not_pass_them(kind):
    assert len(read(*SAMPLES[kind], limits=Limits(nodes=7, links=8)).links) == 8
    for name, most in (("nodes", 6), ("links", 7), ("cells", 12)):
        error = refusal(*SAMPLES[kind], limits=Limits(**{name: most}))
        assert isinstance(error, LimitError)
        assert f"limit of {most} {name}" in str(error)


def test_bytes_and_files_count_together(tmp_path):
    size = len((NODES + LINKS).encode())
    assert_sample(read(NODES, LINKS, limits=Limits(bytes=size, unpacked_bytes=size, files=2)))
    for limits in (Limits(bytes=size - 1), Limits(unpacked_bytes=size - 1), Limits(files=1)):
        assert isinstance(refusal(NODES, LINKS, limits=limits), LimitError)
    (tmp_path / "big").write_text(NODES, "utf-8")
    with pytest.raises(LimitError, match="big: this goes past the limit of 10 bytes"):
        navsw.read_network(tmp_path / "big", limits=Limits(bytes=10))


def far_corner():
    members = xlsx_members(A=[[1], [2]])
    members["xl/worksheets/sheet0.xml"] = members["xl/worksheets/sheet0.xml"].replace('"A2"', '"XFD1048576"')
    return zipped(members)


@pytest.mark.parametrize(
    "make",
    [
        lambda: gzip.compress(bytes(20_000_000), 1),
        lambda: bz2.compress(bytes(20_000_000), 1),
        lambda: zipped({"a.csv": bytes(20_000_000)}),
        lambda: zipped(xlsx_members(A=[[1]]) | {"xl/sharedStrings.xml": bytes(20_000_000)}),
        lambda: mat(A=np.zeros((1600, 1600))),
        lambda: mat(False, A=MATRIX).replace(struct.pack("<2i", 7, 7), struct.pack("<2i", 10**9, 10**9)),
        lambda: npy(MATRIX).replace(b"(7, 7), }" + b" " * 10, b"(999999, 999999), }"),
        lambda: "*Vertices 99999999999\n",
        far_corner,
    ],
)
def test_a_small_file_that_claims_much_is_refused_before_the_memory_is_taken(make):
    content = make()
    tracemalloc.start()
    try:
        error = refusal(content, limits=Limits(unpacked_bytes=1_000_000))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert isinstance(error, LimitError)
    assert peak < 6_000_000


def test_an_old_workbook_with_a_far_corner_is_refused():
    cell = XLS.index(struct.pack("<2H", 0x203, 14)) + 4  # the row and column of the first number
    assert "cells" in str(refusal(XLS[:cell] + b"\xff" * 4 + XLS[cell + 4 :]))


def test_an_archive_packed_by_an_unbounded_method_is_refused():
    assert "unusual method" in str(refusal(zipped({"a": NODES}, zipfile.ZIP_BZIP2)))


def test_nothing_is_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").touch, ()

    assert "never opened" in str(refusal(pickle.dumps(Trap())))
    assert "never unpickled" in str(refusal(npy(np.array([Trap()]), allow_pickle=True)))
    assert not (tmp_path / "sprung").exists()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_entity_is_expanded_or_fetched(tmp_path, encoding):
    (tmp_path / "own.txt").write_text("Paris")
    for entity in ('"Paris"', f'SYSTEM "{(tmp_path / "own.txt").as_uri()}"'):
        text = graphml().replace("<graphml", f"<!DOCTYPE graphml [<!ENTITY e {entity}>]><graphml")
        assert "entities" in str(refusal(text.replace("Paris", "&e;").encode(encoding)))
    assert_sample(read(graphml().replace("<graphml", '<!DOCTYPE graphml SYSTEM "graphml.dtd"><graphml')))
    assert "entities" in str(refusal(zipped(xlsx_members(A=[[1]]) | {"x.xml": '<!ENTITY e "1">'})))


def test_a_name_is_never_a_path(tmp_path):
    (path := tmp_path / "real.gml").write_text(gml(), "utf-8")
    assert_sample(navsw.read_network(str(path)))
    assert str(refusal((str(path), b""))) == "real.gml: the file is empty."
    assert refusal(("..\\..\\x\r\n.csv", b"")).file == "x.csv"
    assert_sample(read(zipped({f"{tmp_path}/out.gml": gml()})))
    assert list(tmp_path.iterdir()) == [path]
    with pytest.raises(ReadError, match="none: it cannot be opened"):
        navsw.read_network(tmp_path / "none")


def test_deep_nesting_is_refused():
    assert "nested too deeply" in str(refusal("<graphml>" + "<a>" * 5000))
    assert "] is missing" in str(refusal("graph [ " + "a [ " * 5000))


def test_a_hundred_thousand_nodes():
    size = 100_000
    nodes = "id,x,y\n" + "".join(f"n{i},{i % 317}.5,{i // 317}\n" for i in range(size))
    network = read(nodes, "source,target\n" + "".join(f"n{i},n{i - 1}\n" for i in range(1, size)))
    assert (len(network.names), len(network.links)) == (size, size - 1)
    assert network.positions[-1].tolist() == [(size - 1) % 317 + 0.5, (size - 1) // 317]


@pytest.mark.parametrize("each", [400_000, 100])
def test_xml_with_too_many_attributes_is_refused_before_they_are_held(each):
    names = iter(range(400_000))
    nodes = (
        "<node id='1' " + " ".join(f"a{next(names)}=''" for _ in range(each)) + "/>"
        for _ in range(400_000 // each)
    )
    data = f"<graphml><graph>{''.join(nodes)}</graph></graphml>".encode()
    tracemalloc.start()
    error = refusal(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert isinstance(error, LimitError) and "attributes" in str(error) and peak < 2 * len(data)


def test_a_zip_with_too_many_entries_is_refused_before_they_are_listed(monkeypatch):
    data = zipped({str(n): b"" for n in range(201)})
    monkeypatch.setattr("zipfile.ZipFile", None)
    assert isinstance(refusal(data, limits=Limits(files=2)), LimitError)
