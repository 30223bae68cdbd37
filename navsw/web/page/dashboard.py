"""The page as a whole. It reads a query into a State, finds the view on show, and makes the reply.

A reply has two parts. `paint` is the costly one, with the view's figures and words, and the server caches it.
`frame` is the cheap one, with the sliders, the address and the list of layers, and is made every time.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlencode

from dash import Dash, html

from navsw.language import ENGLISH, Language, current_language, gettext
from navsw.model import DIMENSION, Model, ParameterError, choose
from navsw.plotting.plots import figure
from navsw.results import Json
from navsw.solvers.work import Estimate
from navsw.studies.sweeps import highest_alpha
from navsw.web.host.settings import Settings
from navsw.web.page import static
from navsw.web.page.controls import sliders
from navsw.web.page.downloads import Export
from navsw.web.page.exports import NoSuchExport, plot_export
from navsw.web.page.extension import Extension
from navsw.web.page.layers import Layer
from navsw.web.page.layout import opening, page_layout, splash
from navsw.web.page.query import ParsedQuery, Queries, split
from navsw.web.page.state import CHECKS, DISPLAY_SETTINGS, LANG, MODEL_KEYS, MORE, State
from navsw.web.page.static_html import as_html
from navsw.web.page.titles import changed_settings
from navsw.web.page.view import Texts, View, python_snippet

# The α slider ends at another value in each dimension.
_ALPHA_ENDS = {d: highest_alpha(d) for d in range(int(DIMENSION.low), int(DIMENSION.high) + 1)}
_ALPHA_ENDS_AS_JSON = {str(d): end for d, end in _ALPHA_ENDS.items()}


class OwnedExport(NamedTuple):
    """Holds an export together with the view that it belongs to."""

    view: View
    export: Export


def _exports_by_filename(views: Sequence[View]) -> dict[str, OwnedExport]:
    """Return all the views' exports: a CSV file for each plot, and any others that a view lists."""
    exports = {}
    for view in views:
        of_plots = [plot_export(view, plot) for plot in view.plots]
        for export in (*of_plots, *view.exports):
            exports[export.filename] = OwnedExport(view, export)
    return exports


