"""What is known so far of the network on show: the example, or what the jobs have made of an upload."""

from dataclasses import dataclass, field, replace
from functools import cache

from navsw.results import Json
from navsw.spatial import example
from navsw.spatial.network import Choice, SpatialNetwork
from navsw.spatial.reading import Preview, choices_from_json
from navsw.web.host.uploads import Expired
from navsw.web.page.state import MORE, State
from navsw.web.page.tasks import Task
from navsw.web.views.network import work
from navsw.web.views.network.settings import ANSWERS, EXAMPLE, HUBS, RULE, applicable


@dataclass(frozen=True)
class Study:
    """`stage` is "expired", "reading", "unreadable", "measuring", "comparing" or "done".

    Comparing is a stage only while More is open. `jobs` has the work of each stage so far.
    `hubs` says whether the redrawn networks keep them.
    """

    stage: str
    rule: str
    own: bool = True
    jobs: dict[str, Task] = field(default_factory=dict)
    files: tuple[str, ...] = ()
    error: str = ""
    choices: tuple[Choice, ...] = ()
    previews: tuple[Preview, ...] = ()
    net: SpatialNetwork | None = None
    found: Json | None = None
    compared: Json | None = None
    hubs: bool = False


def _keeps_hubs(state: State, found: Json) -> bool:
    """Unless the reader says, the redrawn networks follow the law of the leading fit."""
    return bool(found["fit"] and (found["fit"]["hubs"] if state[HUBS] == "auto" else state[HUBS] == "kept"))


@cache
def _example_findings(rule: str) -> Json:
    return work.findings(example.us_flights(), rule)


def _of_example(state: State) -> Study:
    rule, found = state[RULE], _example_findings(state[RULE])
    hubs = _keeps_hubs(state, found)
    jobs = {"comparing": work.compare_example(work.NO_MODEL, rule, hubs)}
    return Study("comparing", rule, own=False, jobs=jobs, net=example.us_flights(), found=found, hubs=hubs)


def _of_upload(state: State, with_network: bool) -> Study:
    """Only looks results up. Any of them may have made way for others, and is then computed again."""
    jobs = {"reading": work.read(work.NO_MODEL, state[ANSWERS], upload=state.upload)}
    known = Study("reading", state[RULE], jobs=jobs)
    if not (reading := work.stored(jobs["reading"])):
        return known
    known = replace(
        known, files=tuple(reading["files"]), previews=tuple(Preview(**each) for each in reading["previews"])
    )
    if "error" in reading:
        choices = choices_from_json(reading["choices"])
        return replace(known, stage="unreadable", error=reading["error"], choices=choices)
    if with_network:
        if not (net := work.network_of(jobs["reading"])):
            return Study("reading", state[RULE], jobs=jobs)
        known = replace(known, net=net, choices=net.report.choices)
    options = state[ANSWERS], state[RULE], reading["nodes"], reading["links"]
    jobs["measuring"] = work.measure(work.NO_MODEL, *options, upload=state.upload)
    if not (found := work.stored(jobs["measuring"])):
        return replace(known, stage="measuring")
    hubs = _keeps_hubs(state, found)
    if not state[MORE]:
        return replace(known, stage="done", found=found, hubs=hubs)
    jobs["comparing"] = work.compare(work.NO_MODEL, *options, hubs, upload=state.upload)
    compared = work.stored(jobs["comparing"])
    return replace(
        known, stage="done" if compared else "comparing", found=found, compared=compared, hubs=hubs
    )


def study(state: State, with_network: bool = True) -> Study:
    """To tell what work is left, an upload's network need not be loaded."""
    if state[EXAMPLE] or not state.upload:
        return _of_example(state)
    try:
        return _of_upload(applicable(state), with_network)
    except Expired:
        return Study("expired", state[RULE])
