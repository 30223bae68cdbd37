"""Your network: the example, and a visitor's files from upload to removal."""

import codecs
import csv
import gzip
import io
import json
import re
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

import navsw
from navsw.plotting import networks as plots
from navsw.plotting.projection import MOST_LINKS, MOST_NODES, Projection
from navsw.spatial.example import FILES
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading import read_network, read_with_previews
from navsw.spatial.texts import PackedTexts, join_details
from navsw.web.host import uploads
from navsw.web.host.settings import Settings
from navsw.web.views import DASHBOARD
from navsw.web.views.network import limits, packing, words, work
from navsw.web.views.network.study import study
from tests.spatial.samples import CASES
from tests.web.client import Client
from tests.web.views.pages import plain, table, trace, whole_page, words_of

VIEW = "view=network&more=1"
NAMES = ["<b>Bern</b>", "=1+1", "A %{x} & var(--ink)", "Zürich"]
TOWNS = (
    (
        "<i>towns.csv",
        ("id,x,y\n" + "".join(f"{n},{i},{i % 2}\n" for i, n in enumerate(NAMES)) + "Oz,,\n").encode(),
    ),
    (
        "roads.csv",
        (
            "from,to\n" + "".join(f"{NAMES[i]},{NAMES[j]}\n" for i, j in ((0, 1), (1, 0), (1, 2), (2, 3)))
        ).encode(),
    ),
)
UNNUMBERED = ("places.txt", b"0.5 0.1\n0.2 0.7\n0.9 0.4\n0.3 0.3\n"), ("links.txt", b"1 2\n2 3\n")


@pytest.fixture
def site(tmp_path):
    return Client(cache_dir=str(tmp_path))


def worked(site, handle, query=VIEW, until="done"):
    """The first paint once the jobs have run, here rather than in processes of their own."""
    while (reply := site.view(query, handle))["data"]["network"]["stage"] not in (until, "unreadable"):
        task = site.site.layer(query, reply["data"]["network"]["stage"], handle).task
        site.site.jobs.results.put(task.key, handle, json.dumps(task.run(), allow_nan=False).encode())
    return reply


def answer(reply):
    return plain(reply["html"]["network-answer"])


def further(reply):
    return plain(reply["html"]["network-luck"] + reply["html"]["network-alpha"])


def caption(reply, plot):
    return reply["figures"][f"network-{plot}"]["layout"]["meta"]["summary"]


def files_of(positions, links):
    columns = ",".join("xyz"[: positions.shape[1]])
    nodes = "".join(f"n{i},{','.join(map(str, place))}\n" for i, place in enumerate(positions))
    ends = "".join(f"n{i},n{j}\n" for i, j in links)
    return ("nodes.csv", f"id,{columns}\n{nodes}".encode()), ("links.csv", f"source,target\n{ends}".encode())


def test_the_example_gives_its_answer_and_its_credit(client):
    reply, layers = whole_page(client, VIEW)
    assert "80.6% of routes arrive, in 2.56 steps on average." in answer(reply)
    assert re.search(r"Allowing for hubs .* α = 2\.1\d ± 0\.1\d", answer(reply))
    assert "Ignoring hubs gives α = 0.79 ± 0.06, because" in further(reply)
    assert "view=explore&amp;d=2&amp;alpha=2.1" in reply["html"]["network-answer"]
    assert "305 nodes, 5,366 one-way links" in reply["html"]["network-source"]
    assert "Bureau of Transportation Statistics" in reply["html"]["network-source"]
    assert re.search(r"shuffled, about (39|4\d)% of routes arrive, against 80.6%", further(layers["rewired"]))
    assert "network-answer" not in layers["rewired"]["html"]
    assert re.search(
        r"The best α is [\d.]+ or more with the same number", caption(layers["rewired"], "rewired")
    )
    assert "60.5% of routes arrive" in answer(client.view(f"{VIEW}&rule=closer"))


