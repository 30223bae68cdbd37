"""The chance of a link against distance or rank, beside the laws that were fitted to it."""

import math
from dataclasses import replace

from navsw.language import gettext, gettext_noop, ngettext
from navsw.notation import rounded
from navsw.plotting.networks import distance_axis, rows_where, with_error
from navsw.plotting.plots import THEORY, Axis, Plot, Series, line, markers
from navsw.results import Json
from navsw.spatial.laws import FEWEST_LINKS

_VERDICTS = {
    "power": gettext_noop("The power fits better than an exponential."),
    "exponential": gettext_noop("An exponential fits better than the power."),
    None: gettext_noop("The data cannot tell the power from an exponential."),
}


def why_no_alpha(fit: Json) -> str:
    """For a fit whose data are too few."""
    if fit["links"] >= FEWEST_LINKS and fit["unlinked"] < FEWEST_LINKS:
        return gettext(
            "Nearly every pair is linked, so nothing shows how the chance of a link changes with distance."
        )
    if fit["links"] >= FEWEST_LINKS and fit["alpha"] is None:
        return gettext("No α fits: distance all but decides which pairs are linked.")
    return gettext("The data are too few to say how the chance of a link changes with distance.")


def _points(name: str, fit: Json, column: str, fitted: bool, style: Json) -> list[Series]:
    bins = fit["bins"]
    keep = [
        used == fitted and links > 0 and apart > 0 and chance
        for used, links, apart, chance in zip(
            bins["fitted"], bins["links"], bins["distance"], bins[column], strict=True
        )
    ]
    rows = rows_where(keep, bins, "distance", column, "low", "high", "links", "pairs", "expected")
    x, y = rows.pop("distance"), rows.pop(column)
    errors = [
        chance * math.sqrt((1 - chance) / (links + 1)) for chance, links in zip(y, rows["links"], strict=True)
    ]
    return [Series(name, fit["method"], x, y, style, None, rows, errors, legend=True)] if x else []


def _curve(name: str, fit: Json, law: str, least: float, style: Json, label: str, at: float) -> list[Series]:
    laws = fit["laws"]
    rows = rows_where([chance and least <= chance for chance in laws[law]], laws, "distance", law)
    curve = Series(name, fit["method"], rows["distance"], rows[law], style, None, label=label, label_at=at)
    return [curve] if rows[law] else []


def _power(fit: Json) -> str:
    return f"l<sup>{rounded(round(-fit['alpha'], 2)).replace('-', '−')}</sup>"


def _method(fit: Json) -> str:
    """In the reader's language. The fit's own `method` stays English, for files."""
    links, written = fit["links"], f"{fit['links']:,}"
    sampled = fit["method"].endswith("sampled pairs")
    if fit["hubs"] and sampled:
        return ngettext(
            "power law with hubs, {n} link against sampled pairs",
            "power law with hubs, {n} links against sampled pairs",
            links,
            n=written,
        )
    if fit["hubs"]:
        return ngettext(
            "power law with hubs, {n} link against all pairs",
            "power law with hubs, {n} links against all pairs",
            links,
            n=written,
        )
    if sampled:
        return ngettext(
            "power law without hubs, {n} link against sampled pairs",
            "power law without hubs, {n} links against sampled pairs",
            links,
            n=written,
        )
    return ngettext(
        "power law without hubs, {n} link against all pairs",
        "power law without hubs, {n} links against all pairs",
        links,
        n=written,
    )


def _summary(fit: Json) -> str:
    if fit["too_few"]:
        return why_no_alpha(fit)
    alpha = with_error(fit["alpha"], fit["alpha_stderr"])
    words = [gettext("The fit gives α = {alpha} (method: {method}).", alpha=alpha, method=_method(fit))]
    if fit["hubs"]:
        words.append(
            gettext(
                "Squares are the share of pairs that are linked, and dots the chance for two typical nodes."
            )
        )
    if fit["depends_on_distance"]:
        words.append(gettext(_VERDICTS[fit["better"]]))
    if fit["misfit"]:
        factor = math.ceil(10 * fit["misfit"]) / 10
        words.append(
            gettext(
                "Where links are many, the power gives their number to within a factor {factor}.",
                factor=format(factor, "g"),
            )
        )
    if fit["local_links"]:
        words.append(
            gettext(
                "The {count} links between adjacent nodes exceed the law, and are set apart.",
                count=format(fit["local_links"], ","),
            )
        )
    if any(
        used and not links for used, links in zip(fit["bins"]["fitted"], fit["bins"]["links"], strict=True)
    ):
        words.append(gettext("Distances at which no pair is linked are fitted too, but cannot be drawn."))
    return " ".join(words)


