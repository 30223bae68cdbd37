"""The Smallness view: its numbers, the truth of its sentences, and the sizes that it takes on."""

import re

import numpy as np
import plotly.graph_objects as go
import pytest

import navsw
from navsw.plotting.plots import Series, figure
from navsw.studies import smallness
from navsw.studies.path_sweeps import Point, points_of, search_plan
from navsw.studies.smallness import Mean
from navsw.web.host.settings import Settings
from navsw.web.jobs.board import MOST_PER_PAGE
from navsw.web.views import DASHBOARD
from navsw.web.views.smallness import VIEW
from navsw.web.views.smallness.claims import equality_plot, levelling_plot
from navsw.web.views.smallness.curves import scaled_gap
from tests.web.views.pages import plain, table

BUDGET = Settings().job_budget


def state_of(query):
    return DASHBOARD.read_strictly(f"view=smallness&more=1&{query}")


def layers_of(query):
    return DASHBOARD.layers(state_of(query), BUDGET)


def overlay(query, name):
    layer = layers_of(query)[name]
    return layer.draw(layer.task.run())


def named(plot, name):
    return next(series for series in plot.series if series.name.startswith(name))


def test_the_answer_is_the_librarys_and_the_snippet_repeats_it(capsys):
    query = "d=2&alpha=1.5&q=0.5&L=32&seed=3"
    found = smallness.greedy_and_shortest(navsw.Model(2, 1.5, 0.5, 32), 16, 3)
    drawn = overlay(query, "answer")
    assert (
        f"Two sites are about {found.shortest.mean:.3g} steps apart, "
        f"and a greedy message takes {found.greedy.mean:.3g}."
    ) in plain(drawn.html["smallness-answer"])
    assert drawn.series["shortest"][0].y == [found.shortest.mean]
    exec(VIEW.draw(state_of(query)).python, {})
    assert repr(found) in capsys.readouterr().out


def test_without_shortcuts_the_answer_is_the_closed_form_at_any_size():
    assert "are 7.5 × 10²⁹ steps apart" in plain(
        VIEW.draw(state_of("d=3&q=0&L=1e30")).html["smallness-answer"]
    )
    plot = overlay("d=2&q=0&L=32", "paths").plots["shortest"]
    assert next(series.y for series in plot.series if series.name == "q = 0") == [4, 8, 16]


def test_a_network_too_large_is_refused_with_a_size_that_fits(client):
    query = "d=3&L=1e6"
    refusal = next(
        x for x in client.view(f"view=smallness&{query}")["layers"] if x["name"] == "largest-answer"
    )
    assert refusal["state"] == "too-large"
    fitting = layers_of(f"d=3&{refusal['offer']['query']}")["largest-answer"]
    assert fitting.describe(BUDGET)["state"] == "offer"
    assert not fitting.starts_itself
    stand_in = overlay(query, "answer")
    assert re.search(
        r"This network is too large to search .* At L = \d+, two sites",
        plain(stand_in.html["smallness-answer"]),
    )
    assert stand_in.series == {}
    assert f"m.replace(L={layers_of(query)['answer'].task.model.L}, " in stand_in.data["python"]


def test_the_default_page_answers_for_the_readers_network_and_nothing_replaces_that():
    layers = layers_of("")
    assert (layers["answer"].task.model, layers["answer"].starts_itself) == (navsw.Model(), True)
    assert not any(layer.replaces == "answer" for layer in layers.values())


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_every_figure_comes_at_once_and_larger_sizes_only_on_request(d):
    layers = layers_of(f"d={d}&alpha={d}&L=1e6")
    assert all(layers[name].is_quick for name in ("paths", "across", "turning"))
    assert {plot for layer in layers.values() for plot in layer.fills} == set(VIEW.plots)
    for name in ("paths", "across"):
        larger = layers[f"larger-{name}"]
        assert (larger.replaces, larger.starts_itself) == (name, False)
        assert larger.task.model.L > layers[name].task.model.L


def test_moving_alpha_keeps_the_sweeps_that_do_not_depend_on_it():
    before, after = layers_of("alpha=1"), layers_of("alpha=3&against=q&paths=scaled")
    for name in ("across", "larger-across", "turning"):
        assert before[name].address == after[name].address


def test_each_exported_row_can_be_repeated(client):
    query = "d=1&alpha=1.5&q=0.3&L=32&seed=2"
    for name in ("shortest", "turning", "levelling", "equality"):
        rows = table(client, f"{name}.csv?{query}")
        row = rows[rows.method == "breadth-first search"].iloc[-1]
        found = navsw.mean_path(navsw.Model(1, row.alpha, row.q, row.L), int(row.networks), int(row.seed))
        assert (row.mean_path, row.stderr) == pytest.approx((found.mean, found.stderr))
    steps = table(client, f"findable.csv?{query}").pivot(index="alpha", columns="series", values="steps")
    assert list(steps.index[[0, -1]]) == [0, 3]
    assert (steps["greedy route"] >= steps["shortest path"]).all()


