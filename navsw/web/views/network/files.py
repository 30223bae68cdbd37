"""What leaves the page besides its plots: two tables, and the Python that repeats the numbers."""

import json
from collections.abc import Iterator
from itertools import chain

import numpy as np

from navsw.model import ParameterError
from navsw.plotting.fits import why_no_alpha
from navsw.plotting.networks import SWEEPS
from navsw.plotting.plots import Verbatim
from navsw.results import Json
from navsw.spatial.example import FILES
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.routes import SpatialRoute
from navsw.spatial.tallies import MEASURES
from navsw.web.host.uploads import Expired
from navsw.web.page.exports import csv_lines, csv_text
from navsw.web.page.state import State
from navsw.web.page.view import arguments, shown
from navsw.web.views.network.limits import EXAMPLE_EFFORT, MOST_PAIRS, detour_targets, effort
from navsw.web.views.network.study import Study, study

Row = tuple[str, float | None, float | None, str]


def _measured(known: Study) -> tuple[SpatialNetwork, Json]:
    if known.stage == "expired":
        raise Expired
    if not (known.net and known.found):
        raise ParameterError("The network has not been measured yet: open it on the page first.")
    return known.net, known.found


def nodes_csv(state: State) -> Iterator[str]:
    net, found = _measured(study(state))
    columns = {
        "node": map(Verbatim, net.names),
        "label": map(Verbatim, net.labels),
        **dict(zip(net.geometry.axes, net.positions.T.tolist(), strict=False)),
        "links_out": np.diff(net.adjacency.indptr).tolist(),
        "stuck": found["stuck"],
        **json.loads(found["by_node"]),
    }
    is_ascii = all(map(str.isascii, chain(net.names, net.labels)))
    return csv_lines(list(columns), zip(*columns.values(), strict=True), is_ascii)


def _reading_rows(known: Study, net: SpatialNetwork) -> list[Row]:
    """Words go in the column of methods, so that the values stay numbers."""
    pairs = len(net.names) * (len(net.names) - 1) / (1 if net.directed else 2)
    how = f"{'one-way' if net.directed else 'two-way'} links over pairs of nodes"
    rows: list[Row] = [("density", len(net.links) / pairs, None, how)]
    answers = net.report.keywords
    rows += [
        (f"{key}_asked", float(answers[key]), None, "as chosen")
        for key in ("density", "threshold")
        if key in answers
    ]
    rows += [
        ("file", n, None, Verbatim(name)) for n, name in enumerate(known.files or [f.name for f in FILES], 1)
    ]
    return rows + [("choice", None, None, Verbatim(f"{key}={value}")) for key, value in answers.items()]


def _comparison_rows(compared: Json | None, hubs: bool) -> list[Row]:
    if not compared:
        return [("comparison", None, None, "not computed: open More on the page first")]
    shuffled = compared["shuffled"]
    rows: list[Row] = [
        (f"shuffled_{name}", shuffled[name], shuffled["stderr"][name], "places shuffled") for name in MEASURES
    ]
    for key, (words, _) in SWEEPS.items():
        sweep, how = compared[key], f"redrawn {'with' if hubs else 'without'} hubs, {words}"
        if all(speed is None for speed in sweep["speed"]):  # as for a hyperbolic map
            continue
        rows.append((f"{key}_best_alpha", sweep["best"]["speed"], None, f"{how}, by speed"))
        for n, alpha in enumerate(sweep["alphas"]):
            rows += [
                (f"{key}_{name}_at_alpha_{alpha:g}", sweep[name][n], sweep["stderr"][name][n], how)
                for name in MEASURES
            ]
    return rows


def _both_fits(found: Json) -> dict[str, Json]:
    """Return the two fits by distance, under the names of their rows."""
    both = found["fit"], found["other"]
    return {"alpha_with_hubs" if fit["hubs"] else "alpha_without_hubs": fit for fit in both}


def _structure_rows(found: Json) -> list[Row]:
    rank = found["rank"]
    return [
        ("rank_exponent", rank["alpha"], rank["alpha_stderr"], rank["method"]),
        ("clustering", found["clustering"], None, "mean over nodes, all triangles, directions ignored"),
    ]


def _warning_rows(net: SpatialNetwork, found: Json) -> list[Row]:
    """Return what the page says in place of a number. The value is 1, and the words are the method."""
    rows: list[Row] = []
    for choice in net.report.doubts:
        words = f"{choice.keyword}: {choice.doubt} Until it is answered, every number rests on the guess."
        rows.append(("open_question", 1, None, Verbatim(words)))
    if found["fit"]:
        for name, fit in ({"alpha": found["fit"]} | _both_fits(found)).items():
            if fit["too_few"]:
                rows.append((f"{name}_too_few_data", 1, None, why_no_alpha(fit)))
    if found["rank"]["too_few"]:
        rows.append(("rank_exponent_too_few_data", 1, None, "The data are too few to give this exponent."))
    return rows


def summary_csv(known: Study) -> str:
    net, found = _measured(known)
    fit = found["fit"]
    rows: list[Row] = [("nodes", len(net.names), None, "as read"), ("links", len(net.links), None, "as read")]
    rows += [(name, found[name], found["stderr"][name], found["method"]) for name in MEASURES]
    by_length = found["detours"]
    how = f"greedy against shortest lengths, all routes to {by_length['targets']} targets"
    rows.append(("distance_efficiency", by_length["efficiency"], by_length["stderr"], how))
    if fit:
        rows += [
            (n, fit[n], fit.get(f"{n}_stderr"), fit["method"]) for n in ("alpha", "decay_length", "evidence")
        ]
        rows.append(
            ("dimension", fit["dimension"], fit["dimension_stderr"], "slope of pairs within a distance")
        )
        for name, each in _both_fits(found).items():
            rows.append((name, each["alpha"], each["alpha_stderr"], each["method"]))
    rows += _reading_rows(known, net) + _comparison_rows(known.compared, known.hubs)
    rows += _structure_rows(found) + _warning_rows(net, found)
    return csv_text(
        (dict(zip(("quantity", "value", "stderr", "method"), row, strict=True)) for row in rows), ()
    )


def python(known: Study, net: SpatialNetwork, route: SpatialRoute) -> str:
    if known.own:
        options = effort(len(net.names), len(net.links), known.hubs)
        opening = [
            f"net = navsw.read_network({arguments(*known.files, **net.report.keywords)})",
            "print(net.report)",
        ]
    else:
        options = EXAMPLE_EFFORT | {"hubs": known.hubs}
        opening = ["net = navsw.us_flights()"]
    fitting = [
        f"fit = navsw.fit_links(net, hubs=True, most_pairs={MOST_PAIRS:_})",
        'print(fit, fit.without_hubs, "has hubs:", fit.has_hubs)',
    ]
    lines = [
        "import navsw",
        "",
        *opening,
        f"routes = navsw.navigate(net, {known.rule!r})  # also by_distance, by_source, by_target and stuck",
        "print(routes)",
        f"route = routes.route({arguments(net.names[route.source], net.names[route.target])})",
        "print(route)",
        f"print(routes.detours({detour_targets(len(net.names), len(net.links))}))  # efficiency by distance",
        *([] if net.hyperbolic else fitting),
        f'by_rank = navsw.fit_links(net, by="rank", most_pairs={MOST_PAIRS:_})',
        'print(by_rank, "clustering:", navsw.clustering(net))',
        f"print(navsw.compare_network(net, {arguments(known.rule, **options)}))",
        *shown("route.plot()", 'routes.plot("stuck")'),
    ]
    return "\n".join([*lines, ""])
