"""At random settings, every view's sentence, its files and its Python give one and the same number."""

import contextlib
import io
import re

import numpy as np
import pytest

import navsw
from navsw.notation import rounded, rounded_exp
from navsw.numerals import spell
from navsw.web.views import DASHBOARD
from navsw.web.views.loss.chances import written_chance
from tests.web.views.lessons import LESSONS
from tests.web.views.pages import plain, table
from tests.web.views.parts import BUDGET


def random_model(seed):
    """Small networks and huge ones take turns, since they are answered by different methods."""
    rng = np.random.default_rng(seed)
    d = 1 + seed % 4
    L = int(10 ** (rng.uniform(1.3, 1.6) if seed % 3 == 0 else rng.uniform(3, 5) if seed % 3 == 1 else 9))
    return navsw.Model(
        d, round(rng.uniform(0, 2 * d + 1), 2), float(f"{10 ** rng.uniform(-1.5, 1.5):.2g}"), L
    )


class Visit:
    """A view once the named layers are in. None of them may change what was already said."""

    def __init__(self, client, view, model, *layers, more=""):
        self.client, self.model = client, model
        settings = "&".join(f"{key}={spell(getattr(model, key))}" for key in ("d", "alpha", "q", "L"))
        self.query = f"view={view}&{settings}&steps=counted{more}"
        reply = client.view(self.query)
        offered = DASHBOARD.layers(DASHBOARD.read_strictly(self.query), BUDGET)
        self.layers = {
            name: offered[name].drawn(offered[name].task.run()) for name in layers if name in offered
        }
        self.words, self.python = {name: plain(text) for name, text in reply["html"].items()}, reply["python"]
        for layer in self.layers.values():
            self.python = layer["data"].get("python", self.python)
            for name, text in layer["html"].items():
                if name.endswith("answer") and view not in ("smallness", "network"):
                    said = (
                        self.words[name]
                        .partition("…")[0]
                        .removesuffix("give or take ")
                        .removesuffix("Finding the best α")
                        .removesuffix("Trying shortcuts of one typical length")
                    )
                    assert plain(text).startswith(said), self.query
                self.words[name] = plain(text)
        self.names, printed = {}, io.StringIO()
        with contextlib.redirect_stdout(printed):
            exec(self.python or reply["plainPython"], self.names)
        self.printed = printed.getvalue()

    def number(self, before):
        return float(re.search(rf"{before} ?([-\d.e+]+\d|\d)", self.printed)[1])

    def rows(self, plot, include=""):
        return table(self.client, f"{plot}.csv?{self.query}&include={include}")


def same(value):
    return pytest.approx(value, rel=1e-12)


def explore(client, model, time):
    page = Visit(client, "explore", model, "optima")
    assert f" {rounded(time)} step" in page.words["answer"]
    assert page.words[f"time-{model.alpha:g}-fixed"] == rounded(time)
    assert [page.number("T ="), page.rows("tau").query("series == 'counted steps'").tau.iloc[-1]] == same(
        [time, time]
    )
    rows = page.rows("compare").dropna(subset="T")
    for row in rows.itertuples():
        assert page.words[f"time-{row.alpha:g}-{row.policy}"] == rounded(row.T)
        assert f"{row.policy} T={row.T:.4g}" in page.printed
    best = re.findall(r"Optimum\(alpha=([\d.]+), .*q=([\d.e+-]+), time=([\d.e+]+)", page.printed)
    assert best == [] or page.words["verdicts"].count("No single") == 3 - len(best)
    for alpha, q, steps in best:
        said = rf"α [≈=] {alpha} with q = {rounded(float(q))}, in (about )?{rounded(float(steps))} step"
        assert re.search(said, page.words["verdicts"])


def tradeoffs(client, model, time):
    page = Visit(client, "tradeoffs", model, "optima")
    rows = page.rows("time", "optima")
    assert rows[rows.series == "equal cost"]["T"].tolist() == same(
        page.names["curves"][2].answered().time.tolist()
    )
    for alpha, steps in re.findall(r"equal-cost Optimum\(alpha=([\d.]+), .*time=([\d.e+]+)", page.printed):
        (star,) = rows[rows.series == "best alpha at equal cost"].itertuples()
        assert (star.alpha, star.T) == pytest.approx((float(alpha), float(steps)), rel=1e-5)
        assert re.search(rf"α [≈=] {alpha},", page.words["tradeoffs-answer"])


def exponents(client, model, time):
    page = Visit(client, "exponents", model, "exact", more="&checks=1")
    beta = float(
        re.search(r"β [≈=] ([−\d.]+\d|\d)", page.words["exponents-answer"].partition("?")[2])[1].replace(
            "−", "-"
        )
    )
    assert beta == round(page.number("local exponent ="), 3 if model.d == 1 else 2)
    assert [page.number("T ="), page.rows("growth").set_index("L")["T"][model.L]] == same([time, time])
    swept = [float(line.split()[1]) for line in page.printed.splitlines()[2:]]
    assert page.rows("exponents").beta.tolist() == pytest.approx(swept, abs=1e-12)


def spread(client, model, time):
    page = Visit(client, "spread", model, "routes")
    found, words = page.names["found"], page.words["spread-answer"]
    assert found.mean == same(time)
    assert f" {rounded(time)} step" in words
    if found.std and found.std > 1e-3:
        assert f"give or take {rounded(found.std, 2 if found.stderr else 3)}." in words
    rows, lengths = page.rows("distribution"), page.names["lengths"]
    assert rows.probability.tolist() == same(lengths.shares[lengths.shares > 0].tolist())