@pytest.mark.parametrize(
    ("hubs", "alpha", "words"), [("kept", 2.15, "with hubs"), ("none", 0.79, "without hubs")]
)
def test_a_fitted_alpha_is_marked_only_on_networks_of_its_own_law(client, hubs, alpha, words):
    _, layers = whole_page(client, f"{VIEW}&hubs={hubs}")
    (mark,) = layers["rewired"]["figures"]["network-rewired"]["layout"]["shapes"]
    assert (mark["x0"], mark["label"]["text"]) == (pytest.approx(alpha, abs=0.03), f" α fitted {words}")


def case(name):
    return [(path.name, path.read_bytes()) for path in sorted((CASES / name).iterdir())]


def test_a_nearly_full_matrix_is_asked_about_before_any_headline(site, monkeypatch):
    monkeypatch.setattr(limits, "_EFFORTS", ({"alphas": (0, 2), "repeats": 2},))
    reply = worked(site, handle := site.upload(*case("dense_weighted")))
    assert "leave a question open" in answer(reply) and "routes arrive" not in answer(reply)
    assert 'data-keyword="density"' in reply["html"]["network-answer"]
    reply = worked(site, handle, f"{VIEW}&read=density:0.15")
    assert "84.3% of routes arrive" in answer(reply) and 'density="0.15"' in reply["python"]


def test_a_condition_travels_as_a_token_and_is_spelled_out_in_the_python(site):
    reply = worked(site, handle := site.upload(*case("flag_column_true_false")))
    assert 'value="c14540dcc13"' in reply["html"]["network-answer"]
    reply = worked(site, handle, f"{VIEW}&read=rows_1:c14540dcc13")
    assert 'rows_1="InSight=TRUE"' in reply["python"] and "InSight" not in reply["query"]
    assert 'value="c14540dcc13" selected' in reply["html"]["network-guesses"]
    assert (
        "rows_1=InSight=TRUE" in site.get("/export/network-summary.csv?read=rows_1:c14540dcc13", handle).text
    )


def test_a_hyperbolic_map_is_routed_drawn_and_shuffled_but_not_fitted(site):
    reply = worked(site, handle := site.upload(*case("mercator_inf_coord")))
    assert re.search("100% of routes arrive, in 1.96 steps .* no meaning", answer(reply))
    assert "With the places shuffled" in further(reply) and "redraw" not in further(reply)
    assert set(reply["figures"]) == {"network-map", "network-stuck", "network-distance"}
    assert "radius,angle" in site.get("/export/network-nodes.csv", handle).text
    assert "alpha" not in site.get("/export/network-summary.csv", handle).text
    assert "no meaning" in site.get("/export/network-fit.csv", handle).text


def test_a_complete_graph_gets_no_verdict(site):
    complete = files_of(np.random.default_rng(0).random((30, 2)), np.transpose(np.triu_indices(30, 1)))
    said = answer(worked(site, site.upload(*complete), until="comparing"))
    assert "Nearly every pair is linked" in said and "α" not in said and "exponential" not in said


def test_the_frame_leaves_out_alaska_and_hawaii_unless_asked(client):
    close, whole = (client.view(f"{VIEW}&extent={extent}") for extent in ("middle", "all"))
    west, east = close["figures"]["network-map"]["layout"]["xaxis"]["range"]
    assert -130 < west < -124.3 and -68 < east < -60
    assert "The frame leaves out" in caption(close, "map")
    assert whole["figures"]["network-map"]["layout"]["xaxis"]["range"][0] < -176.6
    assert "The frame leaves out" not in caption(whole, "map")


