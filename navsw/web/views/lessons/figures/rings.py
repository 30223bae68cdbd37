"""Watts and Strogatz's ring: its links, one route on it, and its measures against p."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from navsw.language import gettext, gettext_noop
from navsw.notation import rounded, steps
from navsw.plotting.plots import Axis, Plot, Series, colour, joined, line, markers
from navsw.results import Json
from navsw.spatial.watts_strogatz import watts_strogatz
from navsw.web.views.lessons.facts.rings import FEW_MOVED, NEIGHBOURS, NODES, RINGS, example_route, measured
from navsw.web.views.lessons.scene import Scene

Link = Sequence[int]

_CHANCES = 0.0001, 0.0003, 0.001, 0.003, FEW_MOVED, 0.03, 0.1, 0.3, 0.5, 1
_DECADES = [0.0001, 0.001, 0.01, 0.1, 1]
_P_AXIS = Axis(
    gettext_noop("chance that a link is moved, p"),
    "p",
    log=True,
    options={"tickvals": _DECADES, "ticktext": list(map(rounded, _DECADES))},
)
_METHOD = f"mean of {RINGS} Watts-Strogatz rings"
_NEARLY_ALL = 0.99  # of the routes. If fewer arrive, their mean steps flatter greedy routing
_SMALL_NODES, _SMALL_NEIGHBOURS = 20, 4  # few enough to see every link
_PITCH = 2.5  # from one small ring's middle to the next, in radii
_GREEDY, _SHORTEST = joined("lattice", "circle", 8), joined("shortest", "diamond", 9, dash="dot")


class RingDrawing:
    """Draws nodes and links on a circle of radius 1, with node 0 at the top."""

    def __init__(self, nodes: int, neighbours: int, middle: float = 0) -> None:
        self._nodes, self._reach, self._middle = nodes, neighbours // 2, middle

    def _point(self, node: float, radius: float = 1) -> tuple[float, float]:
        angle = 2 * math.pi * node / self._nodes
        return round(self._middle + radius * math.sin(angle), 4), round(radius * math.cos(angle), 4)

    def _offset(self, link: Link) -> int:
        """Return how many nodes a link goes round, by the shorter way. Clockwise is positive."""
        half = self._nodes // 2
        return (link[1] - link[0] + half) % self._nodes - half

    def is_shortcut(self, link: Link) -> bool:
        return abs(self._offset(link)) > self._reach

    def dots(self, name: str, nodes: Sequence[int], style: Json) -> Series:
        x, y = zip(*map(self._point, nodes), strict=True)
        return Series(name, "network", x, y, style, None, {"node": nodes})

    def lines(self, name: str, links: Iterable[Link], style: Json) -> Series:
        """Draw links as straight lines. Those that skip a node bow inward, or they would hide each other."""
        x: list[float | None] = []
        y: list[float | None] = []
        for link in links:
            points = [self._point(link[0]), self._point(link[1])]
            offset = self._offset(link)
            if 1 < abs(offset) <= self._reach:
                points.insert(1, self._point(link[0] + offset / 2, 1 - 1.7 * abs(offset) / self._nodes))
            x += [*(across for across, _ in points), None]
            y += [*(up for _, up in points), None]
        curved = style | {"line": style["line"] | {"shape": "spline"}}
        return Series(name, "network", x, y, curved, None, data=False)


def _picture(series: list[Series], across: list[float], up: list[float], notes: Sequence[Json] = ()) -> Plot:
    bare = {"visible": False, "fixedrange": True}
    x = Axis("", "x", options=bare | {"range": across})
    y = Axis("", "y", options=bare | {"range": up, "scaleanchor": "x"})
    layout = {"annotations": list(notes), "margin": dict.fromkeys("lrtb", 2), "hovermode": False}
    return Plot(x, y, series, "", layout)


def three_rings(scene: Scene) -> Plot:
    """Draw one small ring with none, some and all of its links moved."""
    series, notes = [], []
    for place, p in enumerate((0, 0.1, 1)):
        drawing = RingDrawing(_SMALL_NODES, _SMALL_NEIGHBOURS, place * _PITCH)
        links = watts_strogatz(_SMALL_NODES, _SMALL_NEIGHBOURS, p).links.tolist()
        near = [link for link in links if not drawing.is_shortcut(link)]
        series += [
            drawing.lines("near links", near, line("offered", 1.5)),
            drawing.lines("shortcuts", filter(drawing.is_shortcut, links), line("simulation", 2)),
            drawing.dots(f"p = {p}", range(_SMALL_NODES), markers("ink", "circle", 7)),
        ]
        above = {"x": place * _PITCH, "y": 1.08, "yanchor": "bottom", "showarrow": False}
        notes.append({"text": f"<b>p = {p}</b>", "font": {"color": colour("ink")}, **above})
    return _picture([each for each in series if each.x], [-1.1, 2 * _PITCH + 1.1], [-1.1, 1.5], notes)


def ring_route(scene: Scene) -> Plot:
    """Draw a greedy route and a shortest path among all the shortcuts of one large ring."""
    found, drawing = example_route(), RingDrawing(NODES, NEIGHBOURS)
    assert found.network is not None and found.shortest is not None
    shortcuts = filter(drawing.is_shortcut, found.network.links.tolist())
    series = [
        drawing.lines("near links", pairwise(range(0, NODES + 1, 10)), line("offered", 2)),
        drawing.lines("shortcuts", shortcuts, line("offered", 0.6)),
    ]
    for name, nodes, style in (
        (gettext_noop("greedy route"), found.nodes.tolist(), line("lattice", 4)),
        (gettext_noop("shortest path"), found.shortest.tolist(), line("shortest", 3, "dot")),
    ):
        series.append(replace(drawing.lines(name, pairwise(nodes), style), legend=True))
        series.append(drawing.dots(f"stops of {name}", nodes, markers("ink", "circle", 3)))
    for name, node, style, side in (
        (gettext_noop("source"), found.source, markers("ink", "square", 11), "top center"),
        (gettext_noop("target"), found.target, markers("ink", "star", 17), "middle right"),
    ):
        words = {"mode": "markers+text", "text": gettext(name), "textposition": side, "cliponaxis": False}
        series.append(drawing.dots(name, [node], style | words))
    return _picture(series, [-1.5, 1.5], [-1.05, 1.25])


def _against_p(name: str, measure: str, style: Json, chances: Sequence[float], unit: float = 1) -> Series:
    """Return one of the `RingMeasures` at these values of p, divided by a `unit`."""
    values = [getattr(measured(p), measure) for p in chances]
    y, errors = [value / unit for value in values], [value.stderr / unit for value in values]
    return Series(name, _METHOD, chances, y, style, None, stderr=errors, label=gettext(name), label_at=0.35)


def _spot(measure: str, p: float, value: float, words: str) -> Series:
    style = markers("ink", "circle", 12)
    return Series(f"spot on {measure}", _METHOD, [p], [float(value)], style, None, label=f"<b>{words}</b>")


def small_world(scene: Scene) -> Plot:
    """Plot clustering and the shortest path against p, each divided by its value before any link is moved."""
    unmoved, few = measured(0), measured(FEW_MOVED)
    clustered = joined("continuum", "square", 8)
    clustering = _against_p(gettext_noop("clustering"), "clustering", clustered, _CHANCES, unmoved.clustering)
    series = [
        replace(clustering, label_at=0.25),
        _against_p(gettext_noop("shortest path"), "shortest", _SHORTEST, _CHANCES, unmoved.shortest),
        _spot("shortest", FEW_MOVED, few.shortest / unmoved.shortest, steps(few.shortest, 2)),
    ]
    y = Axis(gettext("share of its value at p = 0"), "share", options={"range": [0, 1.1]})
    return Plot(_P_AXIS, y, series, "")


def ring_steps(scene: Scene) -> Plot:
    """Plot greedy steps beside the shortest path. Where greedy routes fail, their steps are set apart."""
    reliable = [p for p in _CHANCES if measured(p).arrival >= _NEARLY_ALL]
    failing = [p for p in _CHANCES if p not in reliable]
    few, open_circles = measured(FEW_MOVED), markers("lattice", "circle-open", 11)
    series = [
        _against_p(gettext_noop("greedy route"), "greedy", _GREEDY, reliable),
        _against_p(gettext_noop("only those that arrive"), "greedy", open_circles, failing),
        _against_p(gettext_noop("shortest path"), "shortest", _SHORTEST, _CHANCES),
        _spot("greedy", FEW_MOVED, few.greedy, steps(few.greedy, 2)),
        _spot("shortest", FEW_MOVED, few.shortest, steps(few.shortest, 2)),
    ]
    y = Axis(gettext("mean steps"), "steps", options={"range": [0, 1.1 * measured(0).greedy]})
    return Plot(_P_AXIS, y, series, "")


def ring_arrivals(scene: Scene) -> Plot:
    arrival = measured(1).arrival
    series = [
        _against_p(gettext_noop("greedy route"), "arrival", _GREEDY, _CHANCES),
        _spot("arrival", 1, arrival, f"{rounded(100 * arrival, 2)}%"),
    ]
    y = Axis(gettext("share of routes that arrive"), "arrival", options={"range": [0, 1.1]})
    return Plot(_P_AXIS, y, series, "")
