"""What a host can set, read once from the environment. docs/hosting.md describes each."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from navsw.model import ParameterError, Range, excerpt
from navsw.solvers.work import Estimate
from navsw.web.numerals import read_number

_LIMITS = {
    "cache_entries": Range("NAVSW_CACHE_ENTRIES", 1, 10**6, whole=True),
    "job_slots": Range("NAVSW_JOB_SLOTS", 1, 64, whole=True),
    "job_queue": Range("NAVSW_JOB_QUEUE", 0, 200, whole=True),
    "job_seconds": Range("NAVSW_JOB_SECONDS", 1, 600, whole=True),
    "job_megabytes": Range("NAVSW_JOB_MEGABYTES", 200, 2000, whole=True),
}
_PATTERNS = {
    "redis_url": ("REDIS_URL", r"rediss?://\S+", "begin with redis:// or rediss://"),
    "prefix": ("NAVSW_PREFIX", r"[\w./~-]*", "be a path such as /physics/navsw"),
    "frame_ancestors": ("NAVSW_FRAME_ANCESTORS", r"[\w.:/*' -]+", "be origins separated by spaces"),
}
_INTERPRETER_MEGABYTES = 120  # what a job's process holds before it computes anything


@dataclass(frozen=True)
class Settings:
    redis_url: str = ""
    cache_dir: str = ""
    prefix: str = ""
    frame_ancestors: str = ""
    cache_entries: int = 1024
    job_slots: int = 2
    job_queue: int = 8
    job_seconds: int = 120
    job_megabytes: int = 1000

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        given = {name: text.strip() for name, text in environment.items() if text.strip()}
        limits = {key: read_number(given[r.name], r) for key, r in _LIMITS.items() if r.name in given}
        texts: dict[str, Any] = {"cache_dir": given.get("NAVSW_CACHE_DIR", "")}
        for key, (name, pattern, rule) in _PATTERNS.items():
            texts[key] = given.get(name, "")
            if texts[key] and not re.fullmatch(pattern, texts[key], re.ASCII):
                quoted = "" if key == "redis_url" else f" = {excerpt(texts[key])}"  # it may hold a password
                raise ParameterError(f"{name}{quoted} must {rule}.", name)
        texts["prefix"] = f"/{texts['prefix'].strip('/')}".rstrip("/")
        return cls(**texts, **limits)

    @property
    def job_budget(self) -> Estimate:
        """The largest job on offer: a third of the deadline, as estimates are rough and machines differ."""
        return Estimate(self.job_seconds / 3, (self.job_megabytes - _INTERPRETER_MEGABYTES) * 1e6)