def test_the_python_repeats_what_the_example_exports(client, capsys):
    exec(client.view(VIEW)["python"], scope := {})
    summary = table(client, "network-summary.csv").set_index("quantity")["value"]
    assert summary["success"] == pytest.approx(scope["routes"].success)
    fit, printed = scope["fit"], capsys.readouterr().out
    alphas = summary[["alpha", "alpha_with_hubs", "alpha_without_hubs"]].tolist()
    assert alphas == pytest.approx([fit.alpha, fit.alpha, fit.without_hubs.alpha])
    assert summary["rank_exponent"] == pytest.approx(scope["by_rank"].alpha)
    assert f"clustering: {summary['clustering']:.6f}"[:-1] in printed
    reply = client.view(VIEW)
    gamma = f"γ = {plots.with_error(scope['by_rank'].alpha, scope['by_rank'].alpha_stderr)}"
    assert gamma in answer(reply) and gamma in further(reply)
    assert f"clustering is {summary['clustering']:.3f}" in plain(reply["html"]["network-table"])
    assert summary["distance_efficiency"] == pytest.approx(scope["routes"].distance_efficiency)
    shuffled = table(client, "network-rewired.csv?score=success").set_index("series")["success"]
    assert f"shuffled {shuffled['places shuffled'].iloc[0]:.3g}" in printed
    nodes = table(client, "network-nodes.csv")
    assert nodes["success_from"].mean() == pytest.approx(summary["success"])
    assert nodes["stuck"].sum() == round(305 * 304 * (1 - summary["success"]))


def test_real_jobs_read_and_measure_an_upload(site, caplog):
    handle, query = (
        site.upload(*((path.name, path.read_bytes()) for path in FILES)),
        f"{VIEW}&read=direction:one-way",
    )
    assert [layer["state"] for layer in site.view(query, handle)["layers"]] == ["offer"]
    assert site.finished(query, "reading", handle)["data"]["networkNodes"]["names"][0] == "ABE"
    assert site.finished(query, "measuring", handle)["state"] == "done"
    assert "In your network" in answer(reply := site.view(query, handle))
    assert "80.6% of routes arrive" in answer(reply)
    assert not re.search(f"us-airports|{handle}", caplog.text)


def test_an_upload_is_compared_with_others_only_once_more_is_open(site):
    reply = worked(site, handle := site.upload(*TOWNS), "view=network")
    assert [layer["name"] for layer in reply["layers"]] == ["reading", "measuring"]
    opened = site.view(VIEW, handle)
    assert (opened["data"]["network"]["stage"], answer(opened)) == ("comparing", answer(reply))


def test_another_route_needs_no_job(site):
    first = worked(site, handle := site.upload(*TOWNS))
    other = site.view(f"{VIEW}&from=2&to=3", handle)
    assert other["layers"] == first["layers"]
    assert other["data"]["network"]["stage"] == "done"
    assert caption(other, "map") == f"From {NAMES[1]} to {NAMES[2]} in 1 step, the fewest possible."
    assert "start is the target" in caption(site.view(f"{VIEW}&from=2&to=2", handle), "map")
    assert caption(site.view(f"{VIEW}&from=99", handle), "map") == caption(first, "map")


def test_it_says_what_it_read_and_names_stay_text(site, monkeypatch, capsys):
    reply = worked(site, handle := site.upload(*TOWNS))
    said = plain(reply["html"]["network-source"])
    assert "4 nodes, 3 two-way links, straight distance in 2-D." in said
    assert "Dropped 1 node with no coordinates. Merged 1 parallel link." in said
    assert not re.search("<i>|<b>Bern", "".join(reply["html"].values()))
    drawn = reply["figures"]["network-map"]["data"]
    assert trace(drawn, "nodes")["hovertext"][::2] == [
        "&#60;b&#62;Bern&#60;/b&#62;",
        "A &#37;{x} &#38; var&#40;--ink)",
    ]
    assert "<b>&#60;b&#62;Bern&#60;/b&#62;</b>" in trace(drawn, "names")["text"]
    for name in ("nodes", "map"):
        response = site.get(f"/export/network-{name}.csv", handle)
        rows = csv.DictReader(io.StringIO(response.data.decode("utf-8-sig")))
        assert {row["node"] for row in rows} == {NAMES[0], "'=1+1", *NAMES[2:]}
        assert "no-store" in response.headers["Cache-Control"] and response.data.startswith(codecs.BOM_UTF8)
    zipped = site.get("/export/network-nodes.csv", handle, {"Accept-Encoding": "gzip"})
    assert gzip.decompress(zipped.data) == site.get("/export/network-nodes.csv", handle).data
    assert not re.search(
        "Bern|towns", reply["query"] + "".join(layer["address"] for layer in reply["layers"])
    )
    monkeypatch.setattr(
        navsw, "read_network", lambda *names: read_network(*((n, dict(TOWNS)[n]) for n in names))
    )
    exec(reply["python"], {})
    assert "success 1," in capsys.readouterr().out


