"""Your network: greedy routes on a real spatial network, its α, and how other α would do.

A first paint shows what the jobs have stored, and names the next job. When that ends, the page asks again.
"""

from dataclasses import replace
from pathlib import Path

from navsw.plotting import fits, networks
from navsw.plotting.maps import Maps, full_name
from navsw.plotting.plots import Plot
from navsw.results import Json
from navsw.solvers.work import Estimate
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.routes import route
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.state import State
from navsw.web.page.view import REAL_DATA, Page, View
from navsw.web.views.network import files, words, work
from navsw.web.views.network.layout import layout
from navsw.web.views.network.settings import END, FRAME, SCORE, SETTINGS, START
from navsw.web.views.network.study import Study, study

_EXAMPLE_ENDS = ("BGR", "SBA")
_EXAMPLE_PATIENCE = 2.0  # it is the same for everyone, so it is computed once
_JOBS = {"reading": "Reading the files", "measuring": "Routes and fit", "comparing": "Redrawing the links"}


def _ends(state: State, known: Study, maps: Maps) -> list[int]:
    names = maps.net.names
    usual = maps.far_pair() if known.own else [names.index(name) for name in _EXAMPLE_ENDS]
    chosen = state[START], state[END]
    return [node - 1 if 0 < node <= len(names) else other for node, other in zip(chosen, usual, strict=True)]


def _rewired(state: State, found: Json | None, compared: Json | None) -> Plot:
    return networks.rewired(found, compared, state[SCORE], [found["fit"], found["other"]] if found else [])


def _draw(state: State) -> Page:
    known = study(state)
    html = words.results(known) | words.source(known, bool(state.upload))
    about: Json = {"stage": known.stage, "own": known.own}
    if not (net := known.net):
        why = "Your files have expired." if known.stage == "expired" else "The files have not been read."
        return Page(html=html, data={"network": about, "why": why})
    maps = Maps(net, state[FRAME] == "all")
    start, end = _ends(state, known, maps)
    path = route(net, start, end, known.rule)
    drawn, why = {"network-map": maps.route(path)}, "α has no meaning with hyperbolic distance."
    if not net.hyperbolic:
        drawn["network-rewired"] = _rewired(state, known.found, known.compared)
        why = "The network has not been measured yet."
    if found := known.found:
        drawn["network-stuck"] = maps.stuck(found)
        drawn["network-distance"] = networks.by_distance(found, net.geographic)
    if found and found["fit"]:
        drawn["network-fit"] = fits.link_fit(found["fit"], found["other"], net.geographic)
        drawn["network-growth"] = networks.growth(found["fit"], net.geographic)
    about |= {
        "hubs": "kept" if known.hubs else "none",
        "ends": {"from": full_name(net, start), "to": full_name(net, end)},
        "framed": not maps.middle.all(),
    }
    return Page(drawn, html, files.python(known, net, path), data={"network": about, "why": why})


def _directory(net: SpatialNetwork) -> Json:
    """For the page to find a node by its name, which must not travel in an address."""
    return {"networkNodes": {"names": net.names, "labels": net.labels if net.labels != net.names else None}}


def _after_reading(reading: Json) -> Overlay:
    return Overlay(data=_directory(work.unpack(reading)) if "network" in reading else {})


def _nothing(result: Json) -> Overlay:
    return Overlay()


def _layers(state: State, budget: Estimate) -> list[Layer]:
    known = study(state)
    any_route = state.having(START, 0).having(END, 0).having(FRAME, FRAME.default)
    if not known.own:
        assert known.net
        directory = _directory(known.net)

        def draw(compared: Json) -> Overlay:
            plot = _rewired(state, known.found, compared)
            html = words.results(replace(known, compared=compared))
            return Overlay(html=html, plots={"network-rewired": plot}, data=directory)

        return [
            Layer(
                "rewired",
                _JOBS["comparing"],
                known.jobs["comparing"],
                draw,
                _EXAMPLE_PATIENCE,
                same_at=any_route,
            )
        ]

    same_at = any_route.having(SCORE, SCORE.default)
    return [
        Layer(
            name,
            _JOBS[name],
            task,
            _after_reading if name == "reading" else _nothing,
            same_at=same_at,
            starts_itself=True,
        )
        for name, task in known.jobs.items()
    ]


VIEW = View(
    "network",
    "Your network",
    REAL_DATA,
    Path(__file__).parent,
    layout,
    _draw,
    _layers,
    parameters=(),
    settings=SETTINGS,
    takes_upload=True,
    plots=(
        "network-map",
        "network-rewired",
        "network-stuck",
        "network-fit",
        "network-distance",
        "network-growth",
    ),
    files={"network-summary.csv": files.summary_csv, "network-nodes.csv": files.nodes_csv},
)
