"""The comparison table as LaTeX that needs no package."""

from collections.abc import Sequence

from navsw.notation import exact, rounded, transliterate
from navsw.plotting.plots import POLICY_NAMES
from navsw.studies.comparison import Row
from navsw.studies.policies import UNPHYSICAL
from navsw.web.page.counting import is_estimate, is_paper, method_of
from navsw.web.page.state import COST, State
from navsw.web.views.explore.table import table_rows

_LATEX = {
    "α": r"\alpha ",
    "γ": r"\gamma ",
    "−": "-",
    "×": r"{\times}",
    "ln": r"\ln",
    "constant": r"\mathrm{constant}",
}


def _maths(text: str) -> str:
    """Return a formula of the page as LaTeX mathematics."""
    return f"${transliterate(text, _LATEX)}$"


def _warning_mark(warnings: Sequence[str]) -> str:
    """Return the mark that refers a time to its warning in the caption, or "" if it has none."""
    if UNPHYSICAL in warnings:
        return r"\ddag"
    if warnings:
        return r"\dag"
    return ""


def _outcome_cells(row: Row, policy: str, d: int) -> list[str]:
    """Return the cells for the law, q, T and the cost, or one wide cell that says why there are none."""
    outcome = row.outcomes[policy]
    if outcome.q is None or outcome.time is None or outcome.cost is None:
        return [rf"\multicolumn{{4}}{{l}}{{{outcome.warnings[0]}}}"]
    law = ""
    if policy != "equal-cost":
        law = _maths(row.growth(policy))
    time_digits = 3 if is_estimate(d, outcome.method) else 4
    time = _maths(rounded(outcome.time, time_digits)) + _warning_mark(outcome.warnings)
    return [law, _maths(rounded(outcome.q, 4)), time, _maths(rounded(outcome.cost, 4))]


def _line(row: Row, policy: str, d: int) -> str:
    """Return the table's line for one α under one policy."""
    alpha = rounded(row.alpha, 4)
    if row.current:
        alpha += r"{}^\ast"  # the star has a base of its own, since α may end in an exponent
    cells = [_maths(row.regime.value.condition), _maths(alpha), *_outcome_cells(row, policy, d)]
    return " & ".join(cells) + r" \\"


def _caption(state: State) -> list[str]:
    """Return the lines of the caption, which gives the method, the settings and the meaning of the marks."""
    model = state.model
    values = {"d": model.d, "q(d)": model.q, "L": model.L, r"\varepsilon": model.epsilon}
    if (budget := state[COST]) is not None:
        values[r"\mathrm{budget}"] = budget
    settings = ", ".join(_maths(f"{symbol} = {exact(value)}") for symbol, value in values.items())

    if is_paper(method_of(state)):
        source = "from the paper's equation"
        notes = r"\dag: optimistic ($q>1$). \ddag: unphysical ($T<1$)."
    else:
        source = "in counted steps"
        notes = "The laws at scaled $q$ are measured, not proved."
        if model.d > 1:
            notes = r"The times are within 2\% of exact. " + notes
    return [
        rf"\caption{{Navigation time $T$ and cost $\mathcal{{L}}$ {source}",
        rf"at {settings}. $\gamma = d+1-\alpha$. $\ast$: the chosen $\alpha$.",
        notes + "}",
    ]


def latex_table(state: State) -> str:
    """Return the comparison table as a LaTeX `table` environment."""
    rows = table_rows(state)
    # The policies stand one above another, since side by side they are wider than an article's page.
    body = []
    for policy, name in POLICY_NAMES.items():
        heading = name.replace(" q", " $q$")
        body += [r"\hline", rf"\multicolumn{{6}}{{l}}{{\emph{{{heading}}}}} \\"]
        body += [_line(row, policy, state.model.d) for row in rows]
    return "\n".join(
        [
            r"\begin{table}",
            r"\centering\footnotesize\setlength{\tabcolsep}{3pt}\renewcommand{\arraystretch}{1.3}",
            *_caption(state),
            r"\begin{tabular}{lrlrrr}",
            r"\hline",
            r"regime & $\alpha$ & law & $q$ & $T$ & $\mathcal{L}$ \\",
            *body,
            r"\hline",
            r"\end{tabular}",
            r"\end{table}",
            "",
        ]
    )
