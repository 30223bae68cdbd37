"""Reads a URL's query into a State, and writes a State back as a query."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any, NamedTuple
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

LONGEST_QUERY = 4000  # characters
_DEFAULT_MODEL = Model()
_MODEL_READERS = {item.name: partial(read_number, allowed=item) for item in (DIMENSION, ALPHA, SIDE, EPSILON)}


class ParsedQuery(NamedTuple):
    """Holds the state that a query describes, and an error for each value that could not be used."""

    state: State
    problems: list[ParameterError]


def split(query: str) -> dict[str, str]:
    """Return the texts of a query by their keys. A key such as "α" or "l" gets its proper name."""
    if len(query) > LONGEST_QUERY:
        raise ParameterError(f"The query must have at most {LONGEST_QUERY} characters.", "query")
    pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True)
    return {key_name(key): text for key, text in pairs}


def _read_each(
    readers: Mapping[str, Callable[[str], Any]], given: dict[str, str], problems: list[ParameterError]
) -> dict[str, Any]:
    """Return the value of each given key that has a reader. A bad value is added to `problems` instead."""
    values = {}
    for key, read in readers.items():
        if key not in given:
            continue
        try:
            values[key] = read(given[key])
        except ParameterError as problem:
            problems.append(problem)
    return values


def read_model(given: dict[str, str], problems: list[ParameterError]) -> Model:
    """Return the model that these texts describe. A bad value goes to `problems`, and the default stays."""
    values = _read_each(_MODEL_READERS, given, problems)
    if "alpha" in values:
        values["alpha"] = settled(values["alpha"])
    # q is read last, because its range depends on d and L.
    if "q" in given:
        d = values.get("d", _DEFAULT_MODEL.d)
        L = values.get("L", _DEFAULT_MODEL.L)
        try:
            values["q"] = read_number(given["q"], shortcut_range(d, L))
        except ParameterError as problem:
            problems.append(ParameterError(f"At d = {d} and L = {spell(L)}, {problem}", "q"))
    return Model(**values)


@lru_cache(maxsize=1024)
def _pair(key: str, text: str) -> str:
    """Return "key=text", escaped for a URL. It is cached because every reply writes the same few pairs."""
    return urlencode({key: text}, safe=",:")


class Queries:
    """Reads and writes the queries of a page with these views. The first view is the default."""

    def __init__(self, views: Sequence[View]) -> None:
        self._views = views
        self._view = option("view", *(view.name for view in views))
        self.owners = {plot: view for view in views for plot in view.plots}  # the view of each plot
        self.figure = Setting("figure", "", self._read_figure)  # names a plot that fills the window

        self.settings: dict[str, Setting[Any]] = {self.figure.name: self.figure}
        for view in views:
            self._add_settings(view.settings)
        self._add_settings(DISPLAY_SETTINGS)

        self._readers = {name: setting.read for name, setting in self.settings.items()}
        self._readers["view"] = self._view.read

        self._default_texts = {name: spell_setting(each.default) for name, each in self.settings.items()}
        # A written query leaves out any key with one of these texts. It always has d, α, q and L.
        self._omitted_texts = self._default_texts | {
            "view": self._view.default,
            "epsilon": spell(_DEFAULT_MODEL.epsilon),
        }

    def _add_settings(self, settings: Iterable[Setting[Any]]) -> None:
        """Register settings by their names. Views may share a setting, but a name has only one meaning."""
        for setting in settings:
            registered = self.settings.setdefault(setting.name, setting)
            if registered is not setting:
                raise ValueError(f"Two different settings are called {setting.name}.")

    def _read_figure(self, text: str) -> str:
        """Return the name of the plot that `figure=` asks for, or "" if it asks for none."""
        name = text.strip().lower()
        if not name:
            return ""
        return choose("figure", name, tuple(self.owners))

    def read(self, query: str, upload: str = "") -> ParsedQuery:
        """Read a query. A bad value is listed among the problems, and its setting keeps the default."""
        given = split(query)
        problems: list[ParameterError] = []

        # A query that names a plot opens the view of that plot, whatever its `view` says.
        plot = given.get(self.figure.name, "").strip().lower()
        owner = self.owners.get(plot)
        if owner:
            given["view"] = owner.name

        # A short query, such as a lesson and a step, stands for settings that its view fills in.
        for view in self._views:
            given = view.expand(given, problems)

        model = read_model(given, problems)
        chosen = _read_each(self._readers, given, problems)
        view_name = chosen.pop("view", self._view.default)
        state = State(model, view_name, chosen, upload)
        if owner:
            state = owner.showing(plot, state)
        return ParsedQuery(state, problems)

    def read_strictly(self, query: str, upload: str = "") -> State:
        """Return the query's state, or raise a ParameterError that lists every bad value."""
        state, problems = self.read(query, upload)
        if problems:
            raise ParameterError(" ".join(map(str, problems)), problems[0].parameter)
        return state

    def texts(self, state: State) -> dict[str, str]:
        """Return every parameter and setting of a state, spelled as in a URL."""
        texts = {key: spell(getattr(state.model, key)) for key in MODEL_KEYS}
        texts["view"] = state.view
        texts.update(self._default_texts)
        for name, value in state.chosen.items():
            texts[name] = spell_setting(value)
        return texts

    def write(self, texts: dict[str, str], keys: Iterable[str] | None = None) -> str:
        """Write these keys, or all of them, as a query. Defaults are left out, except for d, α, q and L."""
        pairs = []
        for key in keys or texts:
            if texts[key] != self._omitted_texts.get(key):
                pairs.append(_pair(key, texts[key]))
        return "&".join(pairs)
