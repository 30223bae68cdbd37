"""How large a network the page takes, and how much effort it spends on one."""

from typing import Any

from navsw.solvers.work import Estimate
from navsw.spatial import nulls
from navsw.spatial.reading import Limits
from navsw.web.host import uploads

LEAST_MEMORY = 65e6
"""What a job may use on the smallest host. Each multiple of it, up to three, adds as much to the limits."""

MOST_PAIRS = 2_000_000
"""Of those that the fit holds in memory."""

_MOST_MULTIPLES = 3  # the web process follows one route at a time, and that must stay brief
_COMPARISON_SECONDS = 8
_EFFORTS: tuple[dict[str, Any], ...] = (
    {},
    {"repeats": 4},
    {"alphas": (0, 1, 1.5, 2, 3, 5), "repeats": 3},
    {"alphas": (0, 1, 2, 3, 5), "repeats": 2},
)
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


def effort(nodes: int, links: int) -> dict[str, Any]:
    """The keywords of the fullest comparison that is a short wait, or else of the least."""
    brief = (e for e in _EFFORTS if nulls.estimate(nodes, links, **e).seconds <= _COMPARISON_SECONDS)
    return next(brief, _EFFORTS[-1])
