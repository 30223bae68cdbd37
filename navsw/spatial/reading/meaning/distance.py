"""How distance is measured: by the columns' names and values, and by what makes the links short."""

import math
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from navsw.solvers.work import Floats
from navsw.spatial.geometry import GEOMETRIES
from navsw.spatial.reading import names
from navsw.spatial.reading.meaning.coordinates import Coordinates, ask_axes
from navsw.spatial.reading.meaning.evidence import DECISIVE, Shortness
from navsw.spatial.reading.meaning.inquiry import Inquiry
from navsw.spatial.reading.steps.nodes import FULL_TURN, Placing

_DISTANCES = {
    "euclidean": "Straight (Euclidean)",
    "great-circle": "On the globe (great-circle, in km)",
    "hyperbolic": "Hyperbolic, from a radius and an angle",
}
_ORDERS = {"lat-lon": "On the globe, latitude first", "lon-lat": "On the globe, longitude first"}
_SPELLINGS = dict.fromkeys(("yes", "geographic", "great circle", "haversine"), "great-circle") | {
    "no": "euclidean"
}
# In one cell under these names, maps put the latitude first and GeoJSON the longitude.
_EITHER_ORDER = ("location x", "coordinates x", "coords x", "position x")

_BEYOND_DOUBT = 8.0  # standard errors. Real links prefer some directions, which can favour the wrong order
_TROPICS = 15  # degrees of latitude, within which a degree is about as long either way
_LARGEST_RADIUS = 100


def _ask_distance(inquiry: Inquiry, guess: str = "euclidean", offers_orders: bool = False) -> str:
    options = _DISTANCES
    if offers_orders or inquiry.given("distance") in _ORDERS:
        options = _DISTANCES | _ORDERS
    value = inquiry.pick("distance", "How is distance measured?", options, guess, "", _SPELLINGS.get) or guess
    if value in _ORDERS:
        return "great-circle"
    return value


def given_distance(inquiry: Inquiry) -> str | None:
    """Put the question on record before the places are known, and return the caller's answer if any."""
    distance = _ask_distance(inquiry)
    if inquiry.given("distance"):
        return distance
    return None


def _could_be_degrees(x: Floats, y: Floats) -> bool:
    return bool(np.abs(x).max() <= 180 and np.abs(y).max() <= 90)


def _look_like_degrees(x: Floats, y: Floats) -> bool:
    """Drawings and models start at the origin or centre on it. A region of the globe seldom does."""
    if not _could_be_degrees(x, y) or (np.all(x % 1 == 0) and np.all(y % 1 == 0)):
        return False
    lies_apart = any(max(axis.min(), -axis.max()) > max(10, np.ptp(axis) / 2) for axis in (x, y))
    return lies_apart or bool(np.ptp(x) > max(200, 1.5 * np.ptp(y)))


def _look_drawn(plane: Floats) -> bool:
    low, high, reach = plane.min(axis=0), plane.max(axis=0), np.ptp(plane, axis=0) / 4
    return bool((np.abs(low) <= reach).all() or (np.abs(low + high) <= reach).all() or not (plane % 1).any())


@dataclass(frozen=True)
class _Finding:
    """A placing, and what the report says of it: as a question if it `is_doubtful`, and else as a note."""

    placing: Placing
    sentence: str = ""
    is_doubtful: bool = False


