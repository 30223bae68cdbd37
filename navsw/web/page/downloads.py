"""How a file is exported: the server hands an `ExportRequest` to an `Export`, and sends its `Download`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from navsw.results import Json
from navsw.solvers.work import Estimate
from navsw.web.page.layers import Layer
from navsw.web.page.state import State


@dataclass(frozen=True)
class Download:
    name: str
    mimetype: str
    text: str | bytes | Iterable[str]  # a long file comes in pieces


@dataclass(frozen=True)
class ExportRequest:
    """The functions answer as the page's own routes do, from the same cache."""

    state: State
    given: Mapping[str, str]  # the query, with any keys that are no setting
    included: list[str]  # the words of the query's `include`
    budget: Estimate  # the largest job that this host runs
    deadline: float  # by time.monotonic(), for the whole reply
    site_address: Callable[[], str]  # at which others can open the page
    first_paint: Callable[[str], Json]  # for a query
    finished_layer: Callable[[str], Json | None]  # at an address; None for a job too long to wait for
    result_of: Callable[[Layer], Any]  # of its task, likewise


@dataclass(frozen=True)
class Export:
    """The file at /export/<filename>."""

    filename: str
    make: Callable[[ExportRequest], Download]
    copy_label: str = ""  # of a button under Share that copies the file's text, if there is to be one
