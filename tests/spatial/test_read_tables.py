"""Tables of nodes and links, as people save them."""

import csv
import io
import unicodedata

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.spatial.samples import (
    LINK_ROWS,
    LINKS,
    NODE_ROWS,
    NODES,
    PAIRS,
    PLACES,
    XY,
    assert_sample,
    lines,
    named_links,
    read,
    refusal,
)

NUMBERED = lines(np.array(PAIRS) + 1)


def rewritten(text, separator=",", **dialect):
    csv.writer(out := io.StringIO(), delimiter=separator, **dialect).writerows(csv.reader(io.StringIO(text)))
    return out.getvalue()


def each_line(change):
    return lambda text: "".join(change(line) + "\n" for line in text.splitlines())


def header(change):
    return lambda text: change(text.partition("\n")[0]) + "\n" + text.partition("\n")[2]


SAVED = {
    **{
        name: lambda t, name=name: t.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")
    },
    "decomposed accents": lambda t: unicodedata.normalize("NFD", t),
    "crlf": lambda t: t.replace("\n", "\r\n"),
    "cr": lambda t: t.replace("\n", "\r"),
    "no last line end": str.rstrip,
    "empty rows": lambda t: "\n" + t.replace("\n", "\n\n  \n,,\n"),
    "tabs": lambda t: rewritten(t, "\t"),
    "bars": lambda t: rewritten(t, "|"),
    "spaces": lambda t: rewritten(t, " "),
    "aligned": each_line(lambda line: "".join(f"{cell:14}" for cell in line.split(","))),
    "all quoted": lambda t: rewritten(t, quoting=csv.QUOTE_ALL),
    "padded": lambda t: t.replace(",", " , "),
    "decimal commas": lambda t: rewritten(t, ";").replace(".", ","),
    "decimal commas and spaces": lambda t: rewritten(t, " ").replace(".", ","),
    "quoted decimal commas": lambda t: rewritten(t, quoting=csv.QUOTE_ALL).replace(".", ","),
    "real minus": lambda t: t.replace("-", "−"),
    "sep line": lambda t: "sep=;\n" + rewritten(t, ";"),
    "title": lambda t: "Roads of Europe, 2020\n\n" + t,
    "title above spaces": lambda t: "The roads of Europe in 2020\n\n" + rewritten(t, " "),
    "details": lambda t: "Exported:,2020-01-01\nRows:,7\n\n" + t,
    "comments": lambda t: '# a "note, more\n% another\n' + t + "# the end\n",
    "header as a comment": lambda t: "# saved today\n# " + t,
    "spaced header as a comment": lambda t: "# " + rewritten(t, " "),
    "capitals": header(str.upper),
    "last column empty": each_line(lambda line: line + ","),
    "first column empty": each_line(lambda line: "," + line),
    "another column": lambda t: header(lambda h: h + "note")(each_line(lambda line: line + ",")(t)),
    "index of pandas": lambda t: lines([i - 1 if i else "", line] for i, line in enumerate(t.splitlines())),
    "row names of R": lambda t: "".join(
        f'"{i}" {line}\n' if i else line + "\n"
        for i, line in enumerate(rewritten(t, " ", quoting=csv.QUOTE_ALL).splitlines())
    ),
    "code fence": lambda t: f"```csv\n{t}```\n",
}


@pytest.mark.parametrize("form", SAVED)
def test_another_form_gives_the_same_network(form):
    for files in ((SAVED[form](NODES), LINKS), (SAVED[form](LINKS), NODES)):
        network = read(*files)
        assert_sample(network)
        assert network.report.changes == ()


@pytest.mark.parametrize(
    "names",
    [
        "Name,Latitude (deg),Longitude (deg)",
        "stop_id,stop_lat,stop_lon",
        "Ort,Breite,Länge",
        "NodeID,nodeLat,nodeLng",
    ],
)
def test_names_of_coordinates(names):
    assert_sample(read(header(lambda _: names)(NODES), LINKS))


@pytest.mark.parametrize("names", ["FromNodeId,ToNodeId", "Node A,Node Z", "u,v", "bus0,bus1", "this,that"])
def test_names_of_ends(names):
    network = read(NODES, header(lambda _: names)(LINKS))
    assert_sample(network)
    assert network.report.links_read == 8


