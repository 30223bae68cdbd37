"""A lesson can show any plot in any language, so every word of every plot goes through the catalogue."""

import pytest

from navsw.language import ENGLISH, using_language
from navsw.plotting.plots import figure
from navsw.solvers.work import Estimate
from navsw.web.views import DASHBOARD
from tests.web.views import made_up

BUDGET = Estimate(40, 5e8)
WORTH_COMPUTING = 0.7  # seconds
VIEWS = {name: view for name, view in DASHBOARD.views.items() if view.plots and name != "lessons"}
FOR_ALL = ["L=32&checks=1", "d=1&alpha=2.5&q=3&L=200&steps=paper", "d=3&alpha=0&q=0&L=1e9"]
FURTHER = {
    "explore": ["pin=2:1:1:64:0.5&axes=linear&collapse=unscaled", "alpha=4&q=100&L=16&steps=paper"],
    "routes": ["L=32&heat=1&frame=target", "d=3&L=8&heat=1&q=4"],
    "tradeoffs": ["L=32&cost=5"],
    "rules": ["L=32&twoway=1&euclidean=1&together=1"],
    "smallness": ["L=32&against=q", "L=32&paths=scaled"],
    "universal": ["rings=unscaled&alpha=1"],
    "loss": ["L=32&loss=0", "L=1e6&loss=0.9"],
    "network": ["from=99&to=34&rule=closer&extent=all&score=success", "rule=lookahead&hubs=none"],
}


def settings_of(view):
    usual = FOR_ALL if VIEWS[view].parameters else [""]
    return [(view, query) for query in (*usual, *FURTHER.get(view, []))]


def everything_shown(view, query, language, results):
    """The plots of a view, with what their layers add, and the words that a lesson shows beside them."""
    view, shown = VIEWS[view], []
    opened = DASHBOARD.read_strictly(f"view={view.name}&more=1&{query}")
    states = {repr(state): state for state in (view.showing(plot, opened) for plot in view.plots)}
    with using_language(language):
        for state in states.values():
            page = view.draw(state)
            shown += [*map(figure, page.plots.values()), page.captions, page.data.get("why", "")]
            shown += [plot.caveat for plot in page.plots.values()]
            for layer in view.layers(state, BUDGET):
                report = layer.describe(BUDGET)
                shown += [report["label"], report["words"], report.get("button", ""), report.get("offer", {})]
                if layer.task.estimate().seconds < WORTH_COMPUTING:
                    if layer.task.key not in results:
                        results[layer.task.key] = layer.task.run()
                    drawn = layer.drawn(results[layer.task.key])
                    shown += [*drawn["figures"].values(), *drawn["traces"].values(), drawn["words"]]
                    shown.append(drawn["data"].get("captions", []))
    return shown


@pytest.mark.parametrize(("view", "query"), [each for view in VIEWS for each in settings_of(view)])
def test_no_word_of_a_plot_bypasses_the_catalogue_or_stays_behind_in_a_cache(view, query):
    results = {}
    assert made_up.english_texts(*everything_shown(view, query, made_up.language(), results)) == []
    afterwards = str(everything_shown(view, query, ENGLISH, results))
    assert not any("а" <= letter <= "я" for letter in set(afterwards))
