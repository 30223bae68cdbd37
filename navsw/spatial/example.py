"""A real network to start from: flights within the United States in 2008. data/CREDIT.md has the sources."""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path

from navsw.spatial.network import SpatialNetwork

AIRPORTS = Path(__file__).with_name("data") / "us-airports.csv"
FLIGHTS = AIRPORTS.with_name("us-flights-2008.csv")
FILES = (AIRPORTS, FLIGHTS)

CREDIT = "US flights in 2008: US Bureau of Transportation Statistics and FAA data, by way of vega-datasets."


def _rows(path: Path) -> list[list[str]]:
    return list(csv.reader(path.read_text("utf-8").splitlines()))[1:]


@cache
def us_flights() -> SpatialNetwork:
    """A real network to start from: flights within the United States in 2008.

    Returns
    -------
    SpatialNetwork
        Airports by IATA code, with a one-way link wherever there was a flight. The data are from the US
        Bureau of Transportation Statistics and the FAA, by way of vega-datasets.

    Examples
    --------
    >>> import navsw
    >>> navsw.us_flights()
    SpatialNetwork(305 nodes, 5,366 one-way links, great-circle distance)
    """
    codes, names, *coordinates, cities = zip(*_rows(AIRPORTS), strict=True)
    index = {code: number for number, code in enumerate(codes)}
    net = SpatialNetwork.from_arrays(
        [(float(latitude), float(longitude)) for latitude, longitude in zip(*coordinates, strict=True)],
        [(index[origin], index[destination]) for origin, destination in _rows(FLIGHTS)],
        names=codes,
        labels=names,
        directed=True,
        geographic=True,
    )
    return replace(net, details=cities)  # every airport has flights, so none was dropped
