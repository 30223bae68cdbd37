"""Exports of plots and tables. A CSV file has CRLF line ends, and Excel and pandas read it as it is."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from navsw.model import ParameterError, choose
from navsw.notation import transliterate
from navsw.plotting.plots import Plot, Series, Verbatim
from navsw.plotting.subjects import Subject, subject_file
from navsw.web.page.downloads import Download, Export, ExportRequest
from navsw.web.page.state import CHECKS, MODEL_KEYS, MORE, STEPS, Setting, State
from navsw.web.page.titles import changed_settings
from navsw.web.page.view import PlotSpec, View

Record = dict[str, Any]

_UTF8_MARK = "\ufeff"
_EXTRAS = ("theory", "pinned")
_MIMETYPES = {"csv": "text/csv", "tex": "application/x-tex"}
_ASCII = {"α": "alpha", "β": "beta", "γ": "gamma", "τ": "tau", "ε": "epsilon", "ℓ": "l", "𝓛": "cost"}
_ASCII |= {"∝": "~", "→": "->", "∞": "infinity", "≈": "~", "′": "'", "⟨": "<", "⟩": ">", "²": "^2"}
_ASCII |= {"−": "-", "×": "x", "±": "+/-", "{": "(", "}": ")"}


class NoSuchExport(Exception):
    """No view has a file of that name."""


def download(filename: str, subject: Subject, text: str | Iterable[str], ending: str = "") -> Download:
    name, _, extension = filename.rpartition(".")
    return Download(f"navsw_{name}{subject_file(subject)}{ending}.{extension}", _MIMETYPES[extension], text)


def _cell(value: object) -> object:
    if isinstance(value, Verbatim):  # a spreadsheet would run some names as formulas
        return f"'{value}" if re.match(r"[\t\r]|\s*[=+@-]", value) else value
    if isinstance(value, str):
        return transliterate(value, _ASCII)
    if isinstance(value, int) and value >= 2**63:
        # With an exponent, or pandas would read the digits as text; and with every digit that there is.
        digits = str(value)
        return f"{digits[0]}.{digits[1:]}".rstrip("0").rstrip(".") + f"e+{len(digits) - 1}"
    return value


def csv_lines(columns: Sequence[str], rows: Iterable[Iterable[object]], is_ascii: bool) -> Iterator[str]:
    """A user's own text may not be ASCII. The file then begins with the mark that tells Excel so."""
    yield "" if is_ascii else _UTF8_MARK
    writer = csv.writer(line := io.StringIO())
    for cells in chain([columns], (map(_cell, row) for row in rows)):
        writer.writerow(cells)
        yield line.getvalue()
        line.seek(0)
        line.truncate()


def csv_text(records: Iterable[Record], first: Sequence[str] = MODEL_KEYS) -> str:
    rows = list(records)
    columns = list(dict.fromkeys([*first, *(column for row in rows for column in row)]))
    text = "".join(csv_lines(columns, (map(row.get, columns) for row in rows), is_ascii=True))
    return text if text.isascii() else _UTF8_MARK + text


def _records(plot: Plot, all_series: list[Series]) -> Iterator[Record]:
    for series in all_series:
        columns = {plot.x.column: series.x, plot.y.column: series.y, **series.columns}
        if series.stderr:
            columns["stderr"] = series.stderr
        for values in zip(*columns.values(), strict=True):
            yield (
                (vars(series.model) if series.model else {})
                | {"series": series.name, "method": series.method}
                | dict(zip(columns, values, strict=True))
            )


def _plot_csv(view: View, name: str, state: State, request: ExportRequest) -> tuple[Subject, str]:
    """Return what a plot is of, and a file of its main series and those that the query's `include` names."""
    budget, include = request.budget, request.included
    page = view.draw(state)
    if name not in page.plots:
        raise ParameterError(f"There is no {name} plot at these settings. {page.data.get('why', '')}".strip())
    plot = page.plots[name]
    layers = {layer.name: layer for layer in view.layers(state, budget)}
    offered = filter(None, (series.included_by for series in plot.series))
    known = tuple(dict.fromkeys([*_EXTRAS, *offered, *layers, *view.synonyms]))
    wanted = {""}
    for word in include:
        wanted.add(choose("include", word, known))
        while word in view.synonyms and word not in layers:
            wanted.add(word := view.synonyms[word])
    all_from_layers = not include and not any(series.included_by == "" for series in plot.series)
    for key, layer in layers.items():
        waited_for = name in layer.fills and (layer.is_quick or layer.is_worth_waiting_for(budget))
        if waited_for and not layer.exported_if_named and (all_from_layers or layer.always_exported):
            wanted.add(key)
        if all_from_layers and layer.is_quick and not layer.fills:
            wanted.add(key)
    added: list[Series] = []
    for key in filter(wanted.__contains__, layers):
        if (result := request.result_of(layers[key])) is None:
            raise ParameterError(f"include = {key} is a long job: compute it on the page first.", "include")
        overlay = layers[key].draw(result)
        plot = overlay.plots.get(name, plot)
        added += overlay.series.get(name, [])
    series = [*(series for series in plot.series if series.included_by in wanted), *added]
    records = list(_records(plot, [s for s in series if s.data]))
    if not records:
        slow = [key for key, layer in layers.items() if key not in wanted and name in layer.fills]
        if slow:
            advice = f"compute it on the page, and then add include={slow[0]}"
            raise ParameterError(f"The {name} plot is a long job at these settings: {advice}.", "include")
        raise ParameterError(
            f"The {name} plot has no data at these settings. {page.data.get('why', plot.summary)}"
        )
    return plot.subject, csv_text(records, MODEL_KEYS if view.parameters else ())


def _with_library_defaults(request: ExportRequest) -> State:
    state = request.state
    if STEPS.name not in request.given:  # as in the library, counted steps have to be asked for
        state = state.having(STEPS, "paper")
    if CHECKS.name not in request.given:  # `include` can then name any check
        state = state.having(CHECKS, True)
    return state


def plot_export(view: View, name: str) -> Export:
    """Return the export of one of the view's plots, as a CSV file."""
    filename = f"{name}.csv"

    def make(request: ExportRequest) -> Download:
        state = view.showing(name, _with_library_defaults(request).having(MORE, True))
        subject, text = _plot_csv(view, name, state, request)
        return download(filename, subject, text, changed_settings(view.plots[name], request.state).file)

    return Export(filename, make)


def table_export(
    filename: str,
    write: Callable[[State], str | Iterable[str]],
    varies_with: tuple[Setting[Any], ...],
    is_of_model: bool = True,
) -> Export:
    """Return the export of a table that depends on the state alone. Its name gives what decides its data."""

    def make(request: ExportRequest) -> Download:
        state = _with_library_defaults(request)
        subject: dict[str, Any] = {}
        if is_of_model:
            subject = {key: getattr(state.model, key) for key in MODEL_KEYS[:4]}
            if state[STEPS] == "paper":
                subject["epsilon"] = state.model.epsilon
        ending = changed_settings(PlotSpec(varies_with=varies_with), request.state).file
        return download(filename, subject, write(state), ending)

    return Export(filename, make)
