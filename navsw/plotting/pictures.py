"""The natural pictures of each kind of result, and the words that tell one result from another."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from navsw.model import ParameterError
from navsw.notation import exact
from navsw.plotting import curves, fits, histograms, networks
from navsw.plotting.charts import chart_of
from navsw.plotting.halvings import halvings_plot
from navsw.plotting.maps import Maps
from navsw.plotting.plots import POLICY_NAMES, Axis, Plot, Series, joined
from navsw.plotting.route_map import descent, distance_axes, route_map, strokes_of
from navsw.plotting.subjects import SYMBOLS
from navsw.results import Json, Result
from navsw.solvers.continuum import ContinuumCurve
from navsw.solvers.curve import Curve
from navsw.solvers.simulation import Network, Route, Simulation
from navsw.solvers.simulation.settings import check_source
from navsw.spatial.fitting import LinkFit
from navsw.spatial.navigation import Navigation
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.nulls import NetworkComparison
from navsw.spatial.rank_fit import RankFit
from navsw.spatial.routes import SpatialRoute
from navsw.studies.comparison import Comparison
from navsw.studies.halvings import halvings
from navsw.studies.journeys import Stage, journey
from navsw.studies.loss import Delivery
from navsw.studies.optimum import Optimum
from navsw.studies.search import Contest
from navsw.studies.smallness import MeanPath
from navsw.studies.spread import Histogram, Spread
from navsw.studies.steps import Distribution, Flow
from navsw.studies.sweeps import Sweep
from navsw.studies.tail import LatticeCollapse

Pictures = dict[str, tuple[str, Callable[[], Plot]]]
"""By the `y` that asks for it, a title and a way to make the plot. The first is the default."""

_TIME = "Time across a quarter of the side"
_LOSS_AXIS = Axis("loss at each step", "loss")


def _route_pictures(route: Route, network: Network) -> Pictures:
    stage = Stage(network.model, check_source(network.model, int(route.sites[0])))

    def on_map() -> Plot:
        chart, trip = chart_of(stage), journey(stage, network.seed)
        box = chart.frame("route", strokes_of(chart, [trip.greedy, trip.shortest]))
        return route_map(chart, trip, box, chart.words(box))

    def descending() -> Plot:
        series = descent(stage, route.method, route, ("simulation", "circle", "solid"), route.steps)
        return Plot(*distance_axes(route.steps, max(series.y)), [series], "")

    return {
        "map": ("The greedy route and a shortest path", on_map),
        "distance": ("Distance left", descending),
    }


def _flow_plot(flow: Flow) -> Plot:
    left = flow.mean_distance.tolist()
    series = Series("mean", flow.method, range(len(left)), left, joined("lattice", "circle"), flow.model)
    return Plot(*distance_axes(len(left) - 1, round(left[0])), [series], "The exact mean over all networks.")


def _fit_plot(result: LinkFit) -> Plot:
    fit = result.to_dict()
    return fits.link_fit(fit, fit["without_hubs"], result.geographic)


def _rewired_plot(result: NetworkComparison) -> Plot:
    compared = result.to_dict()
    return networks.rewired(compared["observed"], compared, "speed")


def pictures(result: Result) -> Pictures:
    """It is empty for a result that is a single number."""
    match result:
        case Curve() as curve:
            return {
                "time": ("Mean steps from each distance", lambda: curves.curve_plot(curve)),
                "collapse": ("Data collapse", lambda: curves.collapse_plot(curve)),
                "halvings": ("Where the steps are spent", lambda: halvings_plot(curve, halvings(curve))),
            }
        case LatticeCollapse() as ring:
            return {"collapse": ("Exact rings and the universal curve", lambda: curves.ring_plot(ring))}
        case Sweep() as sweep:
            return {
                "time": (_TIME, lambda: curves.sweep_plot(sweep)),
                "cost": ("Length of shortcuts per site", lambda: curves.cost_plot(sweep)),
                "exponent": ("Growth of the time with L", lambda: curves.exponents_plot(sweep)),
            }
        case Optimum(contest=Contest() as contest) as best:
            return {"time": (_TIME, lambda: curves.optimum_plot(best, contest))}
        case Comparison() as rows:
            return {"time": (_TIME, lambda: curves.comparison_plot(rows))}
        case Simulation():
            return pictures(Histogram.of_sample(result))
        case Distribution():
            return pictures(Histogram.of_probabilities(result.probabilities, result.method))
        case Histogram() as lengths:
            return {"share": ("How many steps routes take", lambda: histograms.histogram_plot(None, lengths))}
        case Flow() as flow:
            return {"distance": ("Distance left", lambda: _flow_plot(flow))}
        case Route(network=Network() as network):
            return _route_pictures(result, network)
        case SpatialRoute(network=SpatialNetwork() as net) as path:
            return {"map": ("One route", lambda: Maps(net, whole=False).route(path))}
        case Navigation(network=net):
            found = result.to_dict()
            return {
                "share": ("Near and far targets", lambda: networks.by_distance(found, net.geographic)),
                "stuck": ("Where routes get stuck", lambda: Maps(net, whole=False).stuck(found)),
            }
        case LinkFit() as fit:
            return {"chance": ("The chance of a link", lambda: _fit_plot(fit))}
        case RankFit() as ranks:
            return {"chance": ("The chance of a link, by rank", lambda: fits.rank_fit(ranks.to_dict()))}
        case NetworkComparison() as compared:
            return {"speed": ("Redrawn at other α", lambda: _rewired_plot(compared))}
    return {}


def settings_of(result: Any) -> Json:
    """The method, and the parameters that hold for the whole of a result's picture."""
    question = getattr(result, "contest", None) or getattr(result, "network", None) or result
    found: Json = {"method": result.method}
    if model := getattr(question, "model", None):
        found |= {key: getattr(model, key) for key in ("d", "alpha", "q", "L")}
    if isinstance(result, Sweep):
        found |= {"policy": result.policy, "cost": result.budget}
        del found[result.over]
    if isinstance(result, Optimum | Comparison):
        found.pop("alpha", None)
    if isinstance(question, Contest):
        found |= {"policy": question.policy, "cost": question.cost, "loss": question.loss or None}
    if isinstance(result, Delivery):
        found["loss"] = result.loss
    if isinstance(result, ContinuumCurve) and result.model.epsilon != 0.5:
        found["epsilon"] = result.model.epsilon
    if found.get("cost") is not None:
        found.pop("q", None)
    return {key: value for key, value in found.items() if value is not None}


