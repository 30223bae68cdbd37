"""The comparison table as LaTeX that needs no package."""

from navsw.notation import exact, rounded, transliterate
from navsw.studies.policies import UNPHYSICAL
from navsw.web.page.counting import is_estimate, method_of
from navsw.web.page.state import State
from navsw.web.views.explore.table import table_rows

_LATEX = {
    "α": r"\alpha ",
    "γ": r"\gamma ",
    "−": "-",
    "×": r"{\times}",
    "ln": r"\ln",
    "constant": r"\mathrm{constant}",
}


def latex_table(state: State) -> str:
    model, paper = state.model, method_of(state) == "continuum"

    def maths(text: str) -> str:
        return f"${transliterate(text, _LATEX)}$"

    lines = []
    for row in table_rows(state):
        # The star has a base of its own, since α may end in an exponent.
        star = r"{}^\ast" if row.current else ""
        cells = [maths(row.regime.value.condition), maths(rounded(row.alpha, 4) + star)]
        for policy, cell in row.outcomes.items():
            growth = [] if policy == "equal-cost" else [maths(row.growth(policy))]
            if cell.q is None or cell.time is None or cell.cost is None:
                span = r"\multicolumn{4}{c|}" if growth else r"\multicolumn{3}{c}"
                cells.append(f"{span}{{{cell.warnings[0]}}}")
                continue
            mark = r"\ddag" if UNPHYSICAL in cell.warnings else r"\dag" if cell.warnings else ""
            cells += [
                *growth,
                maths(rounded(cell.q, 4)),
                maths(rounded(cell.time, 3 if is_estimate(model.d, cell.method) else 4)) + mark,
                maths(rounded(cell.cost, 4)),
            ]
        lines.append(" & ".join(cells) + r" \\")
    setting = (
        f"d = {model.d}, q(d) = {exact(model.q)}, L = {exact(model.L)}, \\varepsilon = {exact(model.epsilon)}"
    )
    if paper:
        source, marks = "from the paper's equation", r"\dag: optimistic ($q>1$). \ddag: unphysical ($T<1$)."
    else:
        source = "in counted steps"
        marks = r"The times are within 2\% of exact. " if model.d > 1 else ""
        marks += "The laws at scaled $q$ are measured, not proved."
    numbers = r"$q$ & $T$ & $\mathcal{L}$"
    return "\n".join(
        [
            r"\begin{table}",
            r"\centering\scriptsize\setlength{\tabcolsep}{2pt}\renewcommand{\arraystretch}{1.4}",
            rf"\caption{{Navigation time $T$ and cost $\mathcal{{L}}$ {source}",
            rf"at {maths(setting)}. $\gamma = d+1-\alpha$. $\ast$: the chosen $\alpha$.",
            marks + "}",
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