def test_an_open_question_is_asked_and_its_answer_goes_into_the_python(site):
    reply = worked(site, handle := site.upload(*UNNUMBERED))
    assert "leave a question open" in answer(reply) and "links.txt" in answer(reply)
    assert re.search(r'class="open".*?data-keyword="first_index"', reply["html"]["network-guesses"], re.S)
    reply = worked(site, handle, f"{VIEW}&read=first_index:1")
    assert "Dropped 1 node with no links." in reply["html"]["network-source"]
    assert 'read_network("places.txt", "links.txt", first_index="1")' in reply["python"]


@pytest.mark.parametrize("text", ["limits:1", "x", "nodes:my file.csv", "progress:1", "x:<b>"])
def test_only_the_readers_keywords_are_taken(text):
    assert [problem.parameter for problem in DASHBOARD.read(f"{VIEW}&read={text}")[1]] == ["read"]


def test_files_past_a_limit_or_damaged_are_refused_in_words(tmp_path):
    site = Client(cache_dir=str(tmp_path), job_megabytes=200)
    many = files_of(np.arange(20_001.0)[:, None], [(0, 1)])
    assert "limit of 20,000 nodes" in answer(worked(site, site.upload(*many)))
    assert "could not be read. a.gz" in answer(worked(site, site.upload(("a.gz", b"\x1f\x8b\x08 cut short"))))


@pytest.mark.parametrize(("memory", "links"), [(200, 100_000), (300, 200_000), (2000, 300_000)])
def test_the_limits_follow_the_hosts_memory(tmp_path, monkeypatch, memory, links):
    monkeypatch.setattr(
        uploads, "_current", uploads.Uploads(Settings(cache_dir=str(tmp_path), job_megabytes=memory))
    )
    assert limits.limits().links == links
    assert limits.within_limits(1).within(uploads.store().job_budget)


@pytest.mark.parametrize("labels", [None, ["", "🚉" * 300, "Жук\n", "\ud83d"]])
def test_a_stored_network_keeps_its_texts(labels):
    net = SpatialNetwork.from_arrays(np.eye(4)[:, :2], [(0, 1), (2, 3)], names=NAMES, labels=labels)
    back = packing.unpack(bytes(packing.pack(net)))
    assert (tuple(back.names), tuple(back.labels), back.names[-1]) == (net.names, net.labels, NAMES[-1])
    assert np.array_equal(back.links, net.links) and np.array_equal(back.positions, net.positions)


@pytest.mark.parametrize("labels", [None, list("abcd")])
def test_a_stored_network_keeps_its_details_within_a_bound(labels, monkeypatch):
    net = SpatialNetwork.from_arrays(np.eye(4)[:, :2], [(0, 1), (2, 3)], labels=labels)
    net = replace(net, details=PackedTexts.of(["New York\tJFK", "", "Жуковский", "Oz"]))
    back = packing.unpack(bytes(packing.pack(net)))
    assert (tuple(back.labels), list(back.details)) == (net.labels, list(net.details))
    monkeypatch.setattr(packing, "MOST_DETAILS", 20)
    assert list(packing.unpack(bytes(packing.pack(net))).details) == ["New Y", "", "Жу", "Oz"]


def test_the_details_of_an_upload_reach_the_search(site, monkeypatch):
    cells = [" New\nYork ", "", "JFK", "JFK", "\x1b[0m", "ж" * 99, "я" * 99, "last"]

    def with_details(*arguments):
        net, previews = read_with_previews(*arguments)
        return replace(net, details=[join_details(cells)] * 4), previews

    monkeypatch.setattr(work, "read_with_previews", with_details)
    worked(site, handle := site.upload(*TOWNS), until="measuring")
    sent = site.layer(VIEW, "reading", handle)["data"]["networkNodes"]["details"]
    assert sent == [f"New York\tJFK\t{'ж' * 60}\tlast"] * 4