class _Geometries:
    """The geometries that some coordinates could be in."""

    def __init__(self, found: Coordinates, shortness: Shortness, inquiry: Inquiry) -> None:
        self._found, self._shortness = found, shortness
        self._placed = found.values[~np.isnan(found.values).any(axis=1)]
        self._flat = Placing("euclidean", tuple(range(len(found.columns))))
        self.both = f"{' and '.join(map(found.table.title, found.columns[:2]))} of {found.table.name}"
        self.is_order_given = bool(inquiry.given("x") or inquiry.given("y"))
        is_order_named = bool(found.titles) and not found.titles[0].lower().startswith(_EITHER_ORDER)
        self._is_order_open = not (is_order_named or self.is_order_given)
        # Each order is that of the longitude and the latitude among the columns.
        if inquiry.given("distance") == "lat-lon":
            orders = [(1, 0)]
        elif inquiry.given("distance") == "lon-lat" or not self._is_order_open:
            orders = [(0, 1)]
        else:
            orders = [(1, 0), (0, 1)]  # maps put the latitude first
        globes = [Placing("great-circle", order) for order in orders if len(found.columns) > 1]
        self.globes = [globe for globe in globes if globe.fits(self._placed)] or globes[-1:]

    def _discs(self) -> list[Placing]:
        """Return the ways that these could be radii, and angles that go round the circle."""
        low, high = self._placed.min(axis=0), self._placed.max(axis=0)
        is_radius = (low >= 0) & (high < _LARGEST_RADIUS)
        is_angle = (np.maximum(-low, high) <= FULL_TURN) & (math.pi < high - low) & (high - low < FULL_TURN)
        orders = list(permutations(self._flat.axes, 2))
        if self.is_order_given:
            orders = [(0, 1)]
        return [
            Placing("hyperbolic", axes, polar=True)
            for axes in orders
            if is_radius[axes[0]] and is_angle[axes[1]]
        ]

    def _named_polar(self, said: str | None, axes: tuple[int, ...]) -> _Finding:
        disc, plane = (Placing(distance, axes, polar=True) for distance in ("hyperbolic", "euclidean"))
        if said == "hyperbolic":
            return _Finding(disc)
        if said or not disc.fits(self._placed):
            return _Finding(plane)
        if {"hyp", "hyperbolic", "kappa"}.intersection(names.words(" ".join(self._found.table.header[:4]))):
            return _Finding(disc)
        lead = self._shortness.lead(disc, plane)
        if lead > DECISIVE:
            return _Finding(disc)
        if lead < -DECISIVE:
            return _Finding(plane)
        taken = f"{self.both} were taken as a radius and an angle in the hyperbolic plane."
        return _Finding(disc, f"{taken} They could be in a flat one.", is_doubtful=True)

    def _unnamed_polar(self) -> _Finding | None:
        if not (discs := self._discs()):
            return None
        disc = self._shortness.best(discs)
        lead = self._shortness.lead(disc, self._flat)
        if lead > DECISIVE:
            return _Finding(
                disc,
                f"The links are far shorter if {self.both} are a hyperbolic radius and angle, as was taken.",
            )
        if lead > 0:
            doubt = f"{self.both} were taken as x and y, but could be a radius and an angle."
            return _Finding(self._flat, doubt, is_doubtful=True)
        return None

    def _globe_score(self, globe: Placing) -> int | None:
        """Score the globe against the plane: it wins from 1, and 0 and 1 are close. None rules it out."""
        x, y = self._placed.T[:2]
        straight, swapped = _look_like_degrees(x, y), self._is_order_open and _look_like_degrees(y, x)
        if not (_could_be_degrees(x, y) or swapped) or np.abs(self._placed[:, :2]).max() <= 1:
            return None
        lead = self._shortness.lead(globe, self._flat)
        by_links = 2 * (lead > DECISIVE) - (lead < -DECISIVE)
        if len(self._flat.axes) == 3:
            is_height = np.ptp(self._placed[:, 2]) > 3 * max(np.ptp(x), np.ptp(y))
            if is_height and (straight or swapped):
                return max(1 + by_links, 1)
            return None
        if straight != swapped:  # with no names, only a value beyond 90 shows which is the longitude
            return 2 + by_links
        score = by_links - 2 * _look_drawn(self._placed[:, :2])
        if straight:
            return max(score, 0)  # links say little against degrees while it is open which is the latitude
        return score

    def _by_values(self) -> _Finding:
        globe = self._shortness.best(self.globes)
        score = self._globe_score(globe)
        if score is None:
            return _Finding(self._flat)
        if score <= 0:
            matters = any(np.abs(each.positions(self._placed)[:, 0]).max() > _TROPICS for each in self.globes)
            taken = (
                f"Distance is Euclidean. If the values in {self.both} are degrees, change it to great-circle."
            )
            return _Finding(self._flat, taken, is_doubtful=score == 0 and matters)
        taken = f"The values in {self.both} look like degrees, so distance is great-circle"
        if len(self._flat.axes) == 3:
            taken += ", and the third column is not used"
        if score == 1:
            return _Finding(globe, f"{taken}. The links do not confirm it.", is_doubtful=True)
        return _Finding(globe, f"{taken}. If they are not degrees, change the distance to Euclidean.")

    def _named_axes(self, said: str | None) -> _Finding | None:
        """Go by the titles of the columns, where they name a geometry."""
        titles = self._found.titles
        if not names.names_axes(titles) and (polar := names.polar_columns(titles)):
            return self._named_polar(said, tuple(polar))
        if not said and len(titles) == 2 and {"latitude", "longitude"} <= names.axis_columns(titles).keys():
            return _Finding(Placing("great-circle", (0, 1)))
        return None

    def as_said(self, said: str) -> _Finding:
        axes = self._flat.axes
        if len(axes) == 1 or (said == "great-circle" and len(axes) == 3):
            return _Finding(Placing(said, axes))
        if said == "great-circle":
            return _Finding(self._shortness.best(self.globes))
        placings = [self._flat]
        if said == "hyperbolic":
            placings = self._discs() or [Placing(said, (0, 1), polar=True)]
        return self._named_axes(said) or _Finding(self._shortness.best(placings))

    def guess(self, crs: str) -> _Finding:
        """Go by what the file states, and else by the data."""
        table = self._found.table
        if len(self._flat.axes) == 1:
            return _Finding(self._flat)
        if named := self._named_axes(None):
            return named
        stated = crs or " ".join(
            cell[:20] for cell in (*table.header, *table.rows[0]) if "srid" in cell.lower()
        )
        if names.DEGREES_CRS.search(stated) and _could_be_degrees(*self._placed.T[:2]):
            sentence = f"{table.name} states that its coordinates are degrees, so distance is great-circle."
            return _Finding(self.globes[0], sentence)
        if crs:
            return _Finding(self._flat)
        return self._unnamed_polar() or self._by_values()


