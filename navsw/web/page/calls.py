"""What an extension needs for routes of its own, without knowing HTTP.

A route is `POST /api/<group>/<name>`. It takes a JSON object of up to 32 kB, and its reply is never cached.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from navsw.model import ParameterError
from navsw.results import Json
from navsw.web.host.settings import Settings
from navsw.web.host.stores import Store

Routes = Mapping[str, Callable[[Json], Any]]
"""By "<group>/<name>". Each returns JSON or a `Download`. A `ParameterError` becomes a 400."""


@dataclass(frozen=True)
class Services:
    """`store` is the extension's own. All the site's processes share it, and it is None if they cannot."""

    settings: Settings
    store: Store | None
    count: Callable[[str], None] = lambda name: None  # adds one to one of the extension's `counts`


class Refused(ParameterError):
    """A refusal with another HTTP status than 400."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status