class Dashboard:
    """Holds the views and extensions of the page, and answers all that a server asks about them.

    The first view is the default. The `story` stands above it, and is what shows while the page loads.
    If a host's settings can change the views or extensions, `for_host` makes the dashboard anew for them.
    """

    def __init__(
        self,
        views: Sequence[View],
        extensions: Sequence[Extension] = (),
        story: str = "",
        for_host: Callable[[Settings], "Dashboard"] | None = None,
    ) -> None:
        self.views = {view.name: view for view in views}
        self.extensions = extensions
        self.story = story
        self.queries = Queries(views)
        self.carried_keys = [key for extension in extensions for key in extension.carries]
        self._for_host = for_host
        self._personal = [name for name, setting in self.queries.settings.items() if setting.personal]
        self._exports = _exports_by_filename(views)

    def on_site(self, settings: Settings) -> "Dashboard":
        """Return the dashboard as a host with these settings serves it, such as with a teacher's lessons."""
        if self._for_host is None:
            return self
        return self._for_host(settings)

    def content_version(self, query: str) -> str:
        """Return the version of any editable files that the query's answer comes from, or "" if none."""
        version = ""
        for extension in self.extensions:
            if extension.content_version:
                version += extension.content_version(split(query))
        return version

    def language(self, state: State) -> Language:
        """Return the language in which to draw a state, and to describe its layers."""
        for extension in self.extensions:
            if extension.language:
                return extension.language(state)
        return ENGLISH

    @property
    def _first(self) -> View:
        """Return the view with which the page opens."""
        return next(iter(self.views.values()))

    def _opening(self) -> list[Any]:
        """Return the components above the first view: the story, and the extensions' invitations."""
        return opening(self.story, self.extensions)

    def layout(self, uploads: bool) -> html.Div:
        """Return the page's skeleton for Dash. It has the empty slots and plots of every view."""
        return page_layout(list(self.views.values()), uploads, self._opening())

    def splash(self) -> str:
        """Return the HTML that shows while the page loads."""
        # The story is in English, so it is left out for a reader of another language.
        story = self._opening() if current_language() is ENGLISH else []
        return as_html(splash(self._first, story))

    def light_body(self, uploads: bool) -> str:
        """Return the body of the light page: the skeleton of `layout` as plain HTML, without the story."""
        skeleton = page_layout(list(self.views.values()), uploads)
        return as_html([splash(self._first, []), html.Div(skeleton)])

    def wants_light_page(self, given: Mapping[str, str]) -> bool:
        """Return whether an address with these keys opens the light page, as a link to a room does."""
        if static.FULL_PAGE_KEY in given or given.get("present") == "1":  # a projector needs the full page
            return False
        names = {name.lower() for name in given}
        return any(key.name in names for key in self.carried_keys)

    def query_for_path(self, path: str) -> str:
        """Return the query for which a short path such as /BCDFG stands, or "" if it stands for none."""
        typed = path.strip("/")
        for key in self.carried_keys:
            if re.fullmatch(key.as_path, typed, re.ASCII):
                return urlencode({key.name: typed})
        return ""

    def connect(self, app: Dash) -> None:
        """Register any ordinary Dash callbacks that the views have."""
        for view in self.views.values():
            view.callbacks(app)

    def static_files(self) -> dict[str, Path]:
        """Return the page's scripts, styles and other files, by the names under which they are served."""
        return static.files(self.views.values(), self.extensions)

    def head(
        self, static_prefix: str, api: str, release: str, framed_by: str = "", is_light: bool = False
    ) -> str:
        """Return the tags of the page's head, which load its files and tell its scripts about the site."""
        views = list(self.views.values())
        return static.head(views, self.extensions, static_prefix, api, release, framed_by, is_light)

    def read(self, query: str, upload: str = "") -> ParsedQuery:
        """Read a query. A bad value is listed among the problems, and its setting keeps the default."""
        return self.queries.read(query, upload)

    def read_strictly(self, query: str, upload: str = "") -> State:
        """Return the query's state, or raise a ParameterError that lists every bad value."""
        return self.queries.read_strictly(query, upload)

    def typical_states(self) -> list[State]:
        """Return the states with which a server warms up: the opening one, and a few α in every d."""
        states = [self.read_strictly("")]
        for d, end in _ALPHA_ENDS.items():
            states += self._at_largest_side(d, range(end, d - 1, -2))
        return states

    def alpha_slider_states(self) -> list[State]:
        """Return a state for every position of the α slider, in the d that the page opens with."""
        d = Model().d
        slider = sliders(d, 10)["alpha"]
        positions = range(round(slider.high / slider.step) + 1)
        return self._at_largest_side(d, [round(position * slider.step, 9) for position in positions])

    def _at_largest_side(self, d: int, alphas: Sequence[float]) -> list[State]:
        """Return the first view's state at each α, with its slider for L at the end."""
        view = self._first
        if "d" not in view.parameters:
            return []
        return [self.read_strictly(f"d={d}&alpha={alpha}&L={view.largest_side}") for alpha in alphas]

    def _shown(self, state: State) -> View:
        """Return the view on show. It is the state's own, unless an extension puts another in its place."""
        for extension in self.extensions:
            if name := extension.takes_over(state):
                return self.views[name]
        return self.views[state.view]

    def paint_key(self, state: State) -> str:
        """Return the part of the query that the view on show depends on, which is its key in the cache."""
        view = self._shown(state)
        keys = ["view", *view.parameters, *(setting.name for setting in view.settings), LANG.name]
        return self.queries.write(self.queries.texts(state), keys)

    def paint(self, state: State) -> Json:
        """Draw the view on show. All states with the same `paint_key` give the same result."""
        view = self._shown(state)
        page = view.draw(state)
        controls = page.controls
        if controls is None:
            controls = view.parameters
        return {
            "figures": {name: figure(plot) for name, plot in page.plots.items()},
            "html": page.html,
            "python": page.python,
            "captions": page.captions,
            "data": page.data,
            "title": page.title or gettext(view.title),
            "controls": controls,
        }

    def frame(self, state: State, problems: list[ParameterError], budget: Estimate) -> Json:
        """Return all of a reply that `paint` does not, such as the sliders and the layers to ask for."""
        view = self._shown(state)
        texts = self.queries.texts(state)
        language = current_language()

        lone_plot = self._lone_plot(state)
        alone = None
        if lone_plot:
            alone = {"plot": lone_plot, "ignores": view.plots[lone_plot].ignores}
        layers = [layer for layer in self.layers(state, budget).values() if layer.may_add_to(lone_plot)]
        changed = {name: vars(changed_settings(plot, state)) for name, plot in view.plots.items()}

        return {
            "view": view.name,
            "alone": alone,
            "query": self._address(view, state, texts),
            "language": {"code": language.code, "version": language.version},
            "settings": texts,
            "personal": self._personal,
            "changedSettings": changed,
            "sliders": self._sliders(state),
            "alphaEnds": _ALPHA_ENDS_AS_JSON,
            "plainPython": python_snippet(state.model, 'print("T =", navsw.solve(m, "calibrated").time)'),
            "problems": [{"parameter": problem.parameter, "message": str(problem)} for problem in problems],
            "layers": [layer.describe(budget) for layer in layers],
        }

    def _sliders(self, state: State) -> Json:
        """Return the range, the marks and the position of each slider."""
        by_name = sliders(state.model.d, self.views[state.view].largest_side)
        return {name: by_name[name].properties(getattr(state.model, name)) for name in MODEL_KEYS}

    def _address(self, view: View, state: State, texts: Texts) -> str:
        """Return the query for the browser's address bar, in the view's short form if it has one."""
        short_form = view.abridge(state)
        if short_form is None:
            return self.queries.write(texts)
        # A short form says only what is shown, so the keys that say how it is shown are added to it.
        display_keys = [self.queries.figure.name, *(setting.name for setting in DISPLAY_SETTINGS)]
        parts = [urlencode(short_form, safe=",:"), self.queries.write(texts, display_keys)]
        return "&".join(part for part in parts if part)

    def _lone_plot(self, state: State) -> str:
        """Return the name of the plot that fills the window, or "" if the whole view is shown."""
        plot = state[self.queries.figure]
        if plot in self._shown(state).plots:
            return plot
        return ""

    def layers(self, state: State, budget: Estimate) -> dict[str, Layer]:
        """Return the layers of the view on show by their names, each with its address filled in."""
        layers = {}
        for layer in self._shown(state).layers(state, budget):
            layers[layer.name] = replace(layer, address=self._layer_address(layer, state))
        return layers

    def _layer_address(self, layer: Layer, state: State) -> str:
        """Return the query that asks for a layer. It holds only what the layer depends on."""
        reduced = layer.same_at or state
        for switch in (CHECKS, MORE):
            reduced = reduced.having(switch, state[switch] and switch in layer.follows)
        return f"{self.paint_key(reduced)}&layer={layer.name}".removeprefix("&")

    def layer(self, state: State, name: str, budget: Estimate) -> Layer:
        """Return the layer with this name, or raise a ParameterError that lists the names there are."""
        layers = self.layers(state, budget)
        if name not in layers:
            # A layer's address leaves out Checks and More, so the layer may be behind one of them.
            layers = self.layers(state.unfolded(), budget)
        if name not in layers:
            name = self._shown(state).synonyms.get(name) or name
        return layers[choose("layer", name, tuple(layers))]

    def find_export(self, filename: str) -> OwnedExport:
        """Return the export with this file name and its view, or raise NoSuchExport."""
        if filename not in self._exports:
            raise NoSuchExport(f"There is no such export. Try one of: {', '.join(self._exports)}.")
        return self._exports[filename]
