"""The page as a whole, for a server to ask: a query → a validated State → a view → a reply."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any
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
from navsw.web.page.query import Queries, split
from navsw.web.page.state import CHECKS, DISPLAY_SETTINGS, LANG, MODEL_KEYS, MORE, State
from navsw.web.page.static_html import as_html
from navsw.web.page.titles import changed_settings
from navsw.web.page.view import Texts, View, python_snippet

_ALPHA_ENDS = {d: highest_alpha(d) for d in range(int(DIMENSION.low), int(DIMENSION.high) + 1)}
_ALPHA_ENDS_AS_JSON = {str(d): end for d, end in _ALPHA_ENDS.items()}


class Dashboard:
    """The first view is the default. The `story` stands above it, and is what shows while the page loads.

    `for_host` makes the dashboard anew, if a host's settings can change its parts.
    """

    def __init__(
        self,
        views: Sequence[View],
        extensions: Sequence[Extension] = (),
        story: str = "",
        for_host: Callable[[Settings], "Dashboard"] | None = None,
    ) -> None:
        self.views = {view.name: view for view in views}
        self.extensions, self.story = extensions, story
        self.queries = Queries(views)
        self.carried_keys = [key for extension in extensions for key in extension.carries]
        self._for_host = for_host
        self._personal = [name for name, setting in self.queries.settings.items() if setting.personal]
        self._exports: dict[str, tuple[View, Export]] = {}
        for view in views:
            for export in (*(plot_export(view, plot) for plot in view.plots), *view.exports):
                self._exports[export.filename] = view, export

    def on_site(self, settings: Settings) -> "Dashboard":
        return self._for_host(settings) if self._for_host else self

    def content_version(self, query: str) -> str:
        """Empty, unless the answer comes from files that can be edited while the site runs."""
        return "".join(each.content_version(split(query)) for each in self.extensions if each.content_version)

    def language(self, state: State) -> Language:
        """Return the language in which to draw a state, and to describe its layers."""
        return next((each.language(state) for each in self.extensions if each.language), ENGLISH)

    @property
    def _first(self) -> View:
        return next(iter(self.views.values()))

    def _opening(self) -> list[Any]:
        return opening(self.story, self.extensions)

    def layout(self, uploads: bool) -> html.Div:
        return page_layout(list(self.views.values()), uploads, self._opening())

    def splash(self) -> str:
        """The story is in English, so it is left out for a reader of another language."""
        return as_html(splash(self._first, self._opening() if current_language() is ENGLISH else []))

    def light_body(self, uploads: bool) -> str:
        """The same skeleton as Dash lays out, as plain HTML. It leaves out the story."""
        skeleton = page_layout(list(self.views.values()), uploads)
        return as_html([splash(self._first, []), html.Div(skeleton)])

    def wants_light_page(self, given: Mapping[str, str]) -> bool:
        """Whether an address with these keys should open the light page. A projector needs the full one."""
        keys = {key.lower() for key in given}
        if static.FULL_PAGE_KEY in given or given.get("present") == "1":
            return False
        return any(key.name in keys for key in self.carried_keys)

    def query_for_path(self, path: str) -> str:
        """Return the query for which a short path such as /BCDFG stands, or "" if it stands for none."""
        typed = path.strip("/")
        for key in self.carried_keys:
            if re.fullmatch(key.as_path, typed, re.ASCII):
                return urlencode({key.name: typed})
        return ""

    def connect(self, app: Dash) -> None:
        for view in self.views.values():
            view.callbacks(app)

    def static_files(self) -> dict[str, Path]:
        return static.files(self.views.values(), self.extensions)

    def head(
        self, static_prefix: str, api: str, release: str, framed_by: str = "", is_light: bool = False
    ) -> str:
        views = list(self.views.values())
        return static.head(views, self.extensions, static_prefix, api, release, framed_by, is_light)

    def read(self, query: str, upload: str = "") -> tuple[State, list[ParameterError]]:
        return self.queries.read(query, upload)

    def read_strictly(self, query: str, upload: str = "") -> State:
        return self.queries.read_strictly(query, upload)

    def typical_states(self) -> list[State]:
        """The first view as it opens, and at the end of its slider for L, at a few α in every d."""
        places = [(d, alpha) for d, end in _ALPHA_ENDS.items() for alpha in range(end, d - 1, -2)]
        return [self.read_strictly(""), *self._at_largest_side(places)]

    def alpha_slider_states(self) -> list[State]:
        """Likewise at every position of the α slider, in the d that the page opens with."""
        d = Model().d
        slider = sliders(d, 10)["alpha"]
        positions = range(round(slider.high / slider.step) + 1)
        return self._at_largest_side([(d, round(n * slider.step, 9)) for n in positions])

    def _at_largest_side(self, places: Sequence[tuple[int, float]]) -> list[State]:
        first = self._first
        queries = [f"d={d}&alpha={a}&L={first.largest_side}" for d, a in places if "d" in first.parameters]
        return list(map(self.read_strictly, queries))

    def _shown(self, state: State) -> View:
        for extension in self.extensions:
            if name := extension.takes_over(state):
                return self.views[name]
        return self.views[state.view]

    def paint_key(self, state: State) -> str:
        """The part of the query that the view on show depends on."""
        view = self._shown(state)
        keys = ["view", *view.parameters, *(setting.name for setting in view.settings), LANG.name]
        return self.queries.write(self.queries.texts(state), keys)

    def paint(self, state: State) -> Json:
        """The costly part of a first paint, which is the same for all states with one `paint_key`."""
        view = self._shown(state)
        page = view.draw(state)
        return {
            "figures": {name: figure(plot) for name, plot in page.plots.items()},
            "html": page.html,
            "python": page.python,
            "captions": page.captions,
            "data": page.data,
            "title": page.title or gettext(view.title),
            "controls": view.parameters if page.controls is None else page.controls,
        }

    def frame(self, state: State, problems: list[ParameterError], budget: Estimate) -> Json:
        """The rest of a first paint."""
        texts = self.queries.texts(state)
        controls = sliders(state.model.d, self.views[state.view].largest_side)
        view, alone = self._shown(state), self._alone(state)
        layers = self.layers(state, budget).values()
        return {
            "view": view.name,
            "alone": {"plot": alone, "ignores": view.plots[alone].ignores} if alone else None,
            "query": self._address(view, state, texts),
            "language": {"code": current_language().code, "version": current_language().version},
            "settings": texts,
            "personal": self._personal,
            "changedSettings": {
                name: vars(changed_settings(plot, state)) for name, plot in view.plots.items()
            },
            "sliders": {name: controls[name].properties(getattr(state.model, name)) for name in MODEL_KEYS},
            "alphaEnds": _ALPHA_ENDS_AS_JSON,
            "plainPython": python_snippet(state.model, 'print("T =", navsw.solve(m, "calibrated").time)'),
            "problems": [{"parameter": problem.parameter, "message": str(problem)} for problem in problems],
            "layers": [layer.describe(budget) for layer in layers if layer.may_add_to(alone)],
        }

    def _address(self, view: View, state: State, texts: Texts) -> str:
        if (short := view.abridge(state)) is None:
            return self.queries.write(texts)
        display = self.queries.write(
            texts, [self.queries.figure.name, *(setting.name for setting in DISPLAY_SETTINGS)]
        )
        return "&".join(filter(None, [urlencode(short, safe=",:"), display]))

    def _alone(self, state: State) -> str:
        """The plot that fills the window, if one does."""
        plot = state[self.queries.figure]
        return plot if plot in self._shown(state).plots else ""

    def layers(self, state: State, budget: Estimate) -> dict[str, Layer]:
        def addressed(layer: Layer) -> Layer:
            at = layer.same_at or state
            for switch in (CHECKS, MORE):
                at = at.having(switch, state[switch] and switch in layer.follows)
            return replace(layer, address=f"{self.paint_key(at)}&layer={layer.name}".removeprefix("&"))

        return {layer.name: addressed(layer) for layer in self._shown(state).layers(state, budget)}

    def layer(self, state: State, name: str, budget: Estimate) -> Layer:
        """A layer that is asked for by name is given even if the page would not offer it in this state."""
        layers = self.layers(state, budget)
        if name not in layers:
            layers = self.layers(state.unfolded(), budget)
        if name not in layers:
            name = self._shown(state).synonyms.get(name) or name
        return layers[choose("layer", name, tuple(layers))]

    def find_export(self, filename: str) -> tuple[View, Export]:
        if filename not in self._exports:
            raise NoSuchExport(f"There is no such export. Try one of: {', '.join(self._exports)}.")
        return self._exports[filename]
