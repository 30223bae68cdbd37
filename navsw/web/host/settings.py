"""What a host can set, read once from the environment. docs/settings.md describes each."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from navsw.model import ParameterError, Range, excerpt
from navsw.numerals import read_number
from navsw.solvers.table_cache import USUAL_BYTES
from navsw.solvers.work import Estimate
from navsw.web.host import machine

_LIMITS = {
    "workers": Range("WEB_CONCURRENCY", 1, 1024, whole=True),
    "cache_entries": Range("NAVSW_CACHE_ENTRIES", 1, 10**6, whole=True),
    "cache_megabytes": Range("NAVSW_CACHE_MEGABYTES", 1, 10**4, whole=True),
    "table_megabytes": Range("NAVSW_TABLE_MEGABYTES", 10, 2000, whole=True),
    "job_slots": Range("NAVSW_JOB_SLOTS", 1, 64, whole=True),
    "job_queue": Range("NAVSW_JOB_QUEUE", 0, 200, whole=True),
    "job_seconds": Range("NAVSW_JOB_SECONDS", 1, 600, whole=True),
    "job_megabytes": Range("NAVSW_JOB_MEGABYTES", 200, 2000, whole=True),
    "upload_megabytes": Range("NAVSW_UPLOAD_MEGABYTES", 1, 100, whole=True),
    "upload_total_megabytes": Range("NAVSW_UPLOAD_TOTAL_MEGABYTES", 1, 10**4, whole=True),
    "upload_minutes": Range("NAVSW_UPLOAD_MINUTES", 1, 1440, whole=True),
    "hsts_days": Range("NAVSW_HSTS_DAYS", 0, 730, whole=True),
}
_PATTERNS = {
    "redis_url": ("REDIS_URL", r"rediss?://\S+", "begin with redis:// or rediss://"),
    "prefix": ("NAVSW_PREFIX", r"[\w./~-]*", "be a path such as /physics/navsw"),
    "frame_ancestors": ("NAVSW_FRAME_ANCESTORS", r"[\w.:/*' -]+", "be origins separated by spaces"),
}
_SWITCHES = {
    "uploads": "NAVSW_UPLOADS",
    "rooms": "NAVSW_ROOMS",
    "redis_self_signed": "NAVSW_REDIS_SELF_SIGNED",
}
_ON, _OFF = ("on", "1", "true", "yes"), ("off", "0", "false", "no")

_INTERPRETER_MEGABYTES = 135  # what a process holds before it computes anything
_WORKER_MEGABYTES = 160  # what each forked web worker adds to that, once it has served every view


def _switch(name: str, text: str) -> bool:
    if text.lower() not in _ON + _OFF:
        raise ParameterError(f"{name} = {excerpt(text)} must be on or off.", name)
    return text.lower() in _ON


def default_workers(megabytes: float) -> int:
    """Two web workers, if that leaves room for the smallest job."""
    return 2 if megabytes >= _INTERPRETER_MEGABYTES + 2 * _WORKER_MEGABYTES + 200 else 1


def _fitted(chosen: dict[str, Any], megabytes: float) -> dict[str, Any]:
    """The defaults that depend on the host. They are round, so that hosts of one size agree."""
    on_redis = bool(chosen["redis_url"])  # then jobs have a machine of their own, and Redis may be small
    workers = chosen.get("workers", default_workers(megabytes))
    tables = chosen.get("table_megabytes", 250 if megabytes >= 1500 * workers else Settings.table_megabytes)
    neighbours = 0 if on_redis else workers * (_WORKER_MEGABYTES + tables - Settings.table_megabytes)
    spare = megabytes - _INTERPRETER_MEGABYTES - neighbours
    slots = chosen.get("job_slots", 2 if spare >= 2 * chosen.get("job_megabytes", 500) else 1)
    return {
        "table_megabytes": tables,
        "job_slots": slots,
        "job_megabytes": min(max(int(spare / slots) // 50 * 50, 200), 1000),
        "upload_total_megabytes": 10 if on_redis else 300,
    }


@dataclass(frozen=True)
class Settings:
    redis_url: str = ""
    redis_self_signed: bool = False
    cache_dir: str = ""
    prefix: str = ""
    frame_ancestors: str = ""
    workers: int | None = None
    cache_entries: int = 1024
    table_megabytes: int = round(USUAL_BYTES / 1e6)
    job_slots: int = 2
    job_queue: int = 8
    job_seconds: int = 120
    job_megabytes: int = 1000
    uploads: bool = True
    upload_megabytes: int = 20
    upload_total_megabytes: int = 300
    upload_minutes: int = 60
    rooms: bool = True
    hsts_days: int = 0
    lessons: str = ""
    cache_megabytes: int = 3  # in Redis

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        given = {name: text.strip() for name, text in environment.items() if text.strip()}
        chosen: dict[str, Any] = {"cache_dir": given.get("NAVSW_CACHE_DIR", "")}
        chosen["lessons"] = given.get("NAVSW_LESSONS", "")
        chosen |= {key: read_number(given[r.name], r) for key, r in _LIMITS.items() if r.name in given}
        if "workers" in chosen and "WEB_CONCURRENCY_SET_BY" in given:  # a buildpack's guess, not the host's
            chosen["workers"] = min(chosen["workers"], default_workers(machine.megabytes()))
        chosen |= {key: _switch(name, given[name]) for key, name in _SWITCHES.items() if name in given}
        for key, (name, pattern, rule) in _PATTERNS.items():
            chosen[key] = given.get(name, "")
            if chosen[key] and not re.fullmatch(pattern, chosen[key], re.ASCII):
                quoted = "" if key == "redis_url" else f" = {excerpt(chosen[key])}"  # it may hold a password
                raise ParameterError(f"{name}{quoted} must {rule}.", name)
        chosen["prefix"] = f"/{chosen['prefix'].strip('/')}".rstrip("/")
        return cls(**_fitted(chosen, machine.megabytes()) | chosen)

    @property
    def is_short_of_memory(self) -> bool:
        """Then the web process gives up most of the solvers' tables while it runs a job."""
        return self.job_megabytes <= 200

    @property
    def job_budget(self) -> Estimate:
        """The largest job on offer: a third of the deadline, as estimates are rough and machines differ."""
        return Estimate(self.job_seconds / 3, (self.job_megabytes - _INTERPRETER_MEGABYTES) * 1e6)
