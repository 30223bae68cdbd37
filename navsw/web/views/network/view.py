"""The view itself: what it draws of the network on show, and the work that is left.

A first paint shows what the jobs have stored, and names the next job. When that ends, the page asks again.
"""

from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

from navsw.language import gettext, gettext_noop
from navsw.model import ParameterError
from navsw.plotting import fits, networks
from navsw.plotting.maps import Maps, full_name
from navsw.plotting.plots import Plot
from navsw.results import Json
from navsw.solvers.work import Estimate
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.routes import route
from navsw.web.page.downloads import Download, Export, ExportRequest
from navsw.web.page.exports import download, table_export
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.state import MORE, State
from navsw.web.page.tasks import Task
from navsw.web.page.titles import changed_settings
from navsw.web.page.view import BEHIND_MORE, REAL_DATA, Page, PlotSpec, Texts, View, opening_more
from navsw.web.views.network import files, words, work
from navsw.web.views.network.layout import layout
from navsw.web.views.network.settings import END, FRAME, HUBS, RULE, SCORE, SETTINGS, START, applicable
from navsw.web.views.network.study import Study, study

_MOST_LETTERS_SENT, _START_OF_A_NAME = 2_400_000, 60
_EXAMPLE_ENDS = ("BGR", "SBA")
_EXAMPLE_PATIENCE = 2.0  # it is the same for everyone, so it is computed once
_JOBS = {
    "reading": "Reading the files",
    "measuring": "Routes and fit",
    "comparing": gettext_noop("Redrawing the links"),
}


def _ends(state: State, known: Study, maps: Maps) -> list[int]:
    names = maps.net.names
    usual = maps.far_pair() if known.own else [names.index(name) for name in _EXAMPLE_ENDS]
    chosen = applicable(state)[START], applicable(state)[END]
    return [node - 1 if 0 < node <= len(names) else other for node, other in zip(chosen, usual, strict=True)]


def _named(plots: dict[str, Plot], known: Study) -> dict[str, Plot]:
    subject = {"name": "your network" if known.own else gettext("US flights 2008")}
    return {name: replace(plot, shows=subject) for name, plot in plots.items()}


def _rewired(state: State, found: Json | None, compared: Json | None) -> Plot:
    return networks.rewired(found, compared, state[SCORE], [found["fit"], found["other"]] if found else [])


def _further_plots(state: State, known: Study, net: SpatialNetwork) -> dict[str, Plot]:
    plots, found = {}, known.found
    if not net.hyperbolic:
        plots["network-rewired"] = _rewired(state, found, known.compared)
    if found:
        plots["network-distance"] = networks.by_distance(found, net.geographic)
    if found and found["fit"]:
        plots["network-fit"] = fits.link_fit(found["fit"], found["other"], net.geographic)
        plots["network-growth"] = networks.growth(found["fit"], net.geographic)
    return plots


def _owners(known: Study) -> dict[str, str]:
    """Return the number of the file that each choice of a column is about."""
    return {keyword: table.key.partition("_")[0] for table in known.previews for keyword in table.taken}


def _draw(state: State) -> Page:
    known = study(state)
    html = words.answer(known) | words.source(known, bool(state.upload))
    about: Json = {"stage": known.stage, "own": known.own, "measured": bool(known.found)}
    about["lacksFile"] = "are missing" in known.error
    about["owners"] = _owners(known)
    if not (net := known.net):
        why = "Your files have expired." if known.stage == "expired" else "The files have not been read."
        return Page(html=html, data={"network": about, "why": why})
    maps = Maps(net, state[FRAME] == "all")
    start, end = _ends(state, known, maps)
    path = route(net, start, end, known.rule)
    drawn = {"network-map": maps.route(path)}
    if known.found:
        drawn["network-stuck"] = maps.stuck(known.found)
    if state[MORE]:
        drawn |= _further_plots(state, known, net)
        html |= words.further(known)
    about |= {
        "hubs": "kept" if known.hubs else "none",
        "ends": {"from": full_name(net, start), "to": full_name(net, end)},
        "endNumbers": {"from": start + 1, "to": end + 1},
        "framed": not maps.middle.all(),
    }
    data: Json = {"network": about}
    if net.hyperbolic:
        data["why"] = "α has no meaning with hyperbolic distance."
    elif not known.found:
        data["why"] = "The network has not been measured yet."
    if not known.own:
        data["networkNodes"] = _directory(net)["networkNodes"]
    return Page(_named(drawn, known), html, files.python(known, net, path), data=data)


