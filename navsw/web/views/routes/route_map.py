"""A journey as a picture, with the part of each series that shows at every step of the animation."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from navsw.web.page.plots import Axis, Json, Plot, Series, colour, line, markers
from navsw.web.views.routes.stage import Journey, Point, Stage

_HEAT_SCALE = [[0, colour("heat-low")], [1, colour("heat-high")]]
_LABEL_ROOM = 0.06  # as a share of the side
Pen = list[Point | tuple[None, None]]


def _series(stage: Stage, name: str, points: Sequence[Any], style: Json, **options: Any) -> Series:
    x, y = [point[0] for point in points], [point[1] for point in points]
    return replace(Series(name, "network", x, y, style, stage.model, data=False), **options)


def _pen(stage: Stage, moves_by_step: Iterable[Iterable[tuple[int, int]]]) -> tuple[Pen, list[int]]:
    """The strokes of some moves, and how many points have been drawn by each step."""
    pen: Pen = []
    drawn = [0]
    for moves in moves_by_step:
        for start, end in moves:
            for stroke in stage.strokes(start, end):
                pen += [*stroke, (None, None)]
        drawn.append(len(pen))
    return pen, drawn


def _growing(drawn: list[int]) -> list[tuple[int, int]]:
    return [(0, count) for count in drawn]


def _label_place(stage: Stage, crossing: Point, taken: list[Point]) -> Point:
    """Just outside the edge that a move crosses, and moved along it until clear of the labels in `taken`."""
    room, (x, y) = _LABEL_ROOM * stage.model.L, crossing
    on_a_side = x in stage.extent
    x, y = (x + math.copysign(room / 2, x), y) if on_a_side else (x, y + math.copysign(room / 2, y))
    places = [(x, y + n * room / 2) if on_a_side else (x + n * room / 2, y) for n in (0, 1, -1, 2, -2, 3, -3)]
    place = next((p for p in places if all(math.dist(p, other) > 0.9 * room for other in taken)), places[0])
    taken.append(place)
    return place


def _wraps(
    stage: Stage, sites: list[int], taken: list[Point], shade: str, labels: str, animated: bool
) -> list[Series]:
    """The same label where a move leaves the grid and where it comes back."""
    points: list[Point] = []
    drawn = [0]
    for start, end in pairwise(sites):
        for (_, out), (back, _) in pairwise(stage.strokes(start, end)):
            points += [_label_place(stage, crossing, taken) for crossing in (out, back)]
        drawn.append(len(points))
    text = [labels[n // 2 % len(labels)] for n in range(len(points))]
    style: Json = markers("paper", "circle", 17) | {"mode": "markers+text", "text": text, "cliponaxis": False}
    style["marker"]["line"] = {"width": 1.5, "color": colour(shade)}
    frames = _growing(drawn) if animated else ()
    return [_series(stage, "wraps round the edge", points, style, frames=frames)] if points else []


def _visits(
    stage: Stage, name: str, sites: list[int], by_shortcut: list[bool], style: Json, **more: Any
) -> Series:
    columns = {
        "step": list(range(len(sites))),
        "site": sites,
        "distance": [stage.distance(site) for site in sites],
        "arrived_by": ["start", *("shortcut" if jump else "neighbour" for jump in by_shortcut)],
    }
    points = [stage.point(site) for site in sites]
    return _series(stage, name, points, style, columns=columns, data=True, legend=False, **more)


def _ground(stage: Stage) -> list[Series]:
    if stage.model.d == 2:
        return []
    sites = [stage.point(site) for site in range(stage.model.L)]
    return [_series(stage, "sites", sites, markers("baseline", "circle", 3), legend=False)]


def _grid_shapes(stage: Stage) -> list[Json]:
    """The lattice's links as one faint path, inside a frame."""
    low, high = stage.extent
    lines = "".join(f"M{at},{low}V{high}M{low},{at}H{high}" for at in range(int(low + 0.5), int(high + 0.5)))
    links = {"type": "path", "path": lines, "line": {"color": colour("rule"), "width": 0.4}}
    edge = {"type": "rect", "x0": low, "x1": high, "y0": low, "y1": high}
    edge |= {"line": {"color": colour("axis"), "width": 1}}
    return [shape | {"layer": "below"} for shape in (links, edge)]


