"""A journey as pictures, on a map and as the distance left, with what shows at each step of the animation."""

import math
from collections.abc import Iterable, Sequence
from itertools import count, pairwise
from string import ascii_lowercase
from typing import Any

from navsw.language import gettext, gettext_noop
from navsw.plotting.charts import Box, Chart, Point, Stroke
from navsw.plotting.plots import Axis, Plot, Series, colour, joined, line, markers, whole_steps
from navsw.results import Json
from navsw.solvers.simulation import Route
from navsw.studies.journeys import Journey, Stage

_LABEL_ROOM = 0.07  # as a share of the frame
_MOST_PASSED_OVER = 24
Pen = list[Point | tuple[None, None]]
Move = tuple[int, int, bool]  # from, to, and whether by a shortcut


def growing(points: int) -> list[tuple[int, int]]:
    """The frames of a series that gains a point with each step."""
    return [(0, n + 1) for n in range(points)]


def strokes_of(chart: Chart, routes: Iterable[Route]) -> list[Stroke]:
    return [stroke for route in routes for a, b, _ in _moves(route) for stroke in chart.strokes(a, b)]


def _moves(route: Route) -> list[Move]:
    sites = route.sites.tolist()
    return list(zip(sites, sites[1:], route.by_shortcut.tolist(), strict=False))


def _curved(style: Json) -> Json:
    return style | {"line": style["line"] | {"shape": "spline", "smoothing": 1.3}}


def _pen(chart: Chart, moves_by_step: Iterable[Iterable[Move]], pieces: int = 3) -> tuple[Pen, list[int]]:
    """The first `pieces` strokes of some moves, and how many points have been drawn by each step."""
    pen: Pen = []
    drawn = [0]
    for moves in moves_by_step:
        for start, end, jump in moves:
            for stroke in chart.strokes(start, end)[:pieces]:
                bend = [chart.apex(stroke)] if jump else []
                pen += [stroke[0], *bend, stroke[1], (None, None)]
        drawn.append(len(pen))
    return pen, drawn


def _trail(
    chart: Chart, name: str, moves: Sequence[Sequence[Move]], style: Json, pieces: int = 3, **options: Any
) -> list[Series]:
    """Moves that stay on show once made."""
    pen, drawn = _pen(chart, moves, pieces)
    return [chart.series(name, pen, style, frames=[(0, n) for n in drawn], **options)] if pen else []


class _EdgeLabels:
    """The same label where a move leaves the grid and where it comes back."""

    def __init__(self, chart: Chart, box: Box) -> None:
        self._chart, self._room = chart, _LABEL_ROOM * box.span
        self.placed: list[Point] = []

    def _place(self, crossing: Point) -> Point:
        """On the edge, and moved along it until clear of the other labels."""
        (x, y), edge = crossing, self._chart.whole
        shifts = [n * self._room / 3 for n in (0, 1, -1, 2, -2, 3, -3, 4, -4)]
        places = [(x, y + shift) if x in (edge.left, edge.right) else (x + shift, y) for shift in shifts]
        clear = (p for p in places if all(math.dist(p, other) > 0.9 * self._room for other in self.placed))
        self.placed.append(next(clear, crossing))
        return self.placed[-1]

    def of(self, name: str, route: Route, shade: str, labels: Iterable[object], moving: bool) -> list[Series]:
        points: list[Point] = []
        drawn = [0]
        for start, end, _ in _moves(route):
            for (_, out), (back, _) in pairwise(self._chart.strokes(start, end)):
                points += [self._place(out), self._place(back)]
            drawn.append(len(points))
        text = [str(label) for _, label in zip(points[::2], labels, strict=False) for _ in range(2)]
        style: Json = markers("paper", "circle", 18) | {"mode": "markers+text", "text": text}
        style["marker"]["line"] = {"width": 1.5, "color": colour(shade)}
        frames = [(0, n) for n in drawn] if moving else []
        return [self._chart.series(f"{name}, at the edge", points, style, frames=frames)] if points else []


def _visits(chart: Chart, name: str, route: Route, style: Json, **options: Any) -> Series:
    sites = route.sites.tolist()
    columns = {
        "step": list(range(len(sites))),
        "site": sites,
        "distance": chart.stage.distances(route),
        "arrived_by": ["start", *("shortcut" if jump else "neighbour" for jump in route.by_shortcut)],
    }
    style = style | {"hoverinfo": "skip", "hovertemplate": ""}
    return chart.series(name, list(map(chart.point, sites)), style, columns=columns, data=True, **options)


def ends(chart: Chart, route: Route | None = None) -> list[Series]:
    """The source and the target, by name."""
    source, target = chart.point(chart.stage.source_site), chart.point(0)
    points = list(map(chart.point, route.sites.tolist())) if route else [source, target]

    def named(name: str, point: Point, others: list[Point], style: Json) -> Series:
        font = {"color": colour("ink"), "shadow": ", ".join([f"0 0 3px {colour('paper')}"] * 4)}
        side = chart.label_side(point, others)
        words = {"mode": "markers+text", "text": gettext(name), "textposition": side, "textfont": font}
        return chart.series(name, [point], style | words | {"cliponaxis": False})

    star = markers("ink", "star", 17)
    star["marker"]["line"] = {"width": 1, "color": colour("paper")}
    marks = [named(gettext_noop("target"), target, points[-2::-1], star)]
    if source != target:
        marks.insert(0, named(gettext_noop("source"), source, points[1:], markers("ink", "square-open", 13)))
    return marks