def _directory(net: SpatialNetwork) -> Json:
    """For the page to find a node by its name or its details, which must not travel in an address.

    Where the names would make too large a reply, it has only their first `letters`.
    """
    is_large = sum(map(len, chain(net.names, net.labels))) > _MOST_LETTERS_SENT
    letters = _START_OF_A_NAME if is_large else None
    names, labels = ([text[:letters] for text in texts] for texts in (net.names, net.labels))
    directory = {"names": names, "labels": labels if labels != names else None, "letters": letters}
    return {"networkNodes": directory | {"details": list(net.details)}}


def _after_reading(task: Task, reading: Json) -> Overlay:
    net = None if "error" in reading else work.network_of(task)
    return Overlay(data=_directory(net) if net else {})


def _nothing(result: Json) -> Overlay:
    return Overlay()


def _example_layer(state: State, known: Study, same_at: State) -> Layer:
    def draw(compared: Json) -> Overlay:
        plots = _named({"network-rewired": _rewired(state, known.found, compared)}, known)
        return Overlay(html=words.further(replace(known, compared=compared)), plots=plots)

    task, label = known.jobs["comparing"], _JOBS["comparing"]
    return Layer("rewired", label, task, draw, _EXAMPLE_PATIENCE, same_at=same_at, fills=("network-rewired",))


def _layers(state: State, budget: Estimate) -> list[Layer]:
    known = study(state, with_network=False)
    any_route = state.having(START, 0).having(END, 0).having(FRAME, FRAME.default)
    if not known.own:
        return [_example_layer(state, known, any_route)] if state[MORE] else []

    same_at = any_route.having(SCORE, SCORE.default)
    return [
        Layer(
            name,
            _JOBS[name],
            task,
            partial(_after_reading, task) if name == "reading" else _nothing,
            same_at=same_at if name == "comparing" else same_at.having(HUBS, HUBS.default),
            starts_itself=True,
            fills=("network-rewired",) if name == "comparing" else (),
        )
        for name, task in known.jobs.items()
    ]


def _summary(request: ExportRequest) -> Download:
    """With the comparison. An upload's is there once More has been opened, and the example's is computed."""
    state = request.state.having(MORE, True)
    known = study(state)
    if not known.own:
        known = replace(known, compared=request.result_of(_example_layer(state, known, state)))
    ending = changed_settings(PlotSpec(varies_with=(RULE, HUBS)), state).file
    return download("network-summary.csv", {}, files.summary_csv(known), ending)


def _expand(given: Texts, problems: list[ParameterError]) -> Texts:
    return opening_more(given, SCORE, HUBS) if given.get("view") == VIEW.name else given


VIEW = View(
    "network",
    gettext_noop("Your network"),
    REAL_DATA,
    Path(__file__).parent,
    layout,
    _draw,
    _layers,
    parameters=(),
    settings=SETTINGS,
    takes_upload=True,
    plots={
        "network-map": PlotSpec(varies_with=(RULE, START, END, FRAME)),
        "network-rewired": PlotSpec(needs=BEHIND_MORE, varies_with=(RULE, SCORE, HUBS)),
        "network-stuck": PlotSpec(varies_with=(RULE, FRAME)),
        "network-fit": PlotSpec(needs=BEHIND_MORE),
        "network-distance": PlotSpec(needs=BEHIND_MORE, varies_with=(RULE,)),
        "network-growth": PlotSpec(needs=BEHIND_MORE),
    },
    exports=(
        table_export("network-nodes.csv", files.nodes_csv, (RULE,), is_of_model=False),
        Export("network-summary.csv", _summary),
    ),
    expand=_expand,
)
