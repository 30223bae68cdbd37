"""Habits of real files, and random networks in every layout: each is read rightly, or the reader asks."""

import json
import warnings

import numpy as np
import pytest

import navsw
from navsw import ReadError
from tests.spatial.samples import CASES, lines, mat, named_links, npy, read, xlsx

EXPECTED = json.loads((CASES / "expected.json").read_text("utf-8"))


def readings(attempt, keywords=None, depth=2):
    """The network if nothing is asked, or else those that the answers on offer lead to."""
    keywords = keywords or {}
    try:
        network = attempt(**keywords)
        asked = network.report.doubts
    except ReadError as error:
        network, asked = None, [choice for choice in error.choices if choice.value is None]
    if network and not asked:
        yield keywords, network
    for option in asked[0].options if asked and depth else ():
        yield from readings(attempt, keywords | {asked[0].keyword: option.value}, depth - 1)


def facts(network):
    routes = navsw.navigate(network)
    found = {"nodes": len(network.names), "links": len(network.links), "directed": network.directed}
    found |= {"distance": network.geometry.name, "dimension": network.positions.shape[1]}
    return found | {"north": network.positions[:, 0].max(), "success": routes.success, "hops": routes.hops}


def agrees(found, expected):
    """To the digits that are given."""

    def as_given(value, wanted):
        return round(value, len(str(wanted).partition(".")[2])) if isinstance(wanted, float) else value

    return all(as_given(found[key], expected[key]) == expected[key] for key in found.keys() & expected.keys())


@pytest.mark.parametrize("name", EXPECTED)
def test_each_case_is_read_rightly_or_one_answer_gives_it(name):
    expected, files = EXPECTED[name], sorted((CASES / name).iterdir())

    def attempt(**keywords):
        return navsw.read_network(*files, **expected.get("keywords", {}), **keywords)

    if "refusal" in expected:
        with pytest.raises(ReadError, match=expected["refusal"]) as refusal:
            attempt()
        assert all(choice.value for choice in refusal.value.choices)  # no question lacks a right answer
        return
    right = [keywords for keywords, network in readings(attempt, depth=1) if agrees(facts(network), expected)]
    assert right and set(right[0]) <= {expected.get("may_ask")}


def test_a_warning_points_at_the_callers_line_and_spells_out_its_options():
    with warnings.catch_warnings(record=True, action="always") as caught:
        navsw.read_network(*(CASES / "flag_column_true_false").iterdir())
    assert caught[0].filename == __file__ and "'InSight=TRUE'" in str(caught[0].message)


def nested(n, x, y):
    return {"code": n, "info": {"where": {"x": x, "y": y}}}


def point(n, x, y):
    return {
        "type": "Feature",
        "id": n,
        "properties": {"id": 7},
        "geometry": {"type": "Point", "coordinates": [x, y]},
    }


