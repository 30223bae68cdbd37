"""Where the sites and moves of a torus lie on a flat page: on a ring, on a grid, or folded onto a plane."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any

import numpy as np

from navsw.language import gettext, gettext_noop
from navsw.plotting.plots import Axis, Plot, Series, colour, held, markers
from navsw.results import Json
from navsw.solvers.work import Floats
from navsw.studies.journeys import Stage

Point = tuple[float, float]
Stroke = tuple[Point, Point]

_CLOSE_UP = 7  # sites from the target
_MARGIN = 0.12  # as a share of the frame, for the words beside the marks
_MOST_LINES = 64


@dataclass(frozen=True)
class Box:
    left: float
    right: float
    bottom: float
    top: float

    @classmethod
    def around(cls, points: Iterable[Point]) -> "Box":
        x, y = zip(*points, strict=True)
        return cls(min(x), max(x), min(y), max(y))

    @property
    def span(self) -> float:
        return max(self.right - self.left, self.top - self.bottom)

    def padded(self, room: float) -> "Box":
        return Box(self.left - room, self.right + room, self.bottom - room, self.top + room)


@dataclass(frozen=True)
class Chart(ABC):
    stage: Stage

    @abstractmethod
    def point(self, site: int) -> Point: ...

    @property
    @abstractmethod
    def whole(self) -> Box: ...

    @abstractmethod
    def gather(self, values: Floats) -> Floats:
        """Sums a value for each site of the torus over each of the `cells`, in their order."""

    @abstractmethod
    def words(self, box: Box) -> str:
        """How to read the picture."""

    @property
    def spacing(self) -> float:
        """The length of a step to a neighbour."""
        return 1.0

    @property
    def lines(self) -> tuple[range, range]:
        """The x and the y at which there are sites."""
        box = self.whole
        across = range(math.ceil(box.left), math.ceil(box.right))
        return across, range(math.ceil(box.bottom), math.ceil(box.top))

    @property
    def cells(self) -> list[Point]:
        return list(product(*self.lines))

    def strokes(self, start: int, end: int) -> list[Stroke]:
        return [(self.point(start), self.point(end))]

    def apex(self, stroke: Stroke) -> Point:
        """The middle of a shortcut, which bows so that even a short one stands out from a walk."""
        (x0, y0), (x1, y1) = stroke
        bow = math.copysign(min(0.25, 0.08 + 0.5 / max(math.dist(*stroke), 1)), x1 - x0)
        return round((x0 + x1) / 2 - bow * (y1 - y0), 2), round((y0 + y1) / 2 + bow * (x1 - x0), 2)

    def frame(self, choice: str, strokes: Iterable[Stroke] = ()) -> Box:
        """The part on show: the `target`'s surroundings, the `route` of these strokes, or the `whole`."""
        if choice == "target":
            return self._close_up()
        box = Box.around([self.point(0), *(point for stroke in strokes for point in stroke)])
        box = box.padded(max(_CLOSE_UP - box.span / 2, 0))
        return box if choice == "route" and self._worth_cropping(box) else self.whole

    def _close_up(self) -> Box:
        return Box.around([self.point(0)]).padded(min(_CLOSE_UP * self.spacing, self.whole.span / 2))

    def _worth_cropping(self, box: Box) -> bool:
        return self.whole.span > 24 and box.span < 0.8 * self.whole.span

    def series(self, name: str, points: Sequence[Any], style: Json, **options: Any) -> Series:
        x, y = [point[0] for point in points], [point[1] for point in points]
        return replace(Series(name, "network", x, y, style, self.stage.model, data=False), **options)

    def label_side(self, point: Point, onward: Sequence[Point]) -> str:
        """The side of a mark on which its name stays clear of the next few points of a route."""
        return "bottom center" if sum(y - point[1] for _, y in onward[:3]) > 0 else "top center"

    def ground(self) -> list[Series]:
        return []

    def line_spacing(self, box: Box) -> int:
        return 1 if box.span <= _MOST_LINES else 8

    def _shapes(self, box: Box) -> list[Json]:
        """The lattice's links as one path that fades as they crowd, inside the edge of the picture."""
        edge, every = self.whole, self.line_spacing(box)
        xs, ys = ([at for at in lines if at % every == 0] for lines in self.lines)
        path = [f"M{x},{edge.bottom}V{edge.top}" for x in xs] + [f"M{edge.left},{y}H{edge.right}" for y in ys]
        pen = {"color": colour("rule"), "width": 1}
        links: Json = {"type": "path", "path": "".join(path), "line": pen}
        links["opacity"] = round(min(max(18 * every / box.span, 0.35), 1), 2)
        rim = {"type": "rect", "x0": edge.left, "x1": edge.right, "y0": edge.bottom, "y1": edge.top}
        return [
            shape | {"layer": "below"} for shape in (links, rim | {"line": pen | {"color": colour("axis")}})
        ]

    def _axes(self, x: Json, y: Json) -> tuple[Axis, Axis]:
        return Axis("", "x", options=x), Axis("", "y", options=y | {"scaleanchor": "x"})

    def _picking(self) -> Json:
        return {"pick": {"key": "source"}}

    def plot(self, box: Box, series: list[Series], summary: str, small: bool = False) -> Plot:
        """A `small` plot has no room for axes."""
        shown = box.padded(_MARGIN * box.span * (0.45 if box == self.whole and not small else 1))
        x = {"range": [shown.left, shown.right], "fixedrange": True}
        y = {"range": [shown.bottom, shown.top], "fixedrange": True}
        meta = self._picking()
        layout = {"shapes": self._shapes(box), "meta": meta, "hovermode": "pick" not in meta and "closest"}
        across, upward = self._axes(x, y)
        if small or not across.title:
            across, upward = (replace(a, options=a.options | {"visible": False}) for a in (across, upward))
            layout["margin"] = dict.fromkeys("lrtb", 2)
        return Plot(across, upward, [*self.ground(), *series], summary, layout, held(self.stage.model))


