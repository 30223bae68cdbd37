"""What reaches beyond one view: a script that runs beside other views, routes, or a say in every query."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from navsw.language import Language
from navsw.web.page.calls import Routes, Services
from navsw.web.page.state import State
from navsw.web.page.view import Texts


@dataclass(frozen=True)
class Invitation:
    """A link under the story with which the site opens."""

    words: str
    query: str
    is_primary: bool = False


@dataclass(frozen=True)
class CarriedKey:
    """A key that stays in the address from place to place, such as a room's code. No view is told of it.

    Many people open such a link at once, so it leads to the light page, which has no sliders or plots.
    """

    name: str
    opens: str  # the query to show if the address has nothing else
    as_path: str  # a regular expression for the values that may be typed as /<value>


@dataclass(frozen=True)
class Extension:
    name: str
    invitation: Invitation | None = None

    # In the browser. The page calls the script's `start` once a view of `runs_in` shows, or the address has a
    # key that it `carries`. The other scripts and styles in its folder are served too.
    script: Path | None = None
    runs_in: tuple[str, ...] = ()
    carries: tuple[CarriedKey, ...] = ()

    # On the server.
    routes: Callable[[Services], Routes] | None = None
    counts: tuple[str, ...] = ()  # what its routes count for /healthz

    # In any query. `takes_over` names a view to show in place of the state's own, or returns "".
    takes_over: Callable[[State], str] = lambda state: ""
    # For an answer that comes from files that can be edited, this returns a text that changes when they do.
    content_version: Callable[[Texts], str] | None = None
    language: Callable[[State], Language] | None = None  # in which a state is shown
