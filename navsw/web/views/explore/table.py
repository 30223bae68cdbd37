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
    """Return the rows without any that repeats the reader's α, which may be a regime's own."""
    yours = next(settled(row.alpha) for row in rows if row.current)
    return [row for row in rows if row.current or settled(row.alpha) != yours]


def table_rows(state: State) -> list[Row]:
    """Compute all the rows of the table, for a file to download."""
    method = method_of(state)
    rows = compare(state.model, method, cost=state[COST])
    if is_paper(method):
        return rows
    return _distinct(rows)


def table_csv(state: State) -> str:
    """Return the table as CSV, with one line for each α under each policy."""
    model = state.model
    records = []
    for row in table_rows(state):
        for policy, outcome in row.outcomes.items():
            record = {
                **vars(model),
                "alpha": row.alpha,
                "q": outcome.q,
                "q_d": q_at_d(model, policy, outcome.method, state[COST]),
                "regime": row.regime.value.condition,
                "current": row.current,
                "policy": policy,
                "law": row.growth(policy),
                "method": outcome.method,
                "T": outcome.time,
                "cost": outcome.cost,
                "warnings": " and ".join(outcome.warnings),
            }
            records.append(record)
    return csv_text(records)


def _place(alpha: float, policy: str) -> str:
    """Return the end of the names of the slots for one α under one policy, such as "2-fixed"."""
    return f"{settled(alpha)!r}-{policy}".replace(".0-", "-")


def _cells(row: Row) -> dict[str, str]:
    """Return the HTML of one row's cells, by the names of their slots."""
    slots: dict[str, str] = {}
    for policy, outcome in row.outcomes.items():
        if outcome.q is None or outcome.time is None or outcome.cost is None:
            # The policy has no network at this α, and its first warning says why.
            q = cost = ""
            time = render("table:absent", why=outcome.warnings[0])
        else:
            q = rounded(outcome.q)
            cost = rounded(outcome.cost)
            time = rounded(outcome.time)
            if outcome.warnings:
                time += render("table:caution", warnings=outcome.warnings)
        place = _place(row.alpha, policy)
        slots[f"q-{place}"] = q
        slots[f"cost-{place}"] = cost
        slots[f"law-{place}"] = str(formula(row.growth(policy)))
        slots[f"time-{place}"] = time
    return slots


@lru_cache(maxsize=128)  # 30 kB each
def _blank_table(d: int, alpha: float, paper: bool, has_shortcuts: bool, cost: float | None) -> str:
    """Return the table's HTML with an empty slot for every number."""
    alphas = sorted({*regime_alphas(d), alpha})
    return render(
        "table:tables",
        rows={each: regime(d, each).value.condition for each in alphas},
        place=_place,
        d=d,
        yours=alpha,
        paper=paper,
        has_shortcuts=has_shortcuts,
        cost=cost,
    )


def table_html(state: State, curve: Curve) -> dict[str, str]:
    """Return the table with only the reader's own row filled in, by the names of the slots.

    The other rows lie below the first screen, so they can follow as a layer.
    """
    model, method = state.model, curve.method
    blank = _blank_table(model.d, settled(model.alpha), is_paper(method), model.q > 0, state[COST])
    return {"compare-table": blank} | _cells(row_of(curve, state[COST]))


@work(lambda model, method, cost: total([estimate_by_policy(model), Estimate(0.005, 1e7)]))
def optima_and_rows(model: Model, progress: Progress, method: str, cost: float | None) -> Json:
    """Compute the cells of every regime's row, and then the best α under each policy."""
    slots: dict[str, str] = {}
    for alpha, report in in_turn(regime_alphas(model.d), stage(progress, 0, 0.5)):
        report(0.0)
        slots |= _cells(row_at(model.replace(alpha=alpha), method, cost=cost))
    return {"slots": slots, "optima": optima(model, method, cost).run(stage(progress, 0.5, 1))}


def comparison_layer(state: State) -> Layer:
    """Return the layer with the best α and the table. One request costs a busy server less than two."""
    cost = state[COST]
    method = method_of(state)

    def draw(result: Json) -> Overlay:
        return Overlay(html=result["slots"] | {"verdicts": verdicts(state, result["optima"], cost)})

    # The layer depends neither on α nor on the plots' settings, so the page keeps it while those change.
    model = any_alpha(state.model)
    same_at = State(model, state.view).having(STEPS, state[STEPS]).having(COST, cost)
    task = optima_and_rows(as_solved(model, method), method, cost)
    return Layer("optima", gettext_noop("Best α and the table"), task, draw, same_at=same_at)