class Ring(Chart):
    """With the target at the top."""

    def point(self, site: int) -> Point:
        angle = 2 * math.pi * site / self.stage.model.L
        return round(math.sin(angle), 4), round(math.cos(angle), 4)

    @property
    def whole(self) -> Box:
        return Box(-1.1, 1.1, -1.1, 1.2)

    @property
    def spacing(self) -> float:
        return 2 * math.pi / self.stage.model.L

    @property
    def cells(self) -> list[Point]:
        return list(map(self.point, np.fft.fftshift(np.arange(self.stage.model.L)).tolist()))

    def gather(self, values: Floats) -> Floats:
        return np.fft.fftshift(values)

    def apex(self, stroke: Stroke) -> Point:
        inward = 1 - 0.5 * min(math.dist(*stroke), 1.2)
        x, y = (round(inward * (a + b) / 2, 4) for a, b in zip(*stroke, strict=True))
        return x, y

    def label_side(self, point: Point, onward: Sequence[Point]) -> str:
        return "top center" if point[1] > 0 else "bottom center"

    def words(self, box: Box) -> str:
        return gettext("Each dot of the ring is a site.")

    def ground(self) -> list[Series]:
        return [self.series("sites", self.cells, markers("baseline", "circle", 3.5))]

    def _close_up(self) -> Box:
        return Box.around(self.point(n) for n in range(-_CLOSE_UP, _CLOSE_UP + 1)).padded(self.spacing)

    def _shapes(self, box: Box) -> list[Json]:
        return []

    def _picking(self) -> Json:
        return {"pick": {"key": "source", "ring": self.stage.model.L}}


