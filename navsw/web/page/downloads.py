"""A file to download, and what a view is told when it makes one from more than its own state."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from navsw.results import Json
from navsw.web.page.layers import Layer
from navsw.web.page.state import State


@dataclass(frozen=True)
class Download:
    name: str
    mimetype: str
    text: str | bytes | Iterable[str]  # a long file comes in pieces


@dataclass(frozen=True)
class Asked:
    """A request for one of a view's `downloads`. The functions answer as the page's own routes do."""

    state: State
    given: Mapping[str, str]  # the query, with any keys that are no setting
    first_paint: Callable[[str], Json]  # for a query
    finished_layer: Callable[[str], Json | None]  # at an address; None for a job too long to wait for
    result_of: Callable[[Layer], Any]  # of its task, likewise
