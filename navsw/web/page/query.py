"""A State as a URL query, and back."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any
from urllib.parse import parse_qsl, urlencode

from navsw.model import ALPHA, DIMENSION, EPSILON, SIDE, Model, ParameterError, choose, shortcut_range
from navsw.numerals import read_number, spell
from navsw.theory import settled
from navsw.web.page.state import (
    DISPLAY_SETTINGS,
    MODEL_KEYS,
    Setting,
    State,
    key_name,
    option,
    spell_setting,
)
from navsw.web.page.view import View

LONGEST_QUERY = 4000
_DEFAULT_MODEL = Model()
_MODEL_READERS = {item.name: partial(read_number, allowed=item) for item in (DIMENSION, ALPHA, SIDE, EPSILON)}


def split(query: str) -> dict[str, str]:
    """The texts of a query, by the proper names of their keys."""
    if len(query) > LONGEST_QUERY:
        raise ParameterError(f"The query must have at most {LONGEST_QUERY} characters.", "query")
    return {key_name(key): text for key, text in parse_qsl(query.removeprefix("?"), keep_blank_values=True)}


def _read_each(
    readers: Mapping[str, Callable[[str], Any]], given: dict[str, str], problems: list[ParameterError]
) -> dict[str, Any]:
    values = {}
    for key in filter(given.__contains__, readers):
        try:
            values[key] = readers[key](given[key])
        except ParameterError as problem:
            problems.append(problem)
    return values


def read_model(given: dict[str, str], problems: list[ParameterError]) -> Model:
    """The model in these settings. A bad value is added to `problems`, and keeps its default."""
    values = _read_each(_MODEL_READERS, given, problems)
    if "alpha" in values:
        values["alpha"] = settled(values["alpha"])
    d, L = values.get("d", _DEFAULT_MODEL.d), values.get("L", _DEFAULT_MODEL.L)
    if "q" in given:
        try:
            values["q"] = read_number(given["q"], shortcut_range(d, L))
        except ParameterError as problem:
            problems.append(ParameterError(f"At d = {d} and L = {spell(L)}, {problem}", "q"))
    return Model(**values)


@lru_cache(maxsize=1024)
def _pair(key: str, text: str) -> str:
    return urlencode({key: text}, safe=",:")


class Queries:
    """Reads and writes the queries of a page with these views. The first view is the default."""

    def __init__(self, views: Sequence[View]) -> None:
        self._views = views
        self._view = option("view", *(view.name for view in views))
        self.owners = {plot: view for view in views for plot in view.plots}
        self.figure = Setting("figure", "", self._read_figure)
        self.settings: dict[str, Setting[Any]] = {self.figure.name: self.figure}
        for setting in (*(setting for view in views for setting in view.settings), *DISPLAY_SETTINGS):
            if self.settings.setdefault(setting.name, setting) is not setting:
                raise ValueError(f"Two different settings are called {setting.name}.")
        self._readers = {name: setting.read for name, setting in self.settings.items()}
        self._readers["view"] = self._view.read
        self._usual = {name: spell_setting(setting.default) for name, setting in self.settings.items()}
        self._defaults = self._usual | {"view": self._view.default, "epsilon": spell(_DEFAULT_MODEL.epsilon)}

    def _read_figure(self, text: str) -> str:
        return text.strip() and choose("figure", text.strip().lower(), tuple(self.owners))

    def read(self, query: str, upload: str = "") -> tuple[State, list[ParameterError]]:
        """The query's state. A bad value is listed, and its setting keeps the default."""
        given = split(query)
        problems: list[ParameterError] = []
        alone = given.get(self.figure.name, "").strip().lower()
        owner = self.owners.get(alone)
        if owner:
            given["view"] = owner.name
        for view in self._views:
            given = view.expand(given, problems)
        model = read_model(given, problems)
        chosen = _read_each(self._readers, given, problems)
        state = State(model, chosen.pop("view", self._view.default), chosen, upload)
        return owner.showing(alone, state) if owner else state, problems

    def read_strictly(self, query: str, upload: str = "") -> State:
        """The query's state, or an error that lists every bad value."""
        state, problems = self.read(query, upload)
        if problems:
            raise ParameterError(" ".join(map(str, problems)), problems[0].parameter)
        return state

    def texts(self, state: State) -> dict[str, str]:
        """Every setting, spelled as in a URL."""
        texts = {key: spell(getattr(state.model, key)) for key in MODEL_KEYS} | {"view": state.view}
        return texts | self._usual | {name: spell_setting(value) for name, value in state.chosen.items()}

    def write(self, texts: dict[str, str], keys: Iterable[str] | None = None) -> str:
        """Of these keys: d, α, q and L, and whatever else differs from its default."""
        return "&".join(
            _pair(key, texts[key]) for key in keys or texts if texts[key] != self._defaults.get(key)
        )