def test_the_summary_warns_where_the_page_does(site, client):
    def summary(files, query="view=network"):
        worked(site, handle := site.upload(*files), query)
        text = site.get(f"/export/network-summary.csv?{query}", handle).data.decode("utf-8-sig")
        return {row["quantity"]: row["method"] for row in csv.DictReader(io.StringIO(text))}

    assert "density: " in summary(case("dense_weighted"))["open_question"]
    assert "open_question" not in summary(case("dense_weighted"), "view=network&read=density:0.15")
    few = summary(TOWNS)
    assert "too few" in few["alpha_too_few_data"] and "too few" in few["rank_exponent_too_few_data"]
    assert not table(client, "network-summary.csv")["quantity"].str.contains("too_few|open_question").any()


def test_long_names_are_sent_whole_unless_they_are_too_many(site, monkeypatch):
    names = [f"{n}{'ж' * 200}" for n in range(2)]
    nodes, links = "id,x\n{},0\n{},1\n".format(*names), "from,to\n{},{}\n".format(*names)
    worked(site, handle := site.upload(("n.csv", nodes.encode()), ("l.csv", links.encode())))
    assert site.layer(VIEW, "reading", handle)["data"]["networkNodes"]["names"] == names
    monkeypatch.setattr("navsw.web.views.network.view._MOST_LETTERS_SENT", 500)
    sent = site.layer(VIEW, "reading", handle)["data"]["networkNodes"]
    assert sent["names"] == [name[: sent["letters"]] for name in names] != names


def test_a_poll_does_not_load_the_network_and_one_that_made_way_is_read_again(site, monkeypatch):
    worked(site, handle := site.upload(*TOWNS))
    with monkeypatch.context() as patch:
        patch.setattr(work, "unpack", None)
        assert site.layer(VIEW, "measuring", handle)["state"] == "done"
    site.site.uploads.forget(handle, work._name_of_network(site.site.layer(VIEW, "reading", handle).task))
    assert site.view(VIEW, handle)["data"]["network"]["stage"] == "reading"
    assert site.layer(VIEW, "reading", handle)["state"] == "offer"
    assert "100% of routes arrive" in answer(worked(site, handle))


def test_a_result_that_made_way_is_computed_again_and_removed_files_are_gone(site):
    worked(site, handle := site.upload(*TOWNS))
    store = site.site.uploads
    store._store.delete(store._key(handle, site.site.layer(VIEW, "reading", handle).task.key))
    assert site.view(VIEW, handle)["data"]["network"]["stage"] == "reading"
    assert "100% of routes arrive" in answer(worked(site, handle))
    assert "On US flights" in answer(site.view(f"{VIEW}&example=1", handle))
    store.remove(handle)
    reply = site.view(VIEW, handle)
    assert "expired" in answer(reply) and "Open them again" in answer(reply)
    assert (reply["figures"], reply["layers"]) == ({}, [])
    assert site.get("/export/network-nodes.csv", handle).status_code == 410