def layouts(nodes, links):
    """Nodes are (id, x, y), and links pairs of ids. Each layout is a tuple of files."""
    at, order = {n: (x, y) for n, x, y in nodes}, {n: i for i, (n, _, _) in enumerate(nodes)}
    table, pairs = lines([("id", "x", "y"), *nodes]), lines([("from", "to"), *links])
    records = [{"id": n, "x": x, "y": y} for n, x, y in nodes]
    matrix, half = np.zeros((len(nodes),) * 2), len(nodes) // 2
    for a, b in links:
        matrix[order[a], order[b]] = matrix[order[b], order[a]] = 1
    places = np.array(list(at.values()))
    absent = [(a, b) for a in at for b in at if a < b and not matrix[order[a], order[b]]]

    def ends(first, second):
        return [{first: a, second: b} for a, b in links]

    xml = "".join(
        f'<node id="{n}"><data key="x">{x}</data><data key="y">{y}</data></node>' for n, x, y in nodes
    )
    xml += "".join(f'<edge source="{a}" target="{b}"/>' for a, b in links)
    gexf = "".join(f'<node id="{n}"><viz:position x="{x}" y="{y}"/></node>' for n, x, y in nodes)
    gexf += "".join(f'<edge source="{a}" target="{b}"/>' for a, b in links)
    gml = "".join(f'node [ id {order[n]} label "{n}" x {x} y {y} ]\n' for n, x, y in nodes)
    gml += "".join(f"edge [ source {order[a]} target {order[b]} ]\n" for a, b in links)
    pajek = lines([("*Vertices", len(nodes)), *((order[n] + 1, f'"{n}"', x, y) for n, x, y in nodes)], " ")
    numbered = [(order[a] + 1, order[b] + 1) for a, b in links]
    banner = f"%%MatrixMarket matrix coordinate real symmetric\n{len(nodes)} {len(nodes)} {len(links)}\n"
    shapes = [
        {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [at[a], at[b]]}}
        for a, b in links
    ]
    as_json = {
        "node-link": {"nodes": records, "links": ends("source", "target")},
        "u and v": {"nodes": records, "edges": ends("u", "v")},
        "other names, wrapped": {"result": {"stops": records, "hops": ends("a_id", "b_id")}, "ok": True},
        "nested fields": {"nodes": [nested(*node) for node in nodes], "links": ends("von", "nach")},
        "keyed": {"towns": {n: {"x": x, "y": y} for n, x, y in nodes}, "roads": links},
        "both ends in a list": {"nodes": records, "links": [{"ends": pair} for pair in links]},
        "neighbours in a list": [r | {"neighbours": [b for a, b in links if a == r["id"]]} for r in records],
        "keyed points": {"where": at, "roads": ends("start", "end")},
        "columns": {
            "n": dict(zip(("id", "x", "y"), zip(*nodes, strict=True), strict=True)),
            "e": ends("from", "to"),
        },
        "by place in the list": {"nodes": records, "links": [[order[a], order[b]] for a, b in links]},
        "lines": {"type": "FeatureCollection", "features": shapes, "links": [{"href": "x", "rel": "self"}]},
    }
    return {name: (json.dumps(value),) for name, value in as_json.items()} | {
        "tables": (table, pairs),
        "no headers": (lines(nodes, " "), lines(links, "\t")),
        "two tables of nodes": (
            lines([("id", "x", "y"), *nodes[:half]]),
            lines([("y", "x", "key"), *(node[::-1] for node in nodes[half:])]),
            pairs,
        ),
        "places apart": (
            lines([("id", "site"), *((n, f"p{n}") for n in at)]),
            lines([("site", "x", "y"), *((f"p{n}", x, y) for n, x, y in nodes)]),
            pairs,
        ),
        "every pair, flagged": (
            table,
            lines([("from", "to", "seen"), *((*p, "yes") for p in links), *((*p, "no") for p in absent)]),
        ),
        "demand beside": (table, pairs, lines([("from", "to", "demand"), *((*p, 5) for p in absent)])),
        "one table as both": (
            lines(
                [
                    ("next", "stop", "x", "y"),
                    *((b, a, *at[a]) for a, b in links),
                    *(("", n, x, y) for n, x, y in nodes),
                ]
            ),
        ),
        "neighbours": (table, lines([n, *(b for a, b in links if a == n)] for n in at)),
        "key=value": (table, lines((("link", f"from={a}", f"to={b}") for a, b in links), " ")),
        "both ends": (lines([("x1", "y1", "x2", "y2"), *((*at[a], *at[b]) for a, b in links)]),),
        "features by id": (json.dumps({"features": [point(*node) for node in nodes]}), pairs),
        "workbook": (xlsx(n=[("id", "x", "y"), *nodes], e=[("from", "to"), *links]),),
        "arrays": (npy(places), npy(matrix)),
        "MATLAB": (mat(A=matrix, xy=places),),
        "Matrix Market": (table, banner + lines(((*pair, "1.0D+00") for pair in numbered), " ")),
        "GraphML": (f"<graphml><graph>{xml}</graph></graphml>",),
        "GEXF": (f'<gexf xmlns:viz="v"><graph>{gexf}</graph></gexf>',),
        "GML": (f"graph [\n{gml}]",),
        "Pajek": (f"{pajek}*Edges\n{lines(numbered, ' ')}",),
    }


@pytest.mark.parametrize("seed", range(6))
def test_a_random_network_in_every_layout_reads_back_the_same_or_asks(seed):
    rng = np.random.default_rng(seed)
    size = int(rng.integers(8, 30))
    ids = [f"n{number}" if seed % 2 else str(100 + 3 * number) for number in rng.permutation(size)]
    nodes = [
        (n, *place) for n, place in zip(ids, rng.uniform(500, 9000, (size, 2)).round(2).tolist(), strict=True)
    ]
    pairs = {(int(rng.integers(i)), i) for i in [*range(1, size), *rng.integers(1, size, size).tolist()]}
    links = [(ids[i], ids[j]) for i, j in sorted(pairs)]
    truth = {frozenset((nodes[i][1:], nodes[j][1:])) for i, j in pairs}

    def is_right(network):
        found = {frozenset(map(tuple, network.positions[link].tolist())) for link in network.links}
        return found == truth and not network.directed

    wrong = []
    for name, files in layouts(nodes, links).items():
        found = readings(lambda files=files, **keywords: read(*files, **keywords))
        if not any(is_right(network) for _, network in found):
            wrong.append(name)
    assert wrong == []


NODES = "id,x,y,kind\na,100,900,hub\nb,400,900,hub\nc,400,500,stop\nd,900,500,hub\n"
LINKS = "from,to,mode\na,b,rail\nb,c,Tram\nc,d,bus\na,d,bus\n"


@pytest.mark.parametrize(
    ("keywords", "pairs"),
    [
        ({"rows": "mode=rail|tram"}, "ab bc"),
        ({"rows_2": "3 != bus"}, "ab bc"),
        ({"rows_1": "kind=hub"}, "ab ad"),
        ({"direction": "mode=bus", "rows": "from!=b"}, "ab ba cd ad"),
    ],
)
def test_the_caller_says_which_rows_count_and_which_are_one_way(keywords, pairs):
    network = read(NODES, LINKS, **keywords)
    assert named_links(network) == set(map(tuple, pairs.split()))
    assert named_links(read(NODES, LINKS, **network.report.keywords)) == named_links(network)