def in_words(settings: Json) -> str:
    words = []
    for key, value in settings.items():
        if isinstance(value, str):
            words.append(POLICY_NAMES.get(value, value))
        else:
            words.append(
                f"{SYMBOLS.get(key, key)} = {exact(value if isinstance(value, int) else float(f'{value:g}'))}"
            )
    return ", ".join(words)


def _point(result: Result) -> tuple[str, Axis, float | None, float | None]:
    """A title and an axis for a result that is one number, then that number and its error."""
    match result:
        case MeanPath():
            return (
                "Mean shortest path",
                Axis("shortest path ⟨ℓ⟩", "mean_path", True),
                result.mean,
                result.stderr,
            )
        case Spread():
            return "Spread of the steps", Axis("standard deviation", "std", True), result.std, result.stderr
        case Delivery():
            axis = Axis(
                "chance of arriving, at most" if result.is_bound else "chance of arriving", "arrival", True
            )
            return "Messages that arrive", axis, result.arrival, result.arrival_stderr
        case Optimum():
            return "Best α", Axis("best α", "alpha"), None if result.tied else result.alpha, result.stderr
    raise ParameterError(f"There is no plot of a {type(result).__name__}.", "results")


def across(results: Sequence[Result], x: str | None) -> tuple[str, list[tuple[Json, Plot]]]:
    """A title, and single numbers as curves against `x` or else the parameter with most values."""
    settings, axes = list(map(settings_of, results)), curves.PARAMETER_AXES | {"loss": _LOSS_AXIS}
    counts = {
        key: len({each[key] for each in settings}) for key in axes if all(key in each for each in settings)
    }
    title, *_ = _point(results[0])
    x = x or max(counts, key=counts.__getitem__)
    if x not in counts:
        raise ParameterError(
            f"x = {x!r} cannot be plotted against: x must be one of {', '.join(counts)}.", "x"
        )
    groups: dict[tuple[Any, ...], list[tuple[float, Result]]] = {}
    for each, result in zip(settings, results, strict=True):
        groups.setdefault(tuple(item for item in each.items() if item[0] != x), []).append(
            (float(each[x]), result)
        )
    plots = []
    for shared, members in groups.items():
        members.sort(key=lambda member: member[0])
        _, axis, values, errors = zip(*(_point(result) for _, result in members), strict=True)
        series = Series("", "", [at for at, _ in members], values, joined("lattice", "circle"), None)
        series = replace(series, stderr=errors if any(errors) else ())
        plots.append((dict(shared), Plot(axes[x], axis[0], [series], "")))
    return title, plots
