"""Reading, measuring and comparing, with results as JSON. On an upload each runs as a job.

Results are stored with the upload, and computed again if they have made way for others. The web process only
draws them and follows one route, so another pair of nodes needs no job.
"""

import json
import warnings
from dataclasses import asdict
from typing import Any

from navsw.model import Model
from navsw.results import Json, attributes, plain
from navsw.solvers.work import Estimate, Progress, silent, stage
from navsw.spatial import detours, fitting, navigation, nulls, rank_fit
from navsw.spatial.clustering import clustering
from navsw.spatial.example import us_flights
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.reading import ReadError, ReadWarning, read_with_previews
from navsw.spatial.tallies import MEASURES
from navsw.web.host import uploads
from navsw.web.page.tasks import Task, work
from navsw.web.views.network.limits import (
    EXAMPLE_EFFORT,
    MOST_PAIRS,
    detour_targets,
    effort,
    limits,
    within_limits,
)
from navsw.web.views.network.packing import pack, unpack, without_texts
from navsw.web.views.network.settings import keywords

NO_MODEL = Model()  # every task has a model, and these depend on none


def _json(value: Json) -> Json:
    return dict(plain(value, digits=9))


def stored(task: Task) -> Any:
    """A job's result, which waits with its upload, or None. Raises Expired."""
    return json.loads(uploads.store().kept(task.upload, task.key) or "null")


def _name_of_network(reading: Task) -> str:
    return f"the network of {reading.key}"


def network_of(reading: Task) -> SpatialNetwork | None:
    """If it has made way for other data, the reading is forgotten too, and so is done again."""
    packed = uploads.store().kept(reading.upload, _name_of_network(reading))
    if packed is None:
        uploads.store().forget(reading.upload, reading.key)
    return unpack(packed) if packed else None


def _read(answers: str, upload: str, progress: Progress = silent) -> tuple[SpatialNetwork | ReadError, Json]:
    files: list[Any] = uploads.store().files(upload)
    names = [name for name, _ in files]
    # The page asks instead, and a warning would put the visitor's names in the log.
    with warnings.catch_warnings(action="ignore", category=ReadWarning):
        outcome, previews = read_with_previews(files, keywords(answers), limits(), progress)
    return outcome, {"files": names, "previews": list(map(asdict, previews))}


def _network(answers: str, upload: str) -> SpatialNetwork:
    """For a job to measure, which needs no names."""
    if net := network_of(read(NO_MODEL, answers, upload=upload)):
        return without_texts(net)
    outcome, _ = _read(answers, upload)
    if isinstance(outcome, ReadError):
        raise outcome
    return without_texts(outcome)


@work(lambda model, answers: within_limits(1.5))
def read(model: Model, progress: Progress, answers: str, upload: str) -> Json:
    """Files that cannot be read are a result too, since the page then has questions to ask."""
    outcome, about = _read(answers, upload, progress)
    if isinstance(outcome, ReadError):
        return about | {"error": str(outcome), "choices": list(map(asdict, outcome.choices))}
    about |= {"nodes": len(outcome.names), "links": len(outcome.links)}
    packed = pack(outcome)
    del outcome  # storing makes copies of its own
    # The network is kept apart, since a result is read for every request, even one that only asks for news.
    uploads.store().keep(upload, _name_of_network(read(NO_MODEL, answers, upload=upload)), packed)
    return about


def findings(net: SpatialNetwork, rule: str, progress: Progress = silent) -> Json:
    """`fit` is the fit by distance that the data call for, and `other` the one beside it.

    Hyperbolic maps have neither, but like every network they have the fit by `rank`.
    """
    fits: Json = {"fit": None, "other": None}
    if not net.hyperbolic:
        both = fitting.fit_links(net, hubs=True, most_pairs=MOST_PAIRS, progress=stage(progress, 0, 0.45))
        other = both.without_hubs if both.has_hubs and both.without_hubs else both
        fits = {"fit": both.preferred, "other": other, "fits_differ": both.hubs_change_alpha}
    by_rank = fitting.fit_links(net, by="rank", most_pairs=MOST_PAIRS, progress=stage(progress, 0.45, 0.5))
    routes = navigation.navigate(net, rule, progress=stage(progress, 0.5, 0.9))
    by_length = routes.detours(detour_targets(len(net.names), len(net.links)), stage(progress, 0.9, 1))
    found = _json(
        {
            **attributes(routes, *MEASURES, "stderr", "sampled", "method", "stuck", "by_distance"),
            "by_node": {
                f"{name}_{end}": getattr(breakdown, name)
                for end, breakdown in (("from", routes.by_source), ("to", routes.by_target))
                for name in ("success", "hops", "efficiency")
            },
            "detours": by_length,
            "rank": attributes(by_rank, "alpha", "alpha_stderr", "too_few", "shortest", "method"),
            "clustering": clustering(net),
            **fits,
        }
    )
    # As text, which the page need not take apart for every route that it draws.
    return found | {"by_node": json.dumps(found["by_node"])}


def _measuring(model: Model, answers: str, rule: str, nodes: int, links: int) -> Estimate:
    parts = (
        navigation.estimate(nodes, links),
        fitting.estimate(nodes, links, MOST_PAIRS, hubs=True),
        rank_fit.estimate(nodes, links, MOST_PAIRS),
    )
    by_length = min(nodes, detour_targets(nodes, links)) * detours.seconds_per_target(nodes, links)
    return within_limits(by_length + sum(part.seconds for part in parts))


@work(_measuring)
def measure(
    model: Model, progress: Progress, answers: str, rule: str, nodes: int, links: int, upload: str
) -> Json:
    return findings(_network(answers, upload), rule, progress)


def _comparison(net: SpatialNetwork, rule: str, options: Json, progress: Progress) -> Json:
    return _json(nulls.compare_network(net, rule, progress=progress, **options).to_dict())


def _comparing(model: Model, answers: str, rule: str, nodes: int, links: int, hubs: bool) -> Estimate:
    return within_limits(nulls.estimate(nodes, links, **effort(nodes, links, hubs)).seconds)


@work(_comparing)
def compare(
    model: Model, progress: Progress, answers: str, rule: str, nodes: int, links: int, hubs: bool, upload: str
) -> Json:
    return _comparison(_network(answers, upload), rule, effort(nodes, links, hubs), progress)


def _comparing_example(model: Model, rule: str, hubs: bool) -> Estimate:
    return nulls.estimate(len(us_flights().names), len(us_flights().links), hubs=hubs, **EXAMPLE_EFFORT)


@work(_comparing_example)
def compare_example(model: Model, progress: Progress, rule: str, hubs: bool) -> Json:
    return _comparison(us_flights(), rule, EXAMPLE_EFFORT | {"hubs": hubs}, progress)
