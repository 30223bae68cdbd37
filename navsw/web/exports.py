"""Downloads: any plot's data and the comparison table.

Files are plain ASCII with CRLF line ends, which Excel and pandas both read without being told an encoding.
"""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from urllib.parse import parse_qs

from flask import Response, abort

from navsw.model import Model, ParameterError, choose
from navsw.notation import exact, rounded
from navsw.studies.comparison import compare
from navsw.web.dashboard import Dashboard
from navsw.web.numerals import spell
from navsw.web.plots import Plot, Series
from navsw.web.state import MODEL_KEYS, State, read_strictly
from navsw.web.views import VIEWS

Record = dict[str, Any]

_VIEW_OF_PLOT = {plot: name for name, view in VIEWS.items() for plot in view.plots}
_EXTRAS = ("theory", "pinned")
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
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
_LATEX = {
    "α": r"\alpha ",
    "γ": r"\gamma ",
    "−": "-",
    "×": r"\times ",
    "ln": r"\ln",
    "constant": r"\mathrm{constant}",
}


def _transliterate(text: str, table: dict[str, str]) -> str:
    digits = str.maketrans(_SUPERSCRIPTS, "0123456789-")
    text = re.sub(f"[{_SUPERSCRIPTS}]+", lambda run: f"^{{{run[0].translate(digits)}}}", text)
    for symbol, replacement in table.items():
        text = text.replace(symbol, replacement)
    return text


def _cell(value: object) -> object:
    if isinstance(value, str):
        return _transliterate(value, _ASCII)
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


def _latex(model: Model) -> str:
    def maths(text: str) -> str:
        return f"${_transliterate(text, _LATEX)}$"

    lines = []
    for row in compare(model):
        cells = [maths(row.regime.value.condition), maths(rounded(row.alpha, 4) + r"^\ast" * row.current)]
        for policy, cell in row.outcomes.items():
            law = [maths(row.law(policy))] * (policy != "equal-cost")
            if cell.q is None or cell.time is None or cell.cost is None:
                cells.append(rf"\multicolumn{{{len(law) + 3}}}{{c}}{{{cell.warnings[0]}}}")
                continue
            mark = r"\ddag" if cell.time < 1 else r"\dag" * bool(cell.warnings)
            cells += [
                *law,
                maths(rounded(cell.q, 4)),
                maths(rounded(cell.time, 4)) + mark,
                maths(rounded(cell.cost, 4)),
            ]
        lines.append(" & ".join(cells) + r" \\")
    setting = (
        f"d = {model.d}, q(d) = {exact(model.q)}, L = {exact(model.L)}, \\varepsilon = {exact(model.epsilon)}"
    )
    numbers = r"$q$ & $T$ & $\mathcal{L}$"
    return "\n".join(
        [
            r"\begin{table}",
            r"\centering\scriptsize\setlength{\tabcolsep}{3pt}",
            r"\caption{Navigation time $T$ and cost $\mathcal{L}$ from the continuum equation",
            rf"at {maths(setting)}. $\gamma = d+1-\alpha$. $\ast$: the chosen $\alpha$.",
            r"\dag: optimistic ($q>1$). \ddag: unphysical ($T<1$).}",
            r"\begin{tabular}{lr|lrrr|lrrr|rrr}",
            r"\hline",
            r" & & \multicolumn{4}{c|}{fixed $q$} & \multicolumn{4}{c|}{scaled $q$}",
            r" & \multicolumn{3}{c}{equal cost} \\",
            rf"regime & $\alpha$ & law & {numbers} & law & {numbers} & {numbers} \\",
            r"\hline",
            *lines,
            r"\hline",
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    )


def _plot_csv(dashboard: Dashboard, name: str, state: State, include: list[str]) -> str:
    plots = VIEWS[state.view].draw(state).plots
    if name not in plots:
        raise ParameterError(f"There is no {name} plot at these settings: routes need d ≤ 2 and q ≤ 1000.")
    layers = dashboard.layers_of(state)
    wanted = {choose("include", word, (*_EXTRAS, *layers)) for word in include}
    series = [s for s in plots[name].series if s.method in wanted or s.method not in _EXTRAS]
    if not series and not include:  # this plot's data all come from layers
        wanted = {key for key, layer in layers.items() if layer.task.estimate().seconds <= layer.patience}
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
        text = _latex(model) if extension == "tex" else _csv(list(_table_records(model)))
    else:
        include = [word for words in parse_qs(query).get("include", []) for word in words.split(",") if word]
        state = replace(state, view=_VIEW_OF_PLOT[name], race=name.startswith("race-"))
        text = _plot_csv(dashboard, name, state, include)
    stem = "_".join([f"navsw_{name}", *(f"{key}{spell(getattr(model, key))}" for key in MODEL_KEYS[:4])])
    response = Response(text, mimetype="text/csv" if extension == "csv" else "application/x-tex")
    response.headers.set("Content-Disposition", "attachment", filename=f"{stem}.{extension}")
    return response