def loss(client, model, time):
    chance = float(f"{min(3 / time, 0.5):.1g}") if model.d % 2 else 0.25
    page = Visit(client, "loss", model, "answer", "across-alpha", more=f"&loss={spell(chance)}")
    found = page.names["found"]
    assert f"chance {written_chance(found)}." in page.words["loss-answer"]
    assert f" {rounded(time)} " in page.words["loss-answer"]
    means = page.rows("chains").groupby("series").steps.first()
    assert [page.number("T ="), means["all chains: mean"]] == same([time, time])
    assert means["chains that arrive: mean"] == same(found.time)
    (mark,) = page.rows("arrival", "setting").itertuples()
    assert (mark.log10_arrival * np.log(10), mark.method) == (same(found.log_arrival), found.method)
    for alpha in re.findall(r"Optimum\(alpha=([\d.]+)", page.printed):
        assert f"most arrive at α ≈ {alpha}" in page.words["loss-verdict"]


def smallness(client, model, time):
    page = Visit(client, "smallness", model.replace(L=min(model.L, 2 ** (12 // model.d))), "answer")
    found = page.names["found"]
    shortest, greedy = rounded(found.shortest.mean), rounded(found.greedy.mean)
    words = f"about {shortest} steps apart, and a greedy message takes {greedy}."
    assert words in page.words["smallness-answer"]
    assert page.rows("shortest", "answer").query("series == 'your network'").mean_path.item() == same(
        found.shortest.mean
    )


def routes(client, model, time):
    page = Visit(client, "routes", model)
    greedy, shortest = (route.steps for route in page.names["routes"])
    assert f"takes {greedy} step" in page.words["routes-answer"]
    assert page.rows("distance").groupby("series").step.max().tolist() == [greedy, shortest]


def universal(client, model, time):
    page = Visit(client, "universal", model)
    *drawn, crowded = map(float, re.findall(r"ends (\S+) % from f", page.printed))
    ends = page.rows("ring-collapse").groupby("series").last().itertuples()
    gaps = [100 * abs(end.Ktau / navsw.universal(1, end.alpha, end.Kr) - 1) for end in ends]
    assert sorted(gaps) == pytest.approx(sorted(drawn), abs=1e-9)
    assert f"within {np.ceil(10 * max(drawn)) / 10:g}%" in page.words["universal-answer"]
    assert f"ends {crowded:.0f}% from" in page.words["universal-answer"]


def rules(client, model, time):
    page = Visit(
        client, "rules", model.replace(L=min(model.L, 300), q=min(model.q, 2)), "lookahead", "lookahead-best"
    )
    (greedy, ahead), curve = page.names["best"], page.names["curves"][1]
    assert greedy.tied or f"{rounded(greedy.alpha)}, in " in page.words["rules-answer"]
    assert ahead.tied or f"α = {ahead.alpha:.2f}" in page.words["rule-lookahead"]
    drawn = page.layers["lookahead"]["traces"]["rules"][0]
    assert [drawn["y"], drawn["error_y"]["array"]] == [pytest.approx(curve.time), pytest.approx(curve.stderr)]


def laws(client, model, time):
    page = Visit(client, "laws", model.replace(L=min(model.L, 3000 // model.d**2)), "exponentials")
    found, rows = page.names["found"], page.rows("laws")
    for series, points in (("powers", found.powers), ("exponentials", found.exponentials)):
        assert rows[rows.series == series]["T"].tolist() == same([point.time for point in points])
    assert f" {rounded(found.best_exponential.time)} step" in page.words["laws-answer"]
    assert f"against {rounded(found.best_power.time)} with" in page.words["laws-answer"]


def why(client, model, time):
    page = Visit(client, "why", model)
    printed = [float(steps) for steps in re.findall(r"takes (\S+)", page.printed)]
    assert page.rows("halvings").steps.tolist()[::-1] == pytest.approx(printed, abs=1e-6 * time)
    assert page.number("T =") == same(time)
    assert f"journey’s {rounded(time)} step" in page.words["why-answer"]
    if model.alpha < model.d + 1:
        assert f"1/K = {rounded_exp(-page.number('ln K ='))}." in page.words["why-argument"]


def about(client, model, time):
    assert Visit(client, "about", model).number("T =") == same(time)


def lessons(client, model, time):
    """A lesson has settings of its own, so the model only picks which."""
    name = ("special", "finite", "fair", "cost")[model.d - 1]
    marked = 0
    for step in range(1, len(LESSONS[name].steps) + 1):
        reply = client.view(f"lesson={name}&step={step}")
        labels = [
            one["meta"]["label"]
            for one in reply["figures"]["lesson"]["data"]
            if one["name"].startswith("spot")
        ]
        if not any(label.endswith("steps</b>") for label in labels):
            continue
        spots = table(client, f"lesson.csv?lesson={name}&step={step}&steps=counted")
        for spot in spots[spots.series.str.startswith("spot") & (spots.method == "calibrated")].itertuples():
            steps = navsw.solve(navsw.Model(spot.d, spot.alpha, spot.q, spot.L), "calibrated").time
            assert getattr(spot, "T" if "T" in spots else "tau") == pytest.approx(steps, rel=1e-9)
            marked += any(f"{rounded(steps)} steps" in label for label in labels)
    assert marked >= 3


CHECKS = (
    explore,
    routes,
    spread,
    why,
    exponents,
    universal,
    smallness,
    tradeoffs,
    rules,
    laws,
    loss,
    lessons,
    about,
)


def test_every_view_of_the_model_is_checked():
    assert {check.__name__ for check in CHECKS} == set(DASHBOARD.views) - {"network", "letter"}


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("check", CHECKS)
def test_page_export_and_snippet_agree(client, check, seed):
    model = random_model(seed)
    check(client, model, navsw.solve(model, "calibrated").time)
