"""Results on matplotlib's axes: the same numbers as in the Plotly figure, and fit for a journal's column."""

import io
import subprocess
import sys
from dataclasses import replace
from functools import cache

import matplotlib
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.collections import LineCollection, PathCollection
from matplotlib.container import BarContainer, ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser
from matplotlib.text import Text

import navsw
from benchmarks.harness import ROOT
from navsw import Model, ParameterError, SpatialNetwork
from navsw.plotting.mathtext import AXIS_SYMBOLS, as_mathtext, axis_label
from navsw.plotting.matplotlib_axes import draw
from navsw.plotting.pictures import pictures
from navsw.plotting.plots import Axis, Plot, Series, alpha_axis, band, inert, line, rule
from tests.library.test_notebook import NET, PLOTS, SMALL, result

SIMULATED = navsw.Simulated(100)


@cache
def rings():
    sizes = (0.1, 1000), (0.03, 50_000)
    return [navsw.lattice_collapse(Model(1, alpha, q, L)) for alpha in (0, 1, 1.5) for q, L in sizes]


JOINED = {
    "sweeps and a star": lambda: [
        result("sweep"),
        navsw.sweep(SMALL, alpha=[1, 2, 3], method=SIMULATED),
        navsw.optimum(SMALL, method=SIMULATED),
    ],
    "curves": lambda: [navsw.solve(SMALL, method) for method in ("continuum", SIMULATED)],
    "rings": rings,
    "bars and a curve": lambda: [result("histogram"), result("distribution")],
    "comparisons": lambda: [result("compare"), navsw.compare(Model(), "calibrated")],
    "paths": lambda: [navsw.mean_path(Model(q=q, L=L), 2) for q in (0.1, 1) for L in (8, 12)],
    "spreads": lambda: [navsw.spread(Model(L=L)) for L in (8, 16)],
    "deliveries": lambda: [navsw.delivery(SMALL, loss) for loss in (0.1, 0.3)],
    "a ring's map": lambda: [navsw.draw_network(Model(1, 1, 1, 32)).greedy_route(15)],
    "a folded map": lambda: [navsw.draw_network(Model(4, 4, 1, 8)).greedy_route((3, 4, 2, 1))],
}


def column(layout="constrained"):
    return Figure(figsize=(3.4, 2.6), layout=layout).subplots()


def render(ax):
    """A missing glyph is a warning, and so fails the test."""
    ax.figure.savefig(io.BytesIO(), format="raw")


def legend_words(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()] if ax.get_legend() else []


def points_on(ax):
    """The points of each artist, as (x, y) rows."""
    found = [curve.get_xydata() for curve in ax.lines]
    for each in ax.collections:
        if isinstance(each, PathCollection):
            found.append(np.asarray(each.get_offsets()))
        elif isinstance(each, LineCollection):
            # An arc stands for its two ends and its apex.
            strokes = [s[[0, 8, -1]] if len(s) == 17 else s for s in each.get_segments() if len(s)]
            found += [np.concatenate(strokes)] if strokes else []
    for bars in ax.containers:
        if isinstance(bars, BarContainer):
            found.append(np.array([(bar.get_center()[0], bar.get_height()) for bar in bars]))
    return [points[~np.isnan(points).any(axis=1)] for points in found]


def errors_on(ax, letter):
    """Half the length of each error bar along one axis, for each series."""
    return [
        np.array([np.ptp(bar[:, "xy".index(letter)]) / 2 for bar in bars[2][0].get_segments() if len(bar)])
        for bars in ax.containers
        if isinstance(bars, ErrorbarContainer) and getattr(bars, f"has_{letter}err")
    ]


def is_among(wanted, candidates):
    return any(each.shape == wanted.shape and np.allclose(each, wanted, 1e-7, 1e-12) for each in candidates)