@pytest.mark.parametrize("against", ["size", "q"])
def test_scaling_divides_by_the_crossover_length_and_collapses_the_curves(against):
    plot = overlay(f"d=2&alpha=1&q=0.1&L=32&against={against}&paths=scaled", "paths").plots["shortest"]
    curves = [series for series in plot.series if series.data]
    assert len(curves) >= 3
    for curve in curves:
        unit = np.array(curve.columns["q"]) ** -0.5
        assert curve.x == pytest.approx(curve.columns["L"] / unit)
        assert curve.y == pytest.approx(curve.columns["mean_path"] / unit)
    assert 0 < int(re.search(r"differ by up to (\d+)%", plot.summary)[1]) < 15


def test_the_gap_between_curves_ignores_short_units_and_needs_an_overlap():
    def curve(x, y, unit):
        return Series("", "", x, y, {}, None, {"L_star": [unit] * len(x)})

    line = curve([1, 100], [1, 100], 5)
    assert scaled_gap([line, curve([10], [12], 3), curve([10], [99], 1)]) == pytest.approx(0.2)
    assert scaled_gap([line, curve([200, 400], [1, 2], 3)]) is None


@pytest.mark.parametrize("alpha", [3.95, 4, 10])
def test_without_a_usable_crossover_length_the_plot_stays_unscaled_and_says_why(alpha):
    plot = overlay(f"alpha={alpha}&L=8&paths=scaled", "paths").plots["shortest"]
    assert plot.y.column == "mean_path"
    assert "to scale by" in plot.summary


def test_the_crossover_q_is_marked_for_each_alpha_up_to_2d():
    marks = named(overlay("d=2&L=16", "turning").plots["turning"], "turns small")
    assert marks.columns["alpha"] == [0, 2, 3, 4]
    assert marks.x == pytest.approx([1 / 256, np.log(16) / 256, 1 / 16, 1])


def test_the_papers_claims_fail_at_the_default_q():
    model = navsw.Model(2, 2, 1, 64)
    _, across, *growing = points_of(model, "across", 0, search_plan(model, "across", 0))
    assert growing[1][-1].model.q == pytest.approx(64 / np.log(64))
    assert growing[1][-1].path.mean == pytest.approx(5.11, abs=0.05)
    assert levelling_plot(model, growing).summary.endswith("No fall is seen.")
    assert re.search(
        r"from 10\.\d at α = 1.5 to 3\.2\d at α = 4: not equal", equality_plot(model, across).summary
    )


def test_the_claims_follow_the_numbers():
    def curve(alpha, *means):
        sizes = zip((64, 128), means, strict=True)
        return [Point(navsw.Model(2, alpha, 1, L), 0, Mean(mean, 0.05)) for L, mean in sizes]

    model, curves = navsw.Model(), [curve(2.5, 10, 12), curve(3, 10, 10.1), curve(3.5, 10, 9)]
    words = levelling_plot(model, curves).summary
    assert "rises 20% at α = 2.5; shows no clear change at α = 3; falls 10% at α = 3.5." in words
    assert "No fall" not in words
    assert "too few to tell" in levelling_plot(model, [each[:1] for each in curves]).summary
    assert "no clear difference" in equality_plot(model, curves[1]).summary
    assert "nearly equal" in equality_plot(model, curve(3, 10, 10.6)).summary


def test_nothing_raises_anywhere_and_every_address_leads_to_its_layer():
    rng = np.random.default_rng(5)
    for _ in range(18):
        d, L = int(rng.integers(1, 5)), [8, 9, 37, 100, 10**4, 10**30][rng.integers(6)]
        alpha = rng.choice([0, d, d + 1, 2 * d - 0.1, 2 * d, 10, round(rng.uniform(0, 2 * d), 2)])
        q = rng.choice([0, 1e-300, 10 ** rng.uniform(-5, 2), 1, 999.0 * L**d])
        switches = f"against={rng.choice(['size', 'q'])}&paths={rng.choice(['scaled', 'unscaled'])}"
        query = f"d={d}&alpha={alpha}&q={str(q).replace('+', '')}&L={L}&{switches}"
        assert DASHBOARD.paint(state_of(query))["html"]
        layers = layers_of(query)
        assert sum(x.starts_itself and not x.is_quick for x in layers.values()) <= MOST_PER_PAGE
        for name, layer in layers.items():
            assert layer.describe(BUDGET)["words"]
            assert DASHBOARD.layer(DASHBOARD.read_strictly(layer.address), name, BUDGET).task == layer.task
            if layer.task.estimate().seconds > 0.15:
                continue
            drawn = layer.draw(layer.task.run())
            words = [*drawn.html.values(), *(plot.summary for plot in drawn.plots.values())]
            assert not re.search(r"\b(nan|inf|None)\b", " ".join(words)), query
            for plot in drawn.plots.values():
                assert all(np.isfinite([*s.x, *s.y, *s.stderr]).all() for s in plot.series), query


def test_the_measured_figures_are_valid_plotly():
    for name in ("paths", "across", "turning"):
        for plot in overlay("d=2&L=8", name).plots.values():
            assert any(trace.error_y.array for trace in go.Figure(figure(plot)).data)
