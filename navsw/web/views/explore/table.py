"""The comparison table: the five regimes and the reader's own α, under each policy."""

from functools import lru_cache

from navsw.language import gettext_noop
from navsw.model import Model
from navsw.notation import rounded
from navsw.results import Json
from navsw.solvers.curve import Curve
from navsw.solvers.work import Estimate, Progress, in_turn, stage, total
from navsw.studies.best_alphas import estimate_by_policy
from navsw.studies.comparison import Row, compare, regime_alphas, row_at, row_of
from navsw.studies.policies import q_at_d
from navsw.theory import regime, settled
from navsw.web.page.counting import as_solved, is_paper, method_of
from navsw.web.page.exports import csv_text
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.markup import Templates, formula
from navsw.web.page.state import COST, STEPS, State
from navsw.web.page.tasks import any_alpha, work
from navsw.web.page.verdicts import optima, verdicts

render = Templates(__file__)


def _distinct(rows: list[Row]) -> list[Row]:
    """Where the reader's α is a regime's own, one row serves for both."""
    yours = next(settled(row.alpha) for row in rows if row.current)
    return [row for row in rows if row.current or settled(row.alpha) != yours]


def table_rows(state: State) -> list[Row]:
    method = method_of(state)
    rows = compare(state.model, method, cost=state[COST])
    return rows if is_paper(method) else _distinct(rows)


def table_csv(state: State) -> str:
    model = state.model
    return csv_text(
        vars(model)
        | {
            "alpha": row.alpha,
            "q": cell.q,
            "q_d": q_at_d(model, policy, cell.method, state[COST]),
            "regime": row.regime.value.condition,
            "current": row.current,
            "policy": policy,
            "law": row.growth(policy),
            "method": cell.method,
            "T": cell.time,
            "cost": cell.cost,
            "warnings": " and ".join(cell.warnings),
        }
        for row in table_rows(state)
        for policy, cell in row.outcomes.items()
    )


def _place(alpha: float, policy: str) -> str:
    return f"{settled(alpha)!r}-{policy}".replace(".0-", "-")


def _cells(row: Row) -> dict[str, str]:
    slots: dict[str, str] = {}
    for policy, cell in row.outcomes.items():
        if cell.q is None or cell.time is None or cell.cost is None:
            q, time, cost = "", render("table:absent", why=cell.warnings[0]), ""
        else:
            q, time, cost = rounded(cell.q), rounded(cell.time), rounded(cell.cost)
            time += render("table:caution", warnings=cell.warnings) if cell.warnings else ""
        place = _place(row.alpha, policy)
        slots |= {f"q-{place}": q, f"cost-{place}": cost, f"law-{place}": str(formula(row.growth(policy)))}
        slots[f"time-{place}"] = time
    return slots


@lru_cache(maxsize=128)  # 30 kB each
def _blank_table(d: int, alpha: float, paper: bool, has_shortcuts: bool, cost: float | None) -> str:
    rows = {a: regime(d, a).value.condition for a in sorted({*regime_alphas(d), alpha})}
    facts = {"d": d, "yours": alpha, "paper": paper, "has_shortcuts": has_shortcuts, "cost": cost}
    return render("table:tables", rows=rows, place=_place, **facts)


def table_html(state: State, curve: Curve) -> dict[str, str]:
    """The table with the reader's own row. The others lie below the first screen, and follow as a layer."""
    model, method = state.model, curve.method
    blank = _blank_table(model.d, settled(model.alpha), is_paper(method), model.q > 0, state[COST])
    return {"compare-table": blank} | _cells(row_of(curve, state[COST]))


@work(lambda model, method, cost: total([estimate_by_policy(model), Estimate(0.005, 1e7)]))
def optima_and_rows(model: Model, progress: Progress, method: str, cost: float | None) -> Json:
    slots: dict[str, str] = {}
    for alpha, report in in_turn(regime_alphas(model.d), stage(progress, 0, 0.5)):
        report(0.0)
        slots |= _cells(row_at(model.replace(alpha=alpha), method, cost=cost))
    return {"slots": slots, "optima": optima(model, method, cost).run(stage(progress, 0.5, 1))}


def comparison_layer(state: State) -> Layer:
    """The best α and the table come in one request, which costs a crowded server less than two."""

    def draw(found: Json) -> Overlay:
        return Overlay(html=found["slots"] | {"verdicts": verdicts(state, found["optima"], state[COST])})

    plain = State(any_alpha(state.model), state.view).having(STEPS, state[STEPS]).having(COST, state[COST])
    method = method_of(state)
    task = optima_and_rows(as_solved(plain.model, method), method, state[COST])
    return Layer("optima", gettext_noop("Best α and the table"), task, draw, same_at=plain)
