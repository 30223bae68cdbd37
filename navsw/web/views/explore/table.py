"""The comparison table: the five regimes and the reader's own α, under each policy."""

from dataclasses import replace
from functools import lru_cache

from navsw.model import Model
from navsw.notation import rounded
from navsw.solvers.work import Estimate, Progress
from navsw.studies.comparison import Row, compare, regime_alphas, row_at
from navsw.studies.policies import POLICIES
from navsw.theory import Regime, regime, settled
from navsw.web.page.counting import EXACT_WITHIN, counted, is_estimate, lattice_seconds, method_of
from navsw.web.page.exports import csv_text
from navsw.web.page.layers import SHORT_WAIT, Layer, Overlay
from navsw.web.page.markup import Templates, formula
from navsw.web.page.plots import Json
from navsw.web.page.state import STEPS, State
from navsw.web.page.tasks import any_alpha, in_turn, on_lattice, work

render = Templates(__file__)


def _distinct(rows: list[Row]) -> list[Row]:
    """Where the reader's α is a regime's own, one row serves for both."""
    yours = next(settled(row.alpha) for row in rows if row.current)
    return [row for row in rows if row.current or settled(row.alpha) != yours]


def law(row: Row, policy: str) -> str:
    """How T grows with L. The paper's laws fail in counted steps wherever most steps are shortcuts."""
    cell, papers = row.outcomes[policy], row.law(policy)
    if cell.method == "continuum" or not papers or cell.q == 0:
        return papers
    if policy == "small-world":
        return row.regime.value.real_scaled_time
    return "L" if row.regime is Regime.LOCAL else papers


def final_rows(state: State) -> list[Row]:
    """The table as it stands once its layers are in."""
    model = state.model
    if method_of(state) == "continuum":
        return compare(model)

    def settle(row: Row) -> Row:
        fixed, small_world, equal_cost = (counted(model.replace(alpha=row.alpha), p) for p in POLICIES)
        return replace(row, fixed=fixed, small_world=small_world, equal_cost=equal_cost)

    return [settle(row) for row in _distinct(compare(model, method="shells"))]


def table_csv(state: State) -> str:
    model = state.model
    return csv_text(
        vars(model)
        | {
            "alpha": row.alpha,
            "q": cell.q,
            "q_d": model.q,
            "regime": row.regime.value.condition,
            "current": row.current,
            "policy": policy,
            "law": law(row, policy),
            "method": cell.method,
            "T": cell.time,
            "cost": cell.cost,
            "warnings": " and ".join(cell.warnings),
        }
        for row in final_rows(state)
        for policy, cell in row.outcomes.items()
    )


def _place(alpha: float, policy: str) -> str:
    return f"{settled(alpha)!r}-{policy}".replace(".0-", "-")


def time_slot(alpha: float, policy: str, d: int) -> str:
    """The name of a cell's time. At α = d every policy gives the same network, and so the same slot."""
    return f"time-{_place(alpha, 'fixed' if settled(alpha) == d else policy)}"


def time_cell(time: float, method: str, d: int) -> str:
    return "≈ " * is_estimate(d, method) + rounded(time)


def _cells(model: Model, method: str) -> dict[str, str]:
    """The slots of the row at the model's α."""
    row = row_at(model, method)
    slots: dict[str, str] = {}
    for policy, cell in row.outcomes.items():
        if cell.q is None or cell.time is None or cell.cost is None:
            q, time, cost = "", render("table:absent", why=cell.warnings[0]), ""
        else:
            q, time, cost = rounded(cell.q), time_cell(cell.time, method, model.d), rounded(cell.cost)
            time += render("table:caution", warnings=cell.warnings) if cell.warnings else ""
        place = _place(model.alpha, policy)
        slots |= {f"q-{place}": q, f"cost-{place}": cost, f"law-{place}": str(formula(law(row, policy)))}
        slots[time_slot(model.alpha, policy, model.d)] = time
    return slots


@lru_cache(maxsize=64)
def _blank_table(d: int, alpha: float, paper: bool, has_shortcuts: bool) -> str:
    rows = {a: regime(d, a).value.condition for a in sorted({*regime_alphas(d), alpha})}
    facts = {"d": d, "yours": alpha, "paper": paper, "has_shortcuts": has_shortcuts}
    return render("table:tables", rows=rows, place=_place, time_slot=time_slot, **facts)


def table_html(state: State) -> dict[str, str]:
    """The table with the reader's own row. The others lie below the first screen, and follow as a layer."""
    model, method = state.model, method_of(state)
    blank = _blank_table(model.d, settled(model.alpha), method == "continuum", model.q > 0)
    return {"compare-table": blank} | _cells(model, method)


@work(lambda model, method: Estimate(0.005, 1e7))
def regime_rows(model: Model, progress: Progress, method: str) -> Json:
    slots: dict[str, str] = {}
    for alpha, report in in_turn(regime_alphas(model.d), progress):
        report(0.0)
        slots |= _cells(model.replace(alpha=alpha), method)
    return slots


def rows_layer(state: State) -> Layer:
    plain = State(any_alpha(state.model), state.view).having(STEPS, state[STEPS])
    task = regime_rows(plain.model, method_of(state))
    return Layer("table", "The table", task, lambda slots: Overlay(html=slots), same_at=plain)


def _exact_cells(model: Model, which: str) -> dict[str, tuple[Model, str]]:
    """By slot. The reader's own network is left to the layer that draws its exact curve."""
    d = model.d
    alphas, policies = (regime_alphas(d), POLICIES) if which == "regimes" else ((model.alpha,), POLICIES[1:])
    cells = {time_slot(a, p, d): (model.replace(alpha=a), p) for a in alphas for p in policies}
    return {slot: cell for slot, cell in cells.items() if 0 < lattice_seconds(*cell) <= EXACT_WITHIN}


def _exact_estimate(model: Model, which: str) -> Estimate:
    return Estimate(sum(lattice_seconds(*cell) for cell in _exact_cells(model, which).values()), 5e7)


@work(_exact_estimate)
def exact_times(model: Model, progress: Progress, which: str) -> Json:
    found = {}
    for (slot, cell), report in in_turn(list(_exact_cells(model, which).items()), progress):
        report(0.0)
        found[slot] = counted(*cell).time
    return found


def exact_layers(state: State) -> list[Layer]:
    """The exact times that are quick: the regimes', which stay put while α moves, and the reader's."""
    model, d = on_lattice(state.model), state.model.d
    # The cheapest cell is one with hardly any shortcuts: if that is slow, all are.
    if (
        not is_estimate(d, method_of(state))
        or lattice_seconds(Model(d, d, 0.5, model.L), "fixed") > EXACT_WITHIN
    ):
        return []

    def draw(times: Json) -> Overlay:
        return Overlay(html={slot: time_cell(time, "lattice", d) for slot, time in times.items()})

    plain = State(any_alpha(model), state.view)
    regimes = exact_times(plain.model, "regimes")
    layers = [Layer("regimes", "Exact table", regimes, draw, SHORT_WAIT, same_at=plain)]
    if model.alpha not in regime_alphas(d):
        layers.append(Layer("your-row", "Exact row", exact_times(model, "yours"), draw, SHORT_WAIT))
    return [layer for layer in layers if layer.task.estimate().seconds > 0]