def check_against_plotly(results, **options):
    figure, ax = navsw.plot(*results, **options), column()
    assert navsw.plot(*results, **options, ax=ax) is ax
    render(ax)
    for trace in figure.data:
        points = np.array([trace.x, trace.y], dtype=float).T
        is_drawn = ~np.isnan(points).any(axis=1)
        assert is_among(points[is_drawn], points_on(ax)), trace.name
        for letter in "xy":
            if (errors := trace[f"error_{letter}"].array) is not None:
                errors = np.array(errors, dtype=float)[is_drawn]
                assert is_among(errors[~np.isnan(errors)], errors_on(ax, letter)), trace.name
    assert (ax.get_xscale(), ax.get_yscale()) == (figure.layout.xaxis.type, figure.layout.yaxis.type)
    assert ax.get_title() == "" and (not ax.axison or (ax.get_xlabel() and ax.get_ylabel()))
    listed = [as_mathtext(trace.name) for trace in figure.data if trace.showlegend]
    shown = [words.replace("\n", " ") for words in legend_words(ax)]
    assert sorted(shown) == (sorted(listed) if len(listed) > 1 else [])


@pytest.mark.parametrize("name", PLOTS)
def test_every_picture_of_a_result_has_the_numbers_of_its_plotly_figure(name):
    for y in pictures(result(name)):
        check_against_plotly([result(name)], y=y)


@pytest.mark.parametrize("name", JOINED)
def test_joined_results_have_the_numbers_of_their_plotly_figure(name):
    check_against_plotly(JOINED[name]())


def test_a_result_draws_itself_with_symbols():
    ax = column()
    assert result("sweep").plot("cost", ax=ax) is ax
    assert (ax.get_xlabel(), ax.get_ylabel()) == (r"$\alpha$", r"$\mathcal{L}$")
    assert ax.lines[0].get_ydata()[0] == result("sweep").cost[0]
    assert (
        axis_label(Axis("rank of the far end, at α = 2", "rank")) == r"rank of the far end, at $\alpha = 2$"
    )
    for symbol in AXIS_SYMBOLS.values():
        MathTextParser("path").parse(symbol)


def test_the_curves_of_a_fit_are_named_beside_its_points():
    assert {"pairs fitted", "exponential"} <= set(legend_words(result("fit_links").plot(ax=column())))


def test_histograms_with_unlike_bars_share_one_scale():
    wide = navsw.simulate(Model(L=512), 500)
    (alone,) = wide.plot().data
    width = np.diff(alone.x).min()
    bars, exact = navsw.plot(wide, result("distribution")).data
    assert width > 1 and [sum(alone.y), width * sum(bars.y), sum(exact.y)] == pytest.approx([1, 1, 1])


def test_a_law_that_results_share_is_drawn_once():
    laws = [trace for trace in navsw.plot(*rings()).data if trace.name == "universal f"]
    for law, alpha in zip(laws, (0, 1, 1.5), strict=True):
        assert law.y == pytest.approx(navsw.universal(1, alpha, np.array(law.x)))


@pytest.mark.parametrize("layout", ["constrained", None, "tight_layout afterwards"])
def test_a_long_legend_keeps_its_size_and_every_entry_and_hides_no_point(layout):
    # This font comes with matplotlib, and has no Greek letters or raised digits.
    with matplotlib.rc_context({"font.size": 8, "font.family": "cmr10", "axes.formatter.use_mathtext": True}):
        ax = navsw.plot(*rings(), ax=column(layout if layout == "constrained" else None))
        if layout == "tight_layout afterwards":
            ax.figure.tight_layout()
        render(ax)
        box = ax.get_legend().get_window_extent()
    assert legend_words(ax)[-2:] == [r"$\alpha = 1.5$, $q = 0.03$, $L = 5 \times 10^{4}$", "universal $f$"]
    assert len(legend_words(ax)) == 7 and ax.figure.bbox.padded(0.01).count_contains(box.corners()) == 4
    assert box.count_contains(ax.transData.transform(np.concatenate(points_on(ax)))) == 0
    assert {text.get_fontsize() for text in ax.figure.findobj(Text) if text.get_text()} == {8}


def test_a_lower_panels_legend_stays_clear_of_the_upper_panel():
    upper, lower = Figure(figsize=(3.4, 6)).subplots(2)
    result("solve").plot(ax=upper)
    navsw.plot(*rings(), ax=lower)
    assert lower.bbox.y1 < lower.get_legend().get_window_extent().y1 < upper.get_tightbbox().y0


