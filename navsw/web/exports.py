"""Downloads: any plot's data and the comparison table.

Files are plain ASCII with CRLF line ends, which Excel and pandas both read without being told an encoding.
"""

import csv
import io
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qs

from flask import Response, abort

from navsw.model import Model, ParameterError, choose
from navsw.notation import transliterate
from navsw.studies.comparison import compare
from navsw.web.dashboard import Dashboard
from navsw.web.latex import latex_table
from navsw.web.numerals import spell
from navsw.web.plots import Plot, Series
from navsw.web.state import MODEL_KEYS, State, read_strictly
from navsw.web.views import VIEWS

Record = dict[str, Any]

_VIEW_OF_PLOT = {plot: name for name, view in VIEWS.items() for plot in view.plots}
_EXTRAS = ("theory", "pinned")
_ASCII = {
    "α": "alpha",
    "β": "beta",
    "γ": "gamma",
    "τ": "tau",
    "ε": "epsilon",
    "∝": "~",
    "→": "->",
    "∞": "infinity",
}
_ASCII |= {"−": "-", "×": "x", "±": "+/-", "{": "(", "}": ")"}


def _cell(value: object) -> object:
    if isinstance(value, str):
        return transliterate(value, _ASCII)
    # Past 2⁶³ pandas would read the digits as text.
    return float(value) if isinstance(value, int) and value >= 2**63 else value


def _csv(records: list[Record]) -> str:
    text = io.StringIO()
    columns = dict.fromkeys([*MODEL_KEYS, *(column for record in records for column in record)])
    writer = csv.DictWriter(text, list(columns))
    writer.writeheader()
    writer.writerows({column: _cell(value) for column, value in record.items()} for record in records)
    return text.getvalue()


def _plot_records(plot: Plot, all_series: list[Series]) -> Iterator[Record]:
    for series in all_series:
        columns = {plot.x.column: series.x, plot.y.column: series.y, **series.columns}
        if series.stderr:
            columns["stderr"] = series.stderr
        for values in zip(*columns.values(), strict=True):
            yield (
                vars(series.model)
                | {"series": series.name, "method": series.method}
                | dict(zip(columns, values, strict=True))
            )


def _table_records(model: Model) -> Iterator[Record]:
    for row in compare(model):
        for policy, cell in row.outcomes.items():
            yield vars(model) | {
                "alpha": row.alpha,
                "q": cell.q,
                "q_d": model.q,
                "regime": row.regime.value.condition,
                "current": row.current,
                "policy": policy,
                "law": row.law(policy),
                "method": "continuum",
                "T": cell.time,
                "cost": cell.cost,
                "warnings": " and ".join(cell.warnings),
            }


def _plot_csv(dashboard: Dashboard, name: str, state: State, include: list[str]) -> str:
    with dashboard.turns.for_view():
        plots = VIEWS[state.view].draw(state).plots
    if name not in plots:
        raise ParameterError(f"There is no {name} plot at these settings: routes need d ≤ 2 and q ≤ 1000.")
    layers = dashboard.layers_of(state)
    wanted = {choose("include", word, (*_EXTRAS, *layers)) for word in include}
    series = [s for s in plots[name].series if s.method in wanted or s.method not in _EXTRAS]
    if not series and not include:  # this plot's data all come from layers
        wanted = {key for key, layer in layers.items() if layer.is_quick}
    for key in filter(wanted.__contains__, layers):
        result = dashboard.layers.result(layers[key])
        if result is None:
            raise ParameterError(f"include = {key} is a long job: compute it on the page first.", "include")
        series += layers[key].draw(result).series.get(name, [])
    return _csv(list(_plot_records(plots[name], [s for s in series if s.data])))


def export(dashboard: Dashboard, filename: str, query: str) -> Response:
    name, _, extension = filename.rpartition(".")
    if filename != "compare.tex" and (extension != "csv" or name not in (*_VIEW_OF_PLOT, "compare")):
        abort(
            404, f"There is no such export. Try compare.tex, or .csv of: compare, {', '.join(_VIEW_OF_PLOT)}."
        )
    state = read_strictly(query)
    model = state.model
    if name == "compare":
        text = latex_table(model) if extension == "tex" else _csv(list(_table_records(model)))
    else:
        include = [word for words in parse_qs(query).get("include", []) for word in words.split(",") if word]
        state = replace(state, view=_VIEW_OF_PLOT[name], race=name.startswith("race-"))
        text = _plot_csv(dashboard, name, state, include)
    stem = "_".join([f"navsw_{name}", *(f"{key}{spell(getattr(model, key))}" for key in MODEL_KEYS[:4])])
    response = Response(text, mimetype="text/csv" if extension == "csv" else "application/x-tex")
    response.headers.set("Content-Disposition", "attachment", filename=f"{stem}.{extension}")
    return response
