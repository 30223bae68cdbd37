"""How large a network the page takes, and how much effort it spends on one."""

from typing import Any

from navsw.solvers.work import Estimate
from navsw.spatial import detours, nulls
from navsw.spatial.reading import Limits
from navsw.web.host import uploads

LEAST_MEMORY = 65e6
"""What a job may use on the smallest host. Each multiple of it, up to three, adds as much to the limits."""

MOST_PAIRS = 500_000
"""Of those that the fit holds in memory."""

_MOST_MULTIPLES = 3  # the web process follows one route at a time, and that must stay brief
_COMPARISON_SECONDS, _DETOUR_SECONDS = 8, 2
_MOST_DRAWN = 2  # times the limit on links, at equal length
_EFFORTS: tuple[dict[str, Any], ...] = (
    {},
    {"repeats": 4},
    {"alphas": (0, 1, 1.5, 2, 3, 5), "repeats": 3},
    {"alphas": (0, 1, 2, 3, 5), "repeats": 2},
)
_LEAST_WITH_HUBS = {"alphas": (0, 2, 4), "repeats": 2}  # each α takes a fit
EXAMPLE_EFFORT: dict[str, Any] = {"repeats": 4, "targets": 64}


def limits() -> Limits:
    store = uploads.store()
    times = min(max(int(store.job_budget.bytes / LEAST_MEMORY), 1), _MOST_MULTIPLES)
    return Limits(
        bytes=store.largest,
        unpacked_bytes=max(store.largest, 20_000_000 * times),
        nodes=20_000 * times,
        links=100_000 * times,
        cells=1_100_000 * times,
    )


def within_limits(seconds: float) -> Estimate:
    """The limits already keep a job's memory within the host's, and its supervisor sees that they do."""
    return Estimate(seconds, LEAST_MEMORY)


def effort(nodes: int, links: int, hubs: bool) -> dict[str, Any]:
    """The keywords of the fullest comparison that is a short wait, or else of the least."""
    shared: dict[str, Any] = {"hubs": hubs, "most_links": _MOST_DRAWN * limits().links}
    efforts = [each | shared for each in (*_EFFORTS, *([_LEAST_WITH_HUBS] if hubs else []))]
    return next(
        (e for e in efforts if nulls.estimate(nodes, links, **e).seconds <= _COMPARISON_SECONDS), efforts[-1]
    )


def detour_targets(nodes: int, links: int) -> int:
    """The most targets for the efficiency by distance."""
    return max(int(_DETOUR_SECONDS / detours.seconds_per_target(nodes, links)), 32)
