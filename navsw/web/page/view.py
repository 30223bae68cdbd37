"""What a view is made of. docs/development.md shows how to add one."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dash import Dash

from navsw.language import gettext_noop
from navsw.model import Model, ParameterError
from navsw.plotting.plots import Plot
from navsw.results import Json
from navsw.solvers.work import Estimate
from navsw.web.page.downloads import Export
from navsw.web.page.layers import Layer
from navsw.web.page.state import MODEL_KEYS, MORE, Setting, State

Texts = dict[str, str]

# The questions that views answer, each by the name of its entry at the top of the page.
FIRST_LOOK = gettext_noop("Explore")
LEARN = gettext_noop("Lessons")
HOW_FAST = gettext_noop("Routes")
WHICH_ALPHA = gettext_noop("Best α")
HOW_IT_SCALES = gettext_noop("The paper")
REAL_DATA = gettext_noop("Your network")
BACKGROUND = ""  # listed at the foot of the page instead


@dataclass(frozen=True)
class Page:
    """A view's first paint."""

    plots: dict[str, Plot] = field(default_factory=dict)
    html: dict[str, str] = field(default_factory=dict)  # by the name of a slot
    python: str = ""  # empty on views without numbers
    captions: list[str] = field(default_factory=list)  # one for each step of an animation
    data: Json = field(default_factory=dict)  # for the view's own script
    controls: tuple[str, ...] | None = None  # the sliders on show, if not all of the view's
    title: str = ""  # of the browser's tab and its history, if not the view's


@dataclass(frozen=True)
class PlotSpec:
    """What the page must know about a plot without drawing it."""

    # The values that some settings must have for the view to draw it, such as BEHIND_MORE.
    needs: Mapping[Setting[Any], Any] = field(default_factory=dict)
    # The settings that change its data. The title and the file name of a saved copy give them.
    varies_with: tuple[Setting[Any], ...] = ()
    # The parameters that it runs through, so that their sliders only move a mark or pick the curves.
    marks: tuple[str, ...] = ()
    # The parameters that do not change it. When the plot stands alone, it has no sliders for them.
    ignores: tuple[str, ...] = ()


BEHIND_MORE: Mapping[Setting[Any], Any] = {MORE: True}


@dataclass(frozen=True)
class View:
    """One screen of the site. What reaches beyond one screen is an `Extension`.

    `draw` and `layers` may depend on `parameters` and `settings` alone, which make the cache key.
    """

    name: str  # in a URL
    title: str
    question: str  # one of those above
    folder: Path  # whose scripts and styles are served; the page runs view.mjs when the view first shows
    layout: Callable[[], list[Any]]
    draw: Callable[[State], Page]
    layers: Callable[[State, Estimate], list[Layer]] = lambda state, budget: []
    parameters: tuple[str, ...] = MODEL_KEYS
    settings: tuple[Setting[Any], ...] = ()
    callbacks: Callable[[Dash], object] = lambda app: None  # registers any ordinary Dash callbacks
    largest_side: int = 10**12  # on the slider
    takes_upload: bool = False
    plots: Mapping[str, PlotSpec] = field(default_factory=dict)  # each gets an Export called <name>.csv
    exports: tuple[Export, ...] = ()  # any others
    # Words of `include=` or `layer=` that stand for another where no layer has their name. "" adds nothing.
    synonyms: Mapping[str, str] = field(default_factory=dict)
    # Rewrites a query before it is read, such as to fill in the settings that a short one stands for.
    expand: Callable[[Texts, list[ParameterError]], Texts] = lambda given, problems: given
    # Its opposite: the few keys that stand for a state in the address, or None to write the state out.
    abridge: Callable[[State], Texts | None] = lambda state: None

    def showing(self, plot: str, state: State) -> State:
        """Return the state with whatever the view needs in order to draw this plot."""
        for setting, value in self.plots.get(plot, PlotSpec()).needs.items():
            state = state.having(setting, value)
        return state


def opening_more(given: Texts, *settings: Setting[Any]) -> Texts:
    """For a view's `expand`, where these settings change only what is behind More.

    A link that has one of them opens More. Closing More forgets them, or it would open again.
    """
    names = {setting.name for setting in settings}
    if MORE.name not in given:
        return given | {MORE.name: "1"} if names & given.keys() else given
    if given[MORE.name] == "0":
        return {key: text for key, text in given.items() if key not in names}
    return given


def arguments(*given: object, **options: object) -> str:
    """As Python, so that a snippet makes the very call that the page made."""

    def spelled(value: object) -> str:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)

    return ", ".join([*map(spelled, given), *(f"{name}={spelled(value)}" for name, value in options.items())])


def shown(*figures: str) -> list[str]:
    """The last lines of a snippet, which draw the view's figures from these expressions."""
    return [f"{figure}.show()" for figure in figures]


def python_snippet(model: Model, *lines: str) -> str:
    return "\n".join(["import navsw", "", f"m = navsw.{model!r}", *lines, ""])