class Square(Chart):
    """With the target in the middle."""

    def point(self, site: int) -> Point:
        x, y = self.stage.offset(site)
        return x, y

    @property
    def whole(self) -> Box:
        side = self.stage.model.L
        low = -(side // 2) - 0.5
        return Box(low, low + side, low, low + side)

    def gather(self, values: Floats) -> Floats:
        return np.fft.fftshift(values).ravel()

    def strokes(self, start: int, end: int) -> list[Stroke]:
        """A move the short way round. Where it leaves the grid, a stroke begins on the opposite edge."""
        here, there = self.point(start), self.point(end)
        low, high, side = self.whole.left, self.whole.right, self.stage.model.L
        move = [self.stage.centred(int(b - a)) for a, b in zip(here, there, strict=True)]
        crossings = [
            ((high if step > 0 else low) - a) / step
            for a, step in zip(here, move, strict=True)
            if not low < a + step < high
        ]
        found = []
        for begin, finish in pairwise(sorted({0.0, *crossings, 1.0})):
            middle = [a + step * (begin + finish) / 2 for a, step in zip(here, move, strict=True)]
            shift = [(value - low) // side * side for value in middle]
            first, last = (
                (round(here[0] + move[0] * t - shift[0], 2), round(here[1] + move[1] * t - shift[1], 2))
                for t in (begin, finish)
            )
            found.append((first, last))
        return found

    def words(self, box: Box) -> str:
        if (every := self.line_spacing(box)) > 1:
            return gettext("Grid lines are {spacing} sites apart.", spacing=every)
        return gettext("Each crossing of the grid is a site.")


class Folded(Chart):
    """Three or four axes added up in pairs, so that the picture keeps every site's distance to the target."""

    def point(self, site: int) -> Point:
        lengths = [abs(part) for part in self.stage.offset(site)]
        return sum(lengths[::2]), sum(lengths[1::2])

    @property
    def whole(self) -> Box:
        half, d = self.stage.model.L // 2, self.stage.model.d
        return Box(-0.5, 2 * half + 0.5, -0.5, (d - 2) * half + 0.5)

    def gather(self, values: Floats) -> Floats:
        places = np.indices(values.shape)
        lengths = np.minimum(places, self.stage.model.L - places)
        cell = lengths[::2].sum(axis=0) * len(self.lines[1]) + lengths[1::2].sum(axis=0)
        return np.asarray(np.bincount(cell.ravel(), values.ravel()), dtype=np.float64)

    def words(self, box: Box) -> str:
        return gettext(
            "The {d} axes are folded onto two: many sites share each crossing, and its two "
            "coordinates add up to their distance from the target.",
            d=self.stage.model.d,
        )

    def ground(self) -> list[Series]:
        """Unseen marks, a click on which chooses one of the sites there."""
        half, d = self.stage.model.L // 2, self.stage.model.d
        sites = [(min(x, half), min(y, half), max(x - half, 0), max(y - half, 0))[:d] for x, y in self.cells]
        style = markers("baseline", "circle", 1) | {"hoverinfo": "none"}
        return [
            self.series("sites", self.cells, style, clicks=[f"source={','.join(map(str, s))}" for s in sites])
        ]

    def _close_up(self) -> Box:
        return Box(-0.5, _CLOSE_UP - 1.5, -0.5, min(_CLOSE_UP - 1.5, self.whole.top))

    def label_side(self, point: Point, onward: Sequence[Point]) -> str:
        return "top right"

    def _worth_cropping(self, box: Box) -> bool:
        return False

    def _axes(self, x: Json, y: Json) -> tuple[Axis, Axis]:
        bare = {"showline": False, "ticks": ""}
        across = Axis(gettext_noop("distance along x and z"), "x_and_z", options=x | bare)
        if self.stage.model.d == 4:
            return across, Axis(gettext_noop("distance along y and w"), "y_and_w", options=y | bare)
        return across, Axis(gettext_noop("distance along y"), "y", options=y | bare)

    def _picking(self) -> Json:
        return {}


def chart_of(stage: Stage) -> Chart:
    return {1: Ring, 2: Square}.get(stage.model.d, Folded)(stage)