def test_ends_are_read_by_name_in_either_order():
    links = lines(row[::-1] for row in LINK_ROWS)
    assert read(NODES, links, direction="one-way").links.tolist() == [list(pair) for pair in PAIRS]


@pytest.mark.parametrize("separator", [",", "\t", ";", "   "])
def test_no_headers(separator):
    network = read(lines(LINK_ROWS[1:], separator), lines(NODE_ROWS[1:], separator))
    assert_sample(network, geographic=False)
    assert "are degrees, change it to great-circle" in str(network.report)
    assert_sample(
        read(lines(LINK_ROWS[1:], separator), lines(NODE_ROWS[1:], separator), distance="great-circle")
    )


@pytest.mark.parametrize(
    ("nodes", "links"),
    [
        (lines(XY, " "), NUMBERED),
        (lines(XY), lines([i, j, 0.5] for i, j in PAIRS)),
        (lines(XY), lines([i, j, 1 + i % 3] for i, j in PAIRS)),
        (lines(XY), lines([[i, j, "{'weight': 1, 'kind': 'a b'}"] for i, j in PAIRS], " ")),
        (lines(XY), lines([[f"{i:.18e}", f"{j:.18e}"] for i, j in PAIRS], " ")),
        ("0,1\n" + lines(XY), NUMBERED),
        (
            ",0,1\n" + lines([i, *p] for i, p in enumerate(XY)),
            ",0,1\n" + lines([k, *p] for k, p in enumerate(PAIRS)),
        ),
        ("V1,V2\n" + lines(XY), "V1,V2\n" + NUMBERED),
        (lines([i + 1, *p] for i, p in enumerate(XY)), NUMBERED),
        (lines([10 * i + 5, *p] for i, p in enumerate(XY)), lines(np.array(PAIRS) * 10 + 5)),
        ("name,lat,lon\n" + lines(NODE_ROWS[1:]), "i,j\n" + NUMBERED),
        ("lat,lon,degree\n" + lines([*p, 1 + i % 6] for i, p in enumerate(XY)), NUMBERED),
        ("id,pos\n" + lines([n, f'"({p[1]}, {p[0]})"'] for n, p in PLACES.items()), LINKS),
    ],
)
def test_tables_that_programs_write(nodes, links):
    for files in ((nodes, links), (links, nodes)):
        network = read(*files)
        assert_sample(network, labels=None, geographic=nodes.startswith(("name", "lat", "id")))
        assert network.report.changes == ()


def test_tiny_tables_of_whole_numbers():
    network = read("1 0 0\n2 5 0\n3 5 9\n4 0 9\n", "1 2\n2 3\n3 4\n")
    assert network.positions.tolist() == [[0, 0], [5, 0], [5, 9], [0, 9]]
    assert named_links(read("id,x,y\nx,0,0\ny,1,0\nu,2,1\nv,3,3\n", "u,v\nx,y\ny,u\n")) == {
        ("u", "v"),
        ("x", "y"),
        ("u", "y"),
    }