def _shortest(chart: Chart, route: Route, labels: _EdgeLabels, dot: float) -> list[Series]:
    pen, _ = _pen(chart, [_moves(route)])
    return [
        chart.series(
            gettext_noop("shortest path"), pen, _curved(line("shortest", 1.8, "dot")), legend=bool(pen)
        ),
        _visits(chart, "shortest path", route, markers("shortest", "diamond", dot + 1)),
        *labels.of("shortest path", route, "shortest", ascii_lowercase * 3, moving=False),
    ]


def _offers(chart: Chart, trip: Journey, passed_over: bool) -> list[Series]:
    """The shortcuts of the message's site, and faintly the best one of each site that it walked away from."""
    moves = _moves(trip.greedy)
    offered = [
        [(move[0], end, True) for end in offer.ends] for move, offer in zip(moves, trip.offers, strict=True)
    ]
    pen, drawn = _pen(chart, offered)
    now = chart.series(
        "shortcuts on offer", pen, _curved(line("ink", 1.1)), frames=[*pairwise(drawn), (0, 0)]
    )
    best = [[] if jump else shortcuts[:1] for shortcuts, (_, _, jump) in zip(offered, moves, strict=True)]
    faint = _curved(line("offered", 1))
    faint["opacity"] = round(0.7 * min(math.sqrt(_MOST_PASSED_OVER / max(sum(map(len, best)), 1)), 1), 2)
    if not passed_over:
        return [now]
    return [*_trail(chart, gettext_noop("passed over"), best, faint, 1, legend=True), now]


def _greedy(
    chart: Chart, route: Route, labels: _EdgeLabels, shade: str, dot: float, key: bool
) -> list[Series]:
    moves = _moves(route)
    walks = [[] if jump else [(start, end, jump)] for start, end, jump in moves]
    jumps = [[(start, end, jump)] if jump else [] for start, end, jump in moves]
    walking = line("lattice" if key else shade, 4)
    return [
        *_trail(chart, gettext_noop("neighbour step"), walks, walking, legend=key),
        *_trail(
            chart,
            gettext_noop("shortcut taken"),
            jumps,
            _curved(line(shade, 2.4 if key else 1.8)),
            legend=key,
        ),
        _visits(
            chart,
            "greedy route",
            route,
            markers("ink" if key else shade, "circle", dot),
            frames=growing(route.steps + 1),
        ),
        *labels.of("greedy route", route, shade, count(1), moving=True),
    ]


def _message(chart: Chart, route: Route, shade: str) -> Series:
    style = markers(shade, "circle", 13)
    style["marker"]["line"] = {"width": 2, "color": colour("paper")}
    frames = [*((n, n + 1) for n in range(route.steps)), (0, 0)]
    return chart.series("message", list(map(chart.point, route.sites.tolist())), style, frames=frames)


def route_map(chart: Chart, trip: Journey, box: Box, summary: str, racer: str = "") -> Plot:
    """A racer's map is all in its colour, and has only the greedy route."""
    labels = _EdgeLabels(chart, box)
    # The dot of each site visited would hide the walk where the sites are close.
    dot = min(max(round(100 * chart.spacing / box.span, 1), 1), 6)
    greedy = _greedy(chart, trip.greedy, labels, racer or "simulation", dot, key=not racer)
    shortest = [] if racer else _shortest(chart, trip.shortest, labels, max(dot, 4))
    series = [*_offers(chart, trip, passed_over=not racer), *shortest, *greedy]
    series += [*ends(chart, trip.greedy), _message(chart, trip.greedy, racer or "accent")]
    if labels.placed and not racer:
        summary += " " + gettext(
            "Opposite edges are joined: a move that leaves at a ringed label returns at its twin."
        )
    return chart.plot(box, series, summary, small=bool(racer))


def distance_axes(steps: int, farthest: int) -> tuple[Axis, Axis]:
    steps, farthest = max(steps, 1), max(farthest, 1)
    return (
        whole_steps(gettext_noop("step"), "step", -0.03 * steps, 1.04 * steps),
        whole_steps(gettext_noop("distance left"), "distance", -0.04 * farthest, 1.08 * farthest),
    )


def descent(stage: Stage, name: str, route: Route, look: tuple[str, str, str], longest: int) -> Series:
    """`look` is a colour, a symbol and a dash. Marks shrink as the `longest` route crowds them."""
    shade, symbol, dash = look
    style = joined(shade, symbol, min(max(round(170 / max(longest, 1), 1), 2), 8), 2.2, dash)
    return Series(
        name,
        "network",
        range(route.steps + 1),
        stage.distances(route),
        style,
        stage.model,
        label=gettext(name),
    )
