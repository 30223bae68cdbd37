"""How distance is measured: by the columns' names and values, and by what makes the links short."""

import math
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from navsw.solvers.work import Floats, Ints
from navsw.spatial.geometry import GEOMETRIES, polar_to_plane
from navsw.spatial.reading import names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.meaning.coordinates import Coordinates, pick_axes

DISTANCES = {
    "euclidean": "Straight (Euclidean)",
    "great-circle": "On the globe (great-circle, in km)",
    "hyperbolic": "Hyperbolic, from a radius and an angle",
}
ORDERS = {"lat-lon": "On the globe, latitude first", "lon-lat": "On the globe, longitude first"}
SPELLINGS = {"yes": "great-circle", "geographic": "great-circle", "great circle": "great-circle"}
SPELLINGS |= {"haversine": "great-circle", "no": "euclidean"}
# In one cell under these names, maps put the latitude first and GeoJSON the longitude.
EITHER_ORDER = ("location x", "coordinates x", "coords x", "position x")

_DECISIVE = 3.0  # standard errors
_BEYOND_DOUBT = 8.0  # real links prefer some directions, which can favour the wrong order by a few
_SAMPLED_LINKS, _SAMPLED_NODES = 400, 1000
_TURN = 2 * math.pi + 0.01


def pick_distance(reading: Reading, guess: str, offers_orders: bool = False) -> str:
    options = DISTANCES | ORDERS if offers_orders or reading.given("distance") in ORDERS else DISTANCES
    value = reading.pick("distance", "How is distance measured?", options, guess, "", SPELLINGS.get) or guess
    return "great-circle" if value in ORDERS else value


@dataclass(frozen=True)
class Placing:
    """`axes` are x, y, z, or longitude and latitude, or if `polar` radius and angle, by their indices."""

    distance: str
    axes: tuple[int, ...]
    polar: bool = False

    @property
    def titles(self) -> tuple[str, ...]:
        if self.distance == "great-circle":
            return "longitude", "latitude"
        return ("radius", "angle") if self.polar else tuple("xyz")

    def in_degrees(self, values: Floats) -> bool:
        return self.polar and bool(np.nanmax(np.abs(values[:, self.axes[1]])) > _TURN)

    def positions(self, values: Floats) -> Floats:
        chosen = values[:, self.axes] * ((1, math.pi / 180) if self.in_degrees(values) else 1)
        if self.distance == "great-circle":
            return chosen[:, ::-1]
        return polar_to_plane(chosen) if self.polar and self.distance == "euclidean" else chosen

    def fits(self, values: Floats) -> bool:
        return GEOMETRIES[self.distance].first_stray(self.positions(values)) is None


class Evidence:
    """Links are short in the right geometry: few nodes lie nearer to one end than the other end does."""

    def __init__(self, values: Floats, pairs: Ints) -> None:
        placed = ~np.isnan(values.sum(axis=1))
        pairs = pairs[placed[pairs].all(axis=1) & (pairs[:, 0] != pairs[:, 1])]
        rng, nodes = np.random.default_rng(0), np.flatnonzero(placed)
        self._values = values
        self._pairs = pairs[rng.choice(len(pairs), min(len(pairs), _SAMPLED_LINKS), replace=False)]
        self._nodes = rng.permutation(nodes)[:_SAMPLED_NODES]

    def _ranks(self, placing: Placing) -> Floats:
        """For each end of each link, the share of the nodes that are nearer than the other end."""
        geometry = GEOMETRIES[placing.distance]
        points = geometry.points(placing.positions(self._values))
        lengths = geometry.between(points, self._pairs[:, 0], self._pairs[:, 1])[:, None]
        around = (geometry.between(points, ends[:, None], self._nodes) for ends in self._pairs.T)
        return np.array([(distances <= lengths * (1 + 1e-9)).mean(axis=1) for distances in around])

    def lead(self, one: Placing, other: Placing) -> float:
        """By how many standard errors the links are shorter in the one."""
        floor = 1 / max(len(self._nodes), 1)
        gains = np.log((self._ranks(other) + floor) / (self._ranks(one) + floor)).mean(axis=0)
        return (
            float(gains.mean() / (gains.std() + 0.01) * math.sqrt(len(gains) - 1)) if len(gains) > 1 else 0.0
        )

    def best(self, placings: list[Placing]) -> Placing:
        """The first, unless another is clearly better."""
        leads = [self.lead(other, placings[0]) for other in placings[1:]]
        return placings[1 + int(np.argmax(leads))] if max(leads, default=0) > _DECISIVE else placings[0]

    def are_links_random(self, placing: Placing) -> bool:
        return len(self._pairs) >= 100 and len(self._nodes) >= 50 and self._ranks(placing).mean() > 0.45