def test_the_users_limits_artists_and_labels_are_kept():
    ax = column()
    ax.set_xlim(-3, 30)
    ax.plot([1, 2], [3, 4], label="mine")
    navsw.plot(result("simulate"), result("distribution"), labels=["_first", r"$\beta$, 5 $"], ax=ax)
    render(ax)
    assert ax.get_xlim() == (-3, 30) and ax.get_ylim()[1] > 4
    assert sorted(legend_words(ax)) == [r"$\,$_first", r"$\beta$, 5 \$", "mine"]
    assert legend_words(navsw.plot(result("solve"), labels=["alone"], ax=column())) == ["alone"]


def test_a_second_result_does_not_crop_the_first():
    ax = result("distribution").plot(ax=result("histogram").plot(ax=column()))
    assert ax.get_xlim()[0] < 1 and ax.get_xlim()[1] > result("histogram").steps.mean()


@pytest.mark.parametrize("name", [r"$\nope$", "$5 & <b>6$", "&amp; 100%"])
def test_a_nodes_name_stays_text(name):
    net = SpatialNetwork.from_arrays(NET.positions[:2], [(0, 1)], names=[name, "other"])
    ax = navsw.route(net, 0, 1).plot(ax=column())
    render(ax)
    assert [text.get_text() for text in ax.texts] == [name, "other"]


def test_a_methods_name_stays_text():
    odd = replace(result("sweep"), method=r"$\nope$ <b>")
    ax = navsw.plot(result("sweep"), odd, ax=column())
    render(ax)
    assert legend_words(ax) == ["calibrated", r"\$\nope\$ <b>"]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from([*"$\\_^{}<&% αqL=1×⁵−", "10", " = ", "<sup>"]), max_size=8).map("".join))
def test_any_plain_text_is_valid_mathtext(text):
    ax = column(None)
    assert ax.text(0, 0, f"a{as_mathtext(inert(text))}").get_window_extent().width > 0


def test_bands_rules_and_annotations_are_where_the_plot_puts_them():
    curve = Series("curve", "lattice", [0, 5], [10, 1000], line("lattice"), None)
    shapes = [band("x", 4, 5, "not small"), rule(2) | {"label": {"text": " fitted"}}]
    note = {"text": "<b>here</b>", "x": 1, "y": 2, "yanchor": "bottom"}
    ax = column()
    draw(
        Plot(alpha_axis(2), Axis("T", "T", True), [curve], "", {"shapes": shapes, "annotations": [note]}), ax
    )
    render(ax)
    (left, _), (middle, _), (right, _) = ax.transData.transform([(4, 10), (2, 10), (5, 10)])
    bottom, top = ax.bbox.intervaly
    assert ax.patches[0].get_window_extent().extents == pytest.approx([left, bottom, right, top])
    assert ax.lines[1].get_window_extent().extents == pytest.approx([middle, bottom, middle, top])
    assert {text.get_text(): text.xy for text in ax.texts} == {
        "not small": (5, 0),
        "fitted": (2, 0),
        "here": (1, 100),
    }
    assert ax.get_xticklabels()[2].get_text() == "2\n$d$" and ax.get_xlim() == (-0.1, 5.1)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (Figure, r"must be matplotlib's axes"),
        (lambda: "left", r"'left' must be"),
        (lambda: Figure().subplots(2), r"axes\[0\]"),
        (lambda: Figure().add_subplot(projection="polar"), "polar"),
    ],
)
def test_bad_axes_are_refused(make, words):
    with pytest.raises(ParameterError, match=words):
        result("solve").plot(ax=make())


def test_a_refused_figure_leaves_the_axes_empty():
    ax = column()
    with pytest.raises(ParameterError, match="cannot share"):
        navsw.plot(result("solve"), result("sweep"), ax=ax)
    assert not ax.has_data()


def test_matplotlib_is_needed_only_for_its_axes():
    probe = "import sys, navsw; curve = navsw.solve(navsw.Model()); curve.plot(); "
    probe += "assert 'matplotlib' not in sys.modules; sys.modules['matplotlib'] = None; curve.plot(ax=1)"
    run = subprocess.run([sys.executable, "-c", probe], cwd=ROOT, text=True, capture_output=True)
    assert run.stderr.endswith("ax= needs matplotlib: run pip install matplotlib.\n")
