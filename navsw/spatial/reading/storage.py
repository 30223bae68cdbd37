"""A network and its report as bytes and back: a line of JSON, then the two arrays. Nothing is pickled."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np

from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.report import Choice, Option, Report
from navsw.spatial.spacing import require_network

SIGNATURE = b"navsw network 2\n"
_FIRST_SIGNATURE = b"navsw network 1\n"  # it has no hyperbolic distance, doubts or weak links


def choices_from_json(choices: list[dict[str, Any]]) -> tuple[Choice, ...]:
    """The inverse of `[dataclasses.asdict(choice) for choice in choices]`, after a trip through JSON."""
    return tuple(
        Choice(**{**choice, "options": tuple(Option(**option) for option in choice["options"])})
        for choice in choices
    )


def to_bytes(network: SpatialNetwork) -> bytes:
    """A network and its report, in a form that every later version of navsw opens.

    Parameters
    ----------
    network : SpatialNetwork
        From `read_network`, or one of the class's constructors.

    Returns
    -------
    bytes
        Nothing in them is pickled.

    Examples
    --------
    >>> import navsw
    >>> navsw.to_bytes(navsw.us_flights())[:13]
    b'navsw network'
    """
    require_network(network)
    head = {
        "names": network.names,
        "labels": None if network.labels == network.names else network.labels,
        "dimension": network.positions.shape[1],
        "links": len(network.links),
        "directed": network.directed,
        "geographic": network.geographic,
        "hyperbolic": network.hyperbolic,
        "report": asdict(network.report),
    }
    arrays = network.positions.astype("<f8").tobytes() + network.links.astype("<u4").tobytes()
    return SIGNATURE + json.dumps(head, separators=(",", ":")).encode() + b"\n" + arrays


def from_bytes(data: bytes) -> SpatialNetwork:
    """The network that `to_bytes` stored.

    Parameters
    ----------
    data : bytes
        From this or any earlier version of navsw.

    Returns
    -------
    SpatialNetwork
        With its report.

    Raises
    ------
    ReadError
        If the bytes are damaged.

    Examples
    --------
    >>> import navsw
    >>> len(navsw.from_bytes(navsw.to_bytes(navsw.us_flights())).names)
    305
    """
    try:
        return _load(data)
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
        raise ReadError("These bytes are not a stored network, or are damaged.", "data") from None


def _load(data: bytes) -> SpatialNetwork:
    end = data.index(b"\n", len(SIGNATURE))
    head = json.loads(data[len(SIGNATURE) : end])
    names = tuple(map(str, head["names"]))
    labels = tuple(map(str, head["labels"] or names))
    size, dimension = len(names), head["dimension"]
    positions = np.frombuffer(data, "<f8", size * dimension, end + 1).reshape(size, dimension).astype(float)
    links = np.frombuffer(data, "<u4", offset=end + 1 + positions.nbytes).reshape(head["links"], 2)
    sound = len(labels) == size > links.max() and np.isfinite(positions).all()
    geographic, hyperbolic = bool(head["geographic"]), bool(head.get("hyperbolic"))
    shaped = dimension in ((2,) if geographic or hyperbolic else (1, 2, 3))
    if not (data.startswith((SIGNATURE, _FIRST_SIGNATURE)) and sound and shaped):
        raise ValueError
    stored = head["report"]
    stored["sources"], stored["notes"] = tuple(stored["sources"]), tuple(stored["notes"])
    stored["choices"] = choices_from_json(stored["choices"])
    report = Report(**stored)
    pairs = links.astype(np.int64)
    positions.flags.writeable = pairs.flags.writeable = False
    return SpatialNetwork(
        names, labels, positions, pairs, bool(head["directed"]), geographic, report, hyperbolic
    )
