"""A spatial network's measures as plots: by distance, its dimension, and beside its rewirings.

Results come as their `to_dict()`, which is how they reach the page from a job.
"""

from collections.abc import Sequence
from typing import Any

from navsw.language import gettext, gettext_noop
from navsw.plotting.plots import BASELINE, POLICY_LOOKS, Axis, Plot, Series, joined, line, markers, rule
from navsw.results import Json

SCORES = {
    "speed": gettext_noop("speed: mean 1/steps"),
    "success": gettext_noop("share of routes that arrive"),
    "efficiency": gettext_noop("efficiency: fewest/greedy steps"),
}
SWEEPS = {
    "same_links": (gettext_noop("same number of links"), "fixed"),
    "same_length": (gettext_noop("same total length"), "equal-cost"),
}


def with_error(value: float, error: float | None) -> str:
    """To two decimals, or to three where the error would otherwise show as none."""
    digits = 3 if error and error < 0.01 else 2
    text = f"{value:.{digits}f}".replace("-", "−")
    return f"{text} ± {max(error, 0.001):.{digits}f}" if error else text


def distance_axis(geographic: bool) -> Axis:
    if geographic:
        return Axis(gettext_noop("distance between two nodes, l (km)"), "distance", log=True)
    return Axis(gettext_noop("distance between two nodes, l"), "distance", log=True)


def rows_where(keep: Sequence[Any], table: Json, *names: str) -> Json:
    return {name: [value for value, kept in zip(table[name], keep, strict=True) if kept] for name in names}


def _errors(errors: Sequence[float | None]) -> list[float | None]:
    return list(errors) if any(errors) else []


def by_distance(found: Json, geographic: bool) -> Plot:
    table, method = found["by_distance"], found["method"]
    columns = {name: table[name] for name in ("low", "high", "pairs", "hops", "speed", "connected")}

    def series(name: str, label: str, style: Json, at: float) -> Series:
        errors = _errors(table["stderr"][name])
        return Series(name, method, table["distance"], table[name], style, None, columns, errors, label, at)

    return Plot(
        distance_axis(geographic),
        Axis(gettext_noop("share"), "share", options={"range": [0, 1.08]}),
        [
            series("success", gettext("routes that arrive"), joined("lattice", "circle"), 0.6),
            series("efficiency", gettext("efficiency"), joined("shortest", "diamond", dash="dot"), 0.8),
        ],
        gettext(
            "Efficiency is the fewest possible steps divided by the greedy steps, and 0 for a route "
            "that fails."
        ),
    )


def growth(fit: Json, geographic: bool) -> Plot:
    table, method = fit["growth"], "pairs counted by distance"
    rows = rows_where(table["pairs"], table, "distance", "pairs")
    series = [Series("pairs", method, rows["distance"], rows["pairs"], markers("lattice", "circle", 6), None)]
    summary = gettext("The nodes are too few, or too evenly apart, to give a dimension.")
    if fit["dimension"] is not None:
        label = gettext("slope {slope}", slope=format(fit["dimension"], ".2f"))
        series.append(
            Series(
                "slope",
                "least squares",
                table["ends"],
                table["line"],
                line("continuum"),
                None,
                label=label,
                label_at=0.5,
            )
        )
        summary = gettext(
            "The slope is the effective dimension, {dimension}: about 1 for nodes along a line, and 2 "
            "for nodes spread over a plane.",
            dimension=with_error(fit["dimension"], fit["dimension_stderr"]),
        )
    return Plot(
        distance_axis(geographic),
        Axis(gettext_noop("pairs of nodes within l"), "pairs", log=True),
        series,
        summary,
    )


def best_alpha(sweep: Json, score: str) -> str:
    """With the others that the draws cannot tell from it. The last α tried is only a lower bound."""
    best, near = sweep["best"][score], sweep["near_best"][score]
    if best is None:
        return ""
    tried = [alpha for alpha, value in zip(sweep["alphas"], sweep[score], strict=True) if value is not None]
    low, high = min([best, *near]), max([best, *near])
    if high == tried[-1]:
        return "" if low == tried[0] else gettext("{low} or more", low=format(low, "g"))
    return (
        f"{low:g}"
        if low == high
        else gettext("{low} to {high}", low=format(low, "g"), high=format(high, "g"))
    )


def _best_words(compared: Json, score: str) -> str:
    if not any(compared["same_links"]["speed"]) and not compared["rewired"]:
        return gettext("α has no meaning with hyperbolic distance, so only the places are shuffled.")
    if not compared["rewired"]:
        return gettext("Every link joins adjacent nodes, so there is none to redraw, and no best α.")
    bests = {key: best_alpha(compared[key], score) or gettext("unclear") for key in SWEEPS}
    words = [
        gettext(
            "The best α is {same_links} with the same number of links, and {same_length} with the "
            "same total length.",
            **bests,
        )
    ]
    if compared["hubs"]:
        kept = gettext(
            "Links between adjacent nodes stay; the rest are redrawn, so that each node keeps its "
            "share of them."
        )
    else:
        kept = gettext("Links between adjacent nodes stay; the rest are redrawn, with all nodes alike.")
    words.append(kept)
    if None in compared["same_length"]["speed"]:
        words.append(gettext("A curve has gaps where the same length would take too many links."))
    return " ".join(words)


def rewired(found: Json | None, compared: Json | None, score: str, fits: Sequence[Json] = ()) -> Plot:
    """The network's measures as `found`, beside its rewirings, with the α of one of the `fits` marked."""
    x = Axis(gettext_noop("shortness of the redrawn links, α"), "alpha", options={"range": [-0.15, 5.15]})
    if not (found and compared):
        blank = Axis(SCORES[score], score, options={"range": [0, 1]})
        return Plot(
            x, blank, [], gettext("The same nodes, with their links redrawn at each α. Not computed yet.")
        )
    series = []
    for name, measures, method, style, at in (
        (gettext_noop("this network"), found, found["method"], line("lattice"), 0.05),
        (gettext_noop("places shuffled"), compared["shuffled"], compared["method"], BASELINE, 0.9),
    ):
        series.append(
            Series(name, method, [0, 5], [measures[score]] * 2, style, None, label=gettext(name), label_at=at)
        )
    for key, (name, policy) in SWEEPS.items():
        sweep = compared[key]
        columns = {
            column: sweep[column] for column in (*SCORES, "hops", "links", "length") if column != score
        }
        style, errors = joined(*POLICY_LOOKS[policy]), _errors(sweep["stderr"][score])
        series.append(
            Series(
                name,
                compared["method"],
                sweep["alphas"],
                sweep[score],
                style,
                None,
                columns,
                errors,
                gettext(name),
                0.85,
            )
        )
    # Only the α of the law that drew these networks has a place on their axis.
    fit, layout = next((fit for fit in fits if fit["hubs"] == compared["hubs"]), None), {}
    if fit and not fit["too_few"] and 0 <= fit["alpha"] <= 5:
        text = gettext("α fitted with hubs") if fit["hubs"] else gettext("α fitted without hubs")
        words = {
            "text": f" {text}",
            "textposition": "start",
            "textangle": 0,
            "xanchor": "left",
            "yanchor": "bottom",
        }
        layout = {"shapes": [rule(fit["alpha"]) | {"label": words}]}
    y = Axis(SCORES[score], score, options={"rangemode": "tozero"})
    return Plot(x, y, series, _best_words(compared, score), layout)
