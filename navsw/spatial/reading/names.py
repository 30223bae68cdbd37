"""What people call their columns."""

import re
import unicodedata
from collections.abc import Sequence

AXES = {
    "latitude": {
        "latitude",
        "lat",
        "latitud",
        "latitudine",
        "breite",
        "breitengrad",
        "широта",
        "纬度",
        "緯度",
    },
    "longitude": {"longitude", "lon", "long", "lng", "longitud", "longitudine", "lange", "laenge"}
    | {"langengrad", "долгота", "经度", "経度"},
    "x": {"x", "easting", "xcoord", "xpos", "posx", "coordx"},
    "y": {"y", "northing", "ycoord", "ypos", "posy", "coordy"},
    "z": {"z", "zcoord", "zpos", "posz", "coordz"},
}
RADII = {"r", "radius", "rad", "radial", "rho"}
ANGLES = {"theta", "angle", "angular", "phi", "θ", "φ"}
POINTS = {"pos", "position", "positions", "coordinate", "coordinates", "coord", "coords", "xy", "xyz"}
POINTS |= {"geometry", "geom", "wkt", "point", "location"}
DEGREES_CRS = re.compile(r"4326|4269|4258|crs84|longlat|^wgs ?84$", re.IGNORECASE)
IDS = ("id", "nodeid", "node", "vertexid", "vertex", "key", "code", "name", "label", "index", "no", "nr")
LABELS = ("label", "name", "nodelabel", "nodename", "title", "city")
MEASURES = {"weight", "w", "count", "value", "length", "distance", "cost", "strength", "capacity"}
ENDS = (
    *(("source", "target"), ("from", "to"), ("origin", "destination"), ("source", "destination")),
    *(("src", "dst"), ("src", "dest"), ("src", "tgt"), ("src", "trg"), ("source", "dest")),
    *(("origin", "dest"), ("orig", "dest"), ("source", "sink"), ("fbus", "tbus"), ("fromnode", "tonode")),
    *(("von", "nach"), ("quelle", "ziel"), ("origen", "destino"), ("source", "cible")),
)
# These also name other things, such as dates or the nodes themselves.
WEAK_ENDS = (
    *(("start", "end"), ("pre", "post"), ("tail", "head"), ("init", "term"), ("u", "v"), ("i", "j")),
    *(("0", "1"), ("1", "2"), ("a", "b"), ("a", "z"), ("s", "t"), ("o", "d"), ("pickup", "dropoff")),
)
ALL_ENDS = (*ENDS, *WEAK_ENDS)


def words(name: str) -> list[str]:
    """The words of a name, without case or accents: "FromNode_1" gives from, node, 1."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", name[:60]) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare).casefold())


def axis_columns(header: Sequence[str]) -> dict[str, list[int]]:
    """For each axis that is named, the columns that name it most plainly."""
    split = [words(re.sub(r"[(\[].*", "", name[:60]) or name) for name in header]
    found = {}
    for axis, spellings in AXES.items():
        lengths = {i: len(parts) for i, parts in enumerate(split) if spellings.intersection(parts)}
        if lengths:
            shortest = min(lengths.values())
            found[axis] = [i for i, length in lengths.items() if length == shortest]
    joined = ["".join(parts) for parts in split]
    if not found and {"r", "a", "s"} <= set(joined):  # right, anterior, superior: a brain's axes
        return {axis: [joined.index(letter)] for axis, letter in zip("xyz", "ras", strict=True)}
    return found


def polar_columns(header: Sequence[str]) -> list[int]:
    """The radius and the angle, if one column names each."""
    split = [words(re.sub(r"[(\[].*", "", name[:60])) for name in header]
    angles = [i for i, parts in enumerate(split) if ANGLES.intersection(parts)]
    radii = [i for i, parts in enumerate(split) if RADII.intersection(parts) and i not in angles]
    return radii + angles if len(radii) == len(angles) == 1 else []


def names_hyperbolic_radius(header: Sequence[str]) -> bool:
    titles = [set(words(title)) for title in header[:200]]
    return any(title & {"hyp", "hyperbolic"} and title & RADII for title in titles)


def names_axes(header: Sequence[str]) -> bool:
    axes = axis_columns(header).keys()
    return {"latitude", "longitude"} <= axes or {"x", "y"} <= axes


def names_coordinates(header: Sequence[str]) -> bool:
    return names_axes(header) or bool(polar_columns(header))


def end_columns(header: Sequence[str], pairs: Sequence[tuple[str, str]] = ENDS) -> list[tuple[int, int]]:
    """Pairs of columns whose names differ only as a link's ends do: from_node and to_node."""
    split = [words(name) for name in header[:200]]
    places = {tuple(parts): i for i, parts in reversed(list(enumerate(split)))}
    found = []
    for start, end in pairs:
        for i, parts in enumerate(split):
            if (
                start in parts
                and (j := places.get(tuple(end if w == start else w for w in parts))) is not None
            ):
                found.append((i, j))
    return found


def ranked(header: Sequence[str], preferred: Sequence[str]) -> list[int]:
    """The columns with one of these names, best first, then those that end in one (stop_id)."""
    split = [words(name) for name in header]
    whole = [i for name in preferred for i, parts in enumerate(split) if "".join(parts) == name]
    ending = [i for name in preferred for i, parts in enumerate(split) if parts[-1:] == [name]]
    return list(dict.fromkeys(whole + ending))


def is_generic(header: Sequence[str]) -> bool:
    """Whether a program made the names up: 0, 1, 2 or V1, V2, V3."""
    return all(re.fullmatch(r"(v|x|var|col|column|dim|unnamed)?\d*", "".join(words(name))) for name in header)