def link_fit(fit: Json, other: Json | None, geographic: bool) -> Plot:
    """With hubs, the law is for two typical nodes, and the plain share of pairs is beside it in grey."""
    shade = "offered" if fit["hubs"] else "lattice"
    symbol = "square" if fit["hubs"] else "circle"
    series = _points(gettext_noop("pairs fitted"), fit, "chance", True, markers(shade, symbol, 6))
    series += _points(gettext_noop("pairs not fitted"), fit, "chance", False, markers(shade, "circle-open"))
    if fit["hubs"]:
        series = [replace(points, stderr=()) for points in series]
        series += _points(
            gettext_noop("two typical nodes"), fit, "adjusted", True, markers("lattice", "circle")
        )
    if fit["alpha"] is not None:
        least = min((min(points.y) for points in series), default=0) / 3  # so that the points fill the plot
        series += _curve(
            "power",
            fit,
            "power",
            least,
            line("continuum"),
            gettext("power, {law}", law=_power(fit)),
            0.9 if fit["hubs"] else 0.15,
        )
        series += _curve("exponential", fit, "exponential", least, THEORY, gettext("exponential"), 0.1)
        if fit["hubs"] and other and not other["too_few"]:
            label = gettext("hubs ignored, {law}", law=_power(other))
            series += _curve("power without hubs", other, "power", least, line("offered", 1.5), label, 0.75)
    y = Axis(gettext_noop("chance that they are linked"), "chance", log=True)
    return Plot(distance_axis(geographic), y, series, _summary(fit))


def _rank_points(name: str, fit: Json, fitted: bool, style: Json) -> list[Series]:
    bins = fit["bins"]
    keep = [used == fitted and links > 0 for used, links in zip(bins["fitted"], bins["links"], strict=True)]
    rows = rows_where(keep, bins, "rank", "chance", "low", "high", "links", "pairs")
    ranks, chances = rows.pop("rank"), rows.pop("chance")
    if not ranks:
        return []
    return [Series(name, fit["method"], ranks, chances, style, None, rows, legend=True)]


def rank_fit(fit: Json) -> Plot:
    """Plot the share of pairs that are linked at each rank, with the fitted power and a slope of −1."""
    series = _rank_points(gettext_noop("pairs fitted"), fit, True, markers("lattice", "circle", 6))
    series += _rank_points(gettext_noop("pairs not fitted"), fit, False, markers("lattice", "circle-open"))
    if fit["too_few"]:
        summary = gettext("The data are too few to say how the chance of a link changes with rank.")
    else:
        summary = gettext(
            "The fit gives γ = {gamma}, from ranks {first} to {last}. A node’s nearest has rank 1.",
            gamma=with_error(fit["alpha"], fit["alpha_stderr"]),
            first=format(fit["shortest"] + 1, ","),
            last=format(fit["longest"], ","),
        )
        ranks, chances = fit["law"]["rank"], fit["law"]["power"]
        fitted = gettext("fit, γ = {gamma}", gamma=with_error(fit["alpha"], None))
        # The line of slope −1 crosses the fitted one in the middle of the range.
        middle = math.sqrt(ranks[0] * chances[0] * ranks[1] * chances[1])
        navigable = [middle / rank for rank in ranks]
        series += [
            Series(
                "power", fit["method"], ranks, chances, line("continuum"), None, label=fitted, legend=True
            ),
            Series("1/rank", "theory", ranks, navigable, THEORY, None, label="γ = 1", legend=True),
        ]
    x = Axis(gettext_noop("rank of one node from the other"), "rank", log=True)
    y = Axis(gettext_noop("chance that they are linked"), "chance", log=True)
    return Plot(x, y, series, summary)