@pytest.mark.parametrize(
    "keywords", [{"rows": "mood=rail"}, {"rows": "rail"}, {"rows": "mode=ship"}, {"direction": "x=1"}]
)
def test_a_condition_that_cannot_apply_is_refused(keywords):
    with pytest.raises(ReadError, match=next(iter(keywords.values()))):
        read(NODES, LINKS, **keywords)


def test_what_the_caller_says_works_however_the_columns_are_called():
    odd = "p,q,r,s\n100,900,400,900\n400,900,400,500\n"
    sides = {"source_x": "p", "source_y": "q", "target_x": "r", "target_y": "s"}
    assert read(odd, role="lines", **sides).positions.tolist() == [[100, 900], [400, 900], [400, 500]]
    both = "p,q,r,s\n1,2,100.5,900\n2,3,400.5,900\n3,,400.5,500\n"
    network = read(("t.csv", both), nodes="t", links="t", id="p", source="p", target="q", x="r", y="s")
    assert named_links(network) == {("1", "2"), ("2", "3")}
    listed = {
        "nodes": [{"k": k, "x": 100 * n} for n, k in enumerate("abc")],
        "links": [{"source": "a", "target": "b", "via": "c"}],
    }
    assert named_links(read(json.dumps(listed), id="k", source="via", target="target")) == {("b", "c")}
    other = "e,n,who\n700,100,e\n"
    network = read(NODES, LINKS + "d,e,bus\n", other, nodes="a,c", x_3="e", y_3="n", id_3="who")
    assert (network.names[-1], network.positions[-1].tolist()) == ("e", [700, 100])


def test_a_word_for_one_way_in_any_language_can_be_named():
    links = "Source,Target,Type\na,b,gerichtet\nb,c,ungerichtet\n"
    found = [
        named_links(network) for _, network in readings(lambda **keywords: read(NODES, links, **keywords))
    ]
    assert {("a", "b"), ("b", "c"), ("c", "b")} in found
    assert not read(NODES, LINKS.replace("mode", "type")).report.doubts


def test_vis_draws_direction_with_arrows():
    nodes = [{"id": n, "x": 100 * n} for n in range(4)]
    arrows = "to", {"from": {"enabled": True}, "to": False}, "to, from"
    edges = [{"from": n, "to": n + 1, "arrows": each} for n, each in enumerate(arrows)]
    assert named_links(read(json.dumps({"nodes": nodes, "edges": edges}))) == set(
        map(tuple, ["01", "21", "23", "32"])
    )


def test_the_mains_frequency_is_no_weight():
    network = read(NODES, "from,to,frequency\na,b,50\nb,c,0\nc,d,16.7\n")
    assert len(network.links) == 3 and not network.report.doubts and "weight from" not in str(network.report)


def test_an_entry_that_matrix_market_lists_twice_adds_up():
    entries = "%%MatrixMarket matrix coordinate real general\n4 4 5\n1 2 1\n1 2 -1\n2 3 2\n2 3 2\n3 4 3\n"
    assert named_links(read(NODES, entries)) == {("b", "c"), ("c", "d")}
    assert named_links(read(NODES, entries, threshold=4)) == {("b", "c")}


def test_a_table_that_was_not_understood_is_asked_about_and_not_called_missing():
    with pytest.raises(ReadError, match="not clear what this holds") as refusal:
        read("one;two;three\nx;y;z\nu;v;w\n")
    assert [choice.keyword for choice in refusal.value.choices if choice.value is None] == ["role_1"]


def test_the_report_gives_the_range_of_latitudes_and_longitudes():
    report = navsw.read_network(*(CASES / "longitude_first_no_header").iterdir(), distance="lon-lat").report
    assert "latitudes 47.3 to 53.5 and longitudes 7.6 to 13.4" in str(report)


@pytest.mark.parametrize("form", ["matrix", "table"])
def test_a_density_agrees_with_the_brain_connectivity_toolbox(form):
    """It rounds halves up, and its success is over all N(N − 1) pairs."""
    rng = np.random.default_rng(0)
    places, weights = rng.uniform(100, 200, (90, 3)), np.triu(rng.random((90, 90)), 1)
    weights[:4] /= 10  # four nodes that thinning isolates
    table = lines([("source", "target", "weight"), *((i, j, weights[i, j]) for i, j in np.argwhere(weights))])
    network = read(npy(places), npy(weights + weights.T) if form == "matrix" else table, density=0.1)
    assert (len(network.names), len(network.links)) == (90, 401)
    linked = navsw.SpatialNetwork.from_arrays(network.positions, network.links)
    assert len(linked.names) == 86
    assert navsw.navigate(network).success == pytest.approx(
        navsw.navigate(linked).success * 86 * 85 / (90 * 89)
    )
    assert navsw.from_bytes(navsw.to_bytes(network)).names == network.names
    assert navsw.compare_network(network, alphas=[0, 2], repeats=2, hubs=True).observed.pairs == 90 * 89