def test_a_lattice_of_whole_coordinates_is_not_taken_for_the_links():
    points = [[i // 5, i % 5] for i in range(20)]
    assert read(lines([i, i + 1] for i in range(19)), lines(points)).positions.tolist() == points


def test_columns_that_belong_to_the_other_kind_of_table():
    links = header(lambda _: "city1,city2,lat1,lon1,lat2,lon2")(each_line(lambda t: t + ",1.5,2,3,4")(LINKS))
    assert_sample(read(NODES, links))
    assert_sample(
        read(header(lambda _: "id,lat,lon,from,to")(each_line(lambda t: t + ",1990,2000")(NODES)), LINKS)
    )


def test_a_first_column_of_small_counts_is_not_taken_for_an_end():
    rows = lines([1 + k // 4, i, j] for k, (i, j) in enumerate(PAIRS))
    assert_sample(read(lines(XY), "count,left,right\n" + rows), labels=None, geographic=False)
    for links in (rows, "bus,left,right\n" + rows):
        assert "which columns are the two ends" in str(refusal(lines(XY), links))


def test_a_point_in_one_cell():
    rows = lines([i, f'"{lat}, {lon}"'] for i, (lat, lon) in enumerate(XY))
    assert_sample(read("id,location\n" + rows, lines(PAIRS)), labels=None, geographic=False)
    assert_sample(read("id,location\n" + rows, lines(PAIRS), distance="great-circle"), labels=None)
    assert read("# index, _pos\n" + rows, lines(PAIRS), geographic=False).positions.tolist() == XY.tolist()
    assert "which columns are the coordinates" in str(refusal(("nodes", rows), lines(PAIRS)))


def test_points_and_angles():
    nodes = "id,geometry\n" + lines([name, f"POINT ({lon} {lat})"] for name, (lat, lon) in PLACES.items())
    assert_sample(read(nodes, LINKS))
    network = read("id;lat;lon\na;47°30′S;8°15'36\"W\nb;1.5 N;２．５\n", "a,b\n")
    np.testing.assert_allclose(network.positions, [[-47.5, -8.26], [1.5, 2.5]])


def test_units_and_totals_are_skipped_and_noted():
    nodes = header(lambda h: h + "\n,deg,deg")(NODES) + lines([["Total", *XY.sum(axis=0)]])
    assert_sample(network := read(nodes, LINKS))
    assert network.report.notes == (
        "Skipped line 2 of a, which gives units.",
        "Skipped line 10 of a, which gives totals.",
    )


@pytest.mark.parametrize("blank", ["", "NA", "NaN", "\\N", "#N/A", "null"])
def test_a_node_with_no_place_is_dropped_with_its_links(blank):
    report = (network := read(NODES + f"Oz,{blank},3\n", LINKS + "Oz,Roma\nRoma,Mu\n")).report
    assert_sample(network)
    assert (report.nodes_without_position, report.links_to_dropped_nodes, report.links_to_unknown_nodes) == (
        1,
        1,
        1,
    )
    assert "'Mu', on line 11" in str(report)


def test_a_row_with_no_place_keeps_its_number():
    network = read("x,y\n0,0\nNaN,NaN\n2,0\n3,0\n", "1,3\n3,4\n")
    assert dict(zip(network.names, network.positions[:, 0], strict=True)) == {"1": 0, "3": 2, "4": 3}


def test_ids_that_a_spreadsheet_changed_are_matched_and_noted():
    assert_sample(network := read(NODES, LINKS.upper()))
    assert "'BREST' is 'Brest'" in str(network.report)
    assert named_links(read("id,x\n1,0\n2,5\n", "source,target\n1.0,2.0\n")) == {("1", "2")}


def test_an_id_may_start_with_a_hash():
    assert read("id,x\n#a,0\nb,5\n", "source,target\n#a,b\n").names == ("#a", "b")


def test_several_tables_of_links_add_up_and_other_files_are_noted():
    extra = "name,bus,power\ng1,Paris,3.5\ng2,Roma,4.5\n"
    network = read(
        lines(LINK_ROWS[:4]), NODES, lines(LINK_ROWS[:1] + LINK_ROWS[4:]), extra, "Use as you like."
    )
    assert_sample(network)
    assert [note[:9] for note in network.report.notes] == ["Ignored d", "Ignored e"]


def test_the_type_column_of_gephi():
    nodes = "Id,X\na,0\nb,1\nc,2\n"
    assert named_links(read(nodes, "Source,Target,Type\nb,a,Directed\n")) == {("b", "a")}
    mixed = read(nodes, "Source,Target,Type\na,b,Directed\nb,c,Undirected\n")
    assert named_links(mixed) == {("a", "b"), ("b", "c"), ("c", "b")}


@pytest.mark.parametrize(
    ("cells", "keywords", "values"),
    [
        (("1,234.5", "2,000"), {}, [1234.5, 2000]),
        (("1.234,5", "2.000"), {}, [1234.5, 2000]),
        (("1 234,5", "2,25"), {}, [1234.5, 2.25]),
        (("1,234", "2,5"), {}, [1.234, 2.5]),
        (("1.234", "2.000"), {}, [1.234, 2]),
        (("1.234", "2.000"), {"decimal": "comma"}, [1234, 2000]),
        (("1,234", "2,000"), {"decimal": "point"}, [1234, 2000]),
        (("1,234", "2,000"), {"decimal": "comma"}, [1.234, 2]),
    ],
)
def test_decimals_and_thousands(cells, keywords, values):
    assert read("id\tx\na\t{}\nb\t{}\n".format(*cells), "a,b", **keywords).positions[:, 0].tolist() == values


@pytest.mark.parametrize(
    ("nodes", "links", "file", "line", "cause"),
    [
        (NODES.replace("48.8566", "about 49"), LINKS, "a", 4, "'about 49' in 'lat' is not a number"),
        (NODES.replace("48.8566", "4_8"), LINKS, "a", 4, "not a number"),
        (NODES.replace("48.8566", "inf"), LINKS, "a", 4, "too large"),
        (NODES.replace("48.8566", "148.8"), LINKS, "a", 4, "cannot be a latitude"),
        (NODES.replace("Paris", "Paris, FR"), LINKS, "a", 4, "number of fields is 4"),
        (NODES.replace(".", ","), LINKS, "a", 2, "number of fields is 5"),
        (NODES.replace(",", " "), LINKS, "a", 5, "number of fields is 4"),
        (NODES.replace("Paris", '"Paris'), LINKS, "a", 4, "quotation mark"),
        (NODES, LINKS.replace("Brest", '"Brest', 1), "b", 8, "quotation mark"),
        (NODES + "Paris,33.7,-95.6\n", LINKS, "a", 9, "also on line 4"),
        ("id,lat,lon\n", LINKS, "a", 1, "no rows"),
        ("id\tx\na\t1,234\nb\t2,000\n", "a,b", "a", 2, "decimals or thousands"),
        ("id,people,area\na,1,2.5\nb,3,4.5\n", "from,to\na,b", "a", 2, "which columns are the coordinates"),
        ("id,x,y\na,0,0\nb,0,0\n", "from,to\na,b", "a", 2, "same place"),
        (lines(XY), "1,2\n2,3\n", "b", 1, "from 0 or from 1"),
        (lines(XY), "from,to\n0,2\n2,7\n", "b", 3, "'7' is not a node"),
        (lines(XY), "1 2 3 7\n2 3\n3 4 6\n4 5\n", "b", 1, "Lists of neighbours"),
        (",x,y\n" + lines([i, *p] for i, p in enumerate(XY)), NUMBERED, "b", 3, "seem to count from 1"),
    ],
)
def test_a_refusal_names_the_file_the_line_and_the_cause(nodes, links, file, line, cause):
    error = refusal(nodes, links)
    assert str(error).startswith(f"{file}, line {line}: ")
    assert (error.file, error.line) == (file, line)
    assert cause in str(error)


def test_half_a_network_says_what_is_missing():
    assert "links are missing" in str(refusal(NODES))
    assert "nodes are missing" in str(refusal(LINKS))
    assert "'A', on line 2" in str(refusal(NODES, "source,target\nA,B\n"))


@given(
    st.lists(
        st.text("abcé日 ,;\"'.-01", min_size=1, max_size=5).map(str.strip).filter(bool),
        min_size=3,
        max_size=9,
        unique=True,
    ),
    st.sampled_from(",;\t"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.integers(1, 3),
    st.integers(0, 99),
)
def test_any_table_written_by_the_csv_module_comes_back(ids, separator, encoding, end, dimension, seed):
    points = np.random.default_rng(seed).normal(size=(len(ids), dimension)) * 10.0 ** (seed % 9 - 4)

    def written(rows):
        csv.writer(out := io.StringIO(), delimiter=separator, lineterminator=end).writerows(rows)
        return out.getvalue().encode(encoding)

    nodes = written(
        [["id", *"xyz"[:dimension]], *([i, *p] for i, p in zip(ids, points.tolist(), strict=True))]
    )
    network = read(
        written([["source", "target"], *([ids[0], other] for other in ids[1:])]), nodes, distance="euclidean"
    )
    assert network.names == tuple(ids)
    assert np.array_equal(network.positions, points)
    assert network.links.tolist() == [[0, i] for i in range(1, len(ids))]


def test_a_nodes_other_text_columns_are_kept_for_the_search():
    nodes = "id,name,city,code,x,y,height\n1,Unlinked,Nowhere,NOW,5,5,1\n"
    nodes += "2,Kennedy,New York,JFK,0,0,13\n3,Logan,Boston,\\N,1,2,20\n"
    assert list(read(nodes, "source,target\n2,3\n").details) == ["New York\tJFK", "Boston"]
    assert read(NODES, LINKS).details == ()