@pytest.mark.parametrize("seed", range(12))
def test_any_small_network_gives_valid_figures_and_sentences(site, seed, monkeypatch):
    monkeypatch.setattr(limits, "_EFFORTS", ({"alphas": (0, 2, 5), "repeats": 2},))
    rng = np.random.default_rng(seed)
    nodes = (2, 3, 12, 60)[seed % 4]
    positions = rng.integers(0, (3, 1000)[seed % 2], (nodes, seed % 3 + 1)) * 10.0 ** rng.integers(-9, 9)
    positions[1] = positions[0] + positions.max() + 1e-9
    links = [(0, 1), *rng.integers(nodes, size=(rng.integers(4 * nodes), 2))]
    ways, rule = ("one", "two")[seed // 6], ("nearest", "closer")[seed // 3 % 2]
    query = f"{VIEW}&read=distance:euclidean,direction:{ways}-way&rule={rule}"
    reply = worked(site, handle := site.upload(*files_of(positions, links)), query)
    assert "routes arrive" in answer(reply)
    del reply["html"]["network-guesses"]  # where "None" is an answer
    assert not re.search(r"\b(nan|inf|None)\b", words_of(reply, {}))
    assert len(reply["figures"]) == 6
    json.dumps(reply, allow_nan=False)
    go.Figure(reply["figures"][list(reply["figures"])[seed % 6]])
    assert site.get(f"/export/network-summary.csv?{query}", handle).status_code == 200


def test_an_exponential_or_too_few_data_is_not_sold_as_the_model(site):
    rng = np.random.default_rng(0)
    positions = rng.random((300, 2)) * 1000
    apart = np.linalg.norm(positions[:, None] - positions, axis=2)
    links = np.argwhere(np.triu(rng.random(apart.shape) < np.exp(-apart / 100), 1))
    reply = worked(site, site.upload(*files_of(positions, links)), until="comparing")
    assert "An exponential fits better" in further(reply) and "For a rough comparison" in answer(reply)
    said = answer(worked(site, site.upload(*TOWNS), until="comparing"))
    assert "too few" in said and "model" not in said


@pytest.mark.parametrize(
    ("values", "near", "said"),
    [
        ([1, 3, 2, 1], [1], "1"),
        ([1, 3, 3, 1], [1, 2], "1 to 2"),
        ([1, 2, 3, 4], [5], "5 or more"),
        ([1, 2, 3, None], [2], "2 or more"),
        ([2, 2, 2, 2], [0, 1, 2, 5], ""),
    ],
)
def test_a_best_alpha_claims_no_more_than_was_tried(values, near, said):
    sweep = {
        "alphas": [0, 1, 2, 5],
        "speed": values,
        "best": {"speed": near[0]},
        "near_best": {"speed": near},
    }
    assert plots.best_alpha(sweep, "speed") == said


def test_a_share_is_never_rounded_to_all_or_none():
    assert [words.percent(x) for x in (0, 1e-5, 0.5, 0.99999, 1)] == [
        "0%",
        "under 0.1%",
        "50.0%",
        "over 99.9%",
        "100%",
    ]


def test_the_date_line_splits_no_region_and_no_link_crosses_the_whole_map():
    pacific = SpatialNetwork.from_arrays(
        [(-18, 178), (-14, -172), (-21, -175)], [(0, 1), (1, 2)], geographic=True
    )
    assert Projection.of(pacific).places[:, 0].tolist() == [178, 188, 185]
    ring = [(0, longitude) for longitude in range(-170, 180, 20)]
    world = Projection.of(
        SpatialNetwork.from_arrays(ring, [(n, (n + 1) % 18) for n in range(18)], geographic=True)
    )
    assert world.strokes(np.array([[17, 0]]))[0] == [-170, -180, None, 180, 170, None]


def test_a_large_network_is_drawn_by_a_sample():
    rng = np.random.default_rng(0)
    chart = Projection.of(
        SpatialNetwork.from_arrays(rng.random((9000, 3)) * (1, 0.1, 1), rng.integers(9000, size=(40_000, 2)))
    )
    links, sampled = chart.links()
    assert (len(chart.nodes()), len(links), sampled) == (MOST_NODES, MOST_LINKS, True)
    assert "along y" in chart.note


def test_the_summary_has_the_files_the_density_and_the_comparison(client):
    rows = table(client, "network-summary.csv").set_index("quantity")
    assert rows.loc["file", "method"].tolist() == [path.name for path in FILES]
    assert rows.loc["density", "value"] == pytest.approx(5366 / (305 * 304))
    assert rows.loc["shuffled_success", "value"] < rows.loc["same_links_success_at_alpha_5", "value"]


def test_a_links_choices_and_nodes_apply_only_to_the_files_that_it_was_made_with(site):
    handle = site.upload(*((path.name, path.read_bytes()) for path in (CASES / "nodes_in_two_csv").iterdir()))
    for tag, read in (uploads.tag_of(handle), "direction:one-way"), ("0" * 8, ""):
        state = DASHBOARD.read_strictly(f"view=network&read=direction:one-way&files={tag}", handle)
        assert study(state).jobs["reading"].options == (read,)
    shared = site.view(f"view=network&from=3&to=4&files={uploads.tag_of(handle)}")
    assert shared["figures"] == site.view("view=network")["figures"]
