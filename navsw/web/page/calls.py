"""What a view needs for routes of its own, without knowing HTTP.

A route is `POST /api/<view>/<name>`. It takes a JSON object of up to 32 kB, and its reply is never cached.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from navsw.model import ParameterError
from navsw.results import Json
from navsw.web.host.settings import Settings
from navsw.web.host.stores import Store

Routes = Mapping[str, Callable[[Json], Any]]
"""By name. Each returns JSON or a `Download`. A `ParameterError` becomes a 400 with its message."""


@dataclass(frozen=True)
class Services:
    """`store` is the view's own, and shared by the site's processes. It is None if they can share nothing."""

    settings: Settings
    store: Store | None
    count: Callable[[str], None] = lambda name: None  # adds one to one of the view's `counts`


class Refused(ParameterError):
    """A refusal with another HTTP status than 400."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status