def _could_be_degrees(x: Floats, y: Floats) -> bool:
    return bool(np.abs(x).max() <= 180 and np.abs(y).max() <= 90)


def _look_like_degrees(x: Floats, y: Floats) -> bool:
    """Drawings and models start at the origin or centre on it; a region of the globe seldom does."""
    if not _could_be_degrees(x, y) or (np.all(x % 1 == 0) and np.all(y % 1 == 0)):
        return False
    apart = any(max(axis.min(), -axis.max()) > max(10, np.ptp(axis) / 2) for axis in (x, y))
    return apart or bool(np.ptp(x) > max(200, 1.5 * np.ptp(y)))


def _look_drawn(plane: Floats) -> bool:
    low, high, reach = plane.min(axis=0), plane.max(axis=0), np.ptp(plane, axis=0) / 4
    return bool((np.abs(low) <= reach).all() or (np.abs(low + high) <= reach).all() or not (plane % 1).any())


class _Chooser:
    def __init__(self, found: Coordinates, evidence: Evidence, reading: Reading) -> None:
        self._found, self._evidence, self._reading, self._table = found, evidence, reading, found.table
        self._placed = found.values[~np.isnan(found.values).any(axis=1)]
        self._flat = Placing("euclidean", tuple(range(len(found.columns))))
        self._both = f"{' and '.join(map(self._table.title, found.columns[:2]))} of {self._table.name}"
        shared = bool(found.titles) and found.titles[0].lower().startswith(EITHER_ORDER)
        self._is_order_given = bool(reading.given("x") or reading.given("y"))
        self._is_order_open = (shared or not found.titles) and not self._is_order_given

    def _globes(self) -> list[Placing]:
        """Where nothing gives the order, maps put the latitude first."""
        orders = [(1, 0), (0, 1)] if self._is_order_open else [(0, 1)]
        if (said := self._reading.given("distance")) in ORDERS:
            orders = [(1, 0) if said == "lat-lon" else (0, 1)]
        globes = [Placing("great-circle", order) for order in orders]
        return [globe for globe in globes if globe.fits(self._placed)] or globes[-1:]

    @property
    def has_two_globes(self) -> bool:
        return len(self._flat.axes) > 1 and len(self._globes()) > 1

    def doubt_order(self, globe: Placing) -> None:
        """If both orders fit on the globe, they give different networks, and the links seldom tell which."""
        others = [other for other in self._globes() if other != globe]
        if others and self._evidence.lead(globe, others[0]) < _BEYOND_DOUBT:
            latitude = self._table.title(self._found.columns[globe.axes[1]])
            doubt = f"Either of {self._both} could be the latitude, and {latitude} was taken."
            self._reading.doubt("x", doubt)

    def _discs(self) -> list[Placing]:
        """The ways that these could be radii, and angles that go round the circle."""
        orders = [(0, 1)] if self._is_order_given else permutations(self._flat.axes, 2)
        low, high = self._placed.min(axis=0), self._placed.max(axis=0)
        return [
            Placing("hyperbolic", (radius, angle), polar=True)
            for radius, angle in orders
            if low[radius] >= 0
            and high[radius] < 100
            and max(-low[angle], high[angle]) <= _TURN > high[angle] - low[angle] > math.pi
        ]

    def _polar(self, said: str | None, axes: tuple[int, ...]) -> Placing:
        disc, plane = (Placing(distance, axes, polar=True) for distance in ("hyperbolic", "euclidean"))
        if said or not disc.fits(self._placed):
            return disc if said == "hyperbolic" else plane
        if {"hyp", "hyperbolic", "kappa"}.intersection(names.words(" ".join(self._table.header[:4]))):
            return disc
        if abs(lead := self._evidence.lead(disc, plane)) <= _DECISIVE:
            doubt = f"{self._both} were taken as a radius and an angle in the hyperbolic plane."
            self._reading.doubt("distance", f"{doubt} They could be in a flat one.")
        return plane if lead < -_DECISIVE else disc

    def _by_values(self) -> Placing:
        evidence, reading, flat, both = self._evidence, self._reading, self._flat, self._both
        if (discs := self._discs()) and (lead := evidence.lead(disc := evidence.best(discs), flat)) > 0:
            if lead > _DECISIVE:
                reading.note(
                    f"The links are far shorter if {both} are a hyperbolic radius and angle, as was taken."
                )
                return disc
            reading.doubt("distance", f"{both} were taken as x and y, but could be a radius and an angle.")
        x, y = self._placed.T[:2]
        straight, swapped = _look_like_degrees(x, y), self._is_order_open and _look_like_degrees(y, x)
        if not (_could_be_degrees(x, y) or swapped) or np.abs(self._placed[:, :2]).max() <= 1:
            return flat
        has_heights = len(flat.axes) == 3
        if has_heights and not (
            (straight or swapped) and np.ptp(self._placed[:, 2]) > 3 * max(np.ptp(x), np.ptp(y))
        ):
            return flat
        globe = evidence.best(self._globes())
        lead, is_drawn = evidence.lead(globe, flat), _look_drawn(self._placed[:, :2])
        # With no names, only a value beyond 90 shows which column is the longitude.
        if straight != swapped or has_heights or (lead > _DECISIVE and not is_drawn):
            heights = ", and the third column is not used" if has_heights else ""
            taken = f"The values in {both} look like degrees, so distance is great-circle{heights}."
            if lead < -_DECISIVE or (has_heights and lead <= _DECISIVE):
                reading.doubt("distance", f"{taken} The links do not confirm it.")
            else:
                reading.note(f"{taken} If they are not degrees, change the distance to Euclidean.")
            return globe
        taken = f"Distance is Euclidean. If the values in {both} are degrees, change it to great-circle."
        # Near the equator a degree is as long either way, so it makes no difference there.
        matters = any(np.abs(each.positions(self._placed)[:, 0]).max() > 15 for each in self._globes())
        # Links say little of degrees while it is open which is the latitude.
        if matters and ((straight and swapped) or lead > (_DECISIVE if is_drawn else -_DECISIVE)):
            reading.doubt("distance", taken)
        else:
            reading.note(taken)
        return flat

    def choose(self, said: str | None, crs: str) -> Placing:
        table, titles = self._table, self._found.titles
        if len(self._flat.axes) < 2:
            return Placing(said or "euclidean", (0,))
        if said == "great-circle":
            return (
                self._evidence.best(self._globes())
                if len(self._flat.axes) == 2
                else Placing(said, self._flat.axes)
            )
        if not names.names_axes(titles) and (polar := names.polar_columns(titles)):
            return self._polar(said, tuple(polar))
        if said == "hyperbolic":
            return self._evidence.best(self._discs() or [Placing(said, (0, 1), polar=True)])
        if said:
            return self._flat
        if len(titles) == 2 and {"latitude", "longitude"} <= names.axis_columns(titles).keys():
            return Placing("great-circle", (0, 1))
        stated = crs or " ".join(
            cell[:20] for cell in (*table.header, *table.rows[0]) if "srid" in cell.lower()
        )
        if names.DEGREES_CRS.search(stated) and _could_be_degrees(*self._placed.T[:2]):
            self._reading.note(
                f"{table.name} states that its coordinates are degrees, so distance is great-circle."
            )
            return self._globes()[0]
        return self._flat if crs else self._by_values()


def _check(found: Coordinates, placing: Placing) -> None:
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


def settle_distance(
    found: Coordinates, values: Floats, pairs: Ints, said: str | None, crs: str, reading: Reading
) -> Placing:
    """For nodes with these `values`, and links between them."""
    evidence = Evidence(values, pairs)
    chooser = _Chooser(found, evidence, reading)
    placing = chooser.choose(said, crs)
    if placing.distance == "great-circle" and len(placing.axes) == 2:
        chooser.doubt_order(placing)
    pick_distance(reading, placing.distance, reading.is_doubted("distance") and chooser.has_two_globes)
    if placing.axes != tuple(range(len(found.columns))) and not (reading.given("x") or reading.given("y")):
        pick_axes(found.table, reading, [found.columns[axis] for axis in placing.axes])
    _check(found, placing)
    if placing.in_degrees(found.values):
        reading.note(f"The angles in {found.table.name} go beyond 2π, and were taken as degrees.")
    if evidence.are_links_random(placing):
        reading.note(
            "The links are no shorter than random pairs. Check that the ids and the order of the rows agree."
        )
    return placing