def _shortest(stage: Stage, journey: Journey, labelled: list[Point]) -> list[Series]:
    sites = journey.shortest.sites.tolist()
    pen, _ = _pen(stage, [pairwise(sites)])
    name, jumps = f"shortest path: {journey.shortest.steps} steps", journey.shortest.by_shortcut.tolist()
    return [
        _series(stage, name, pen, line("shortest", 2, "dot")),
        _visits(stage, "shortest path", sites, jumps, markers("shortest", "diamond", 6)),
        *_wraps(stage, sites, labelled, "shortest", "abcdefghijklmnopqrstuvwxyz", animated=False),
    ]


def _greedy(stage: Stage, journey: Journey, labelled: list[Point]) -> list[Series]:
    sites, jumps = journey.greedy.sites.tolist(), journey.greedy.by_shortcut.tolist()
    moves = list(zip(pairwise(sites), jumps, strict=True))
    walked, walked_by = _pen(stage, [[move] * (not jump) for move, jump in moves])
    taken, taken_by = _pen(stage, [[move] * jump for move, jump in moves])
    offered, offered_by = _pen(
        stage, [[(s, end) for end in ends] for s, ends in zip(sites, journey.offers, strict=False)]
    )
    on_offer = [*pairwise(offered_by), (0, 0)]
    steps = range(len(sites))
    points = [stage.point(site) for site in sites]
    return [
        _series(stage, "shortcut offered", offered, line("offered", 1), frames=_growing(offered_by)),
        _series(stage, "on offer now", offered, line("ink", 1.4), frames=on_offer),
        _series(stage, "shortcut taken", taken, line("simulation", 2), frames=_growing(taken_by)),
        _series(stage, "steps to a neighbour", walked, line("simulation", 5), frames=_growing(walked_by)),
        _visits(
            stage,
            "greedy route",
            sites,
            jumps,
            markers("simulation", "circle", 4),
            frames=[(0, n + 1) for n in steps],
        ),
        *_wraps(stage, sites, labelled, "simulation", "123456789", animated=True),
        _series(stage, "source", points[:1], markers("ink", "square-open", 12)),
        _series(stage, "target", points[-1:], markers("ink", "star", 16)),
        _series(
            stage, "message", points, markers("lattice", "circle", 11), frames=[(n, n + 1) for n in steps]
        ),
    ]


def route_map(stage: Stage, journey: Journey, summary: str, shortest: bool) -> Plot:
    low, high = stage.extent
    margin = (high - low) * _LABEL_ROOM
    hidden = {
        "visible": False,
        "fixedrange": True,
        "range": [low - margin, high + margin],
        "constrain": "domain",
    }
    layout = {
        "margin": dict.fromkeys("lrtb", 2),
        "shapes": _grid_shapes(stage) if stage.model.d == 2 else [],
        "hovermode": False,
        "meta": {
            "summary": summary,
            "drawn": vars(stage.model),
            "pick": {"key": "source", "ring": stage.model.L * (stage.model.d == 1)},
        },
    }
    labelled: list[Point] = []
    greedy = _greedy(stage, journey, labelled)
    series = [*_ground(stage), *(_shortest(stage, journey, labelled) if shortest else []), *greedy]
    axes = Axis("", "x", options=hidden), Axis("", "y", options=hidden | {"scaleanchor": "x"})
    return Plot(*axes, series, summary, layout)


def heat_series(stage: Stage, orthant: Any) -> list[Series]:
    """The exact τ of every site, given its values on one orthant."""
    side, d = stage.model.L, stage.model.d
    offsets = np.arange(side) - side // 2
    tau = np.array(orthant)[np.ix_(*[np.abs(offsets)] * d)]
    bar = {"title": {"text": "exact τ", "side": "top"}, "thickness": 10, "len": 0.8, "outlinewidth": 0}
    paint = {"colorscale": _HEAT_SCALE, "colorbar": bar}
    if d == 1:
        points = [stage.point(offset % side) for offset in offsets.tolist()]
        style = {
            "mode": "markers",
            "marker": {"color": tau.round(2).tolist(), "size": 13, **paint},
            "zorder": -1,
        }
    else:
        points = [(x, y) for x in offsets.tolist() for y in offsets.tolist()]
        grid = {"x": offsets.tolist(), "y": offsets.tolist(), "z": tau.T.round(2).tolist()}
        style = {"type": "heatmap", **grid, **paint}
    columns = {"tau": tau.ravel().tolist()}
    return [
        _series(stage, "exact τ", points, style, method="lattice", columns=columns, data=True, legend=False)
    ]