def _check_ranges(found: Coordinates, placing: Placing) -> None:
    table, geometry = found.table, GEOMETRIES[placing.distance]
    if geometry.is_curved and len(placing.axes) != 2:
        needed = "{} (x) and {} (y)".format(*Placing(placing.distance, (), polar=True).titles)
        raise table.error(f"{placing.distance} distance needs two coordinates: {needed}.")
    if geometry.is_curved and (stray := geometry.first_stray(placing.positions(found.values))):
        row, title = stray[0], geometry.axes[stray[1]]
        axis = placing.axes[placing.titles.index(title)]
        article = "an" if title == "angle" else "a"
        raise table.error(
            f"{found.values[row, axis]:g} in {table.title(found.columns[axis])} cannot be {article} {title}, "
            f"{geometry.range_of(stray[1])}. Correct it, swap the columns, or choose Euclidean distance.",
            row,
        )


def choose_placing(
    found: Coordinates, shortness: Shortness, said: str | None, crs: str, inquiry: Inquiry
) -> Placing:
    """`said` is the caller's distance, and `crs` the reference system that the file states."""
    table, geometries = found.table, _Geometries(found, shortness, inquiry)
    if said:
        finding = geometries.as_said(said)
    else:
        finding = geometries.guess(crs)
    placing = finding.placing
    if finding.is_doubtful:
        inquiry.doubt("distance", finding.sentence)
    elif finding.sentence:
        inquiry.note(finding.sentence)
    _ask_distance(inquiry, placing.distance, finding.is_doubtful and len(geometries.globes) > 1)
    # If both orders fit on the globe, they give different networks, and the links seldom tell which.
    if placing in geometries.globes:
        others = [globe for globe in geometries.globes if globe != placing]
        if others and shortness.lead(placing, others[0]) < _BEYOND_DOUBT:
            latitude = table.title(found.columns[placing.axes[1]])
            inquiry.doubt(
                "x", f"Either of {geometries.both} could be the latitude, and {latitude} was taken."
            )
    if not geometries.is_order_given:
        ask_axes(table, "", [tuple(found.columns[axis] for axis in placing.axes)], inquiry)
    _check_ranges(found, placing)
    if placing.in_degrees(found.values):
        inquiry.note(f"The angles in {table.name} go beyond 2π, and were taken as degrees.")
    if shortness.are_links_random(placing):
        inquiry.note(
            "The links are no shorter than random pairs. Check that the ids and the order of the rows agree."
        )
    return placing
