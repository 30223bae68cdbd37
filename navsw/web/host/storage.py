"""The two places where processes share things: a private folder, or Redis. Either may fail at any time."""

import logging
import os
import re
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import parse_qsl, quote, urlencode, urlsplit

import platformdirs

from navsw.web.host.settings import Settings

if TYPE_CHECKING:
    from redis import Redis

log = logging.getLogger(__name__)
_PRIVATE = re.compile(r"(?<=//)\S*@|Command # .* caused error: |, with args.*", re.DOTALL)
_LOG_REFUSALS_EVERY = 60.0
CACHE_PREFIX = "navsw:cache:"  # of the keys in Redis that can be deleted at any time


class Unavailable(Exception):
    """A shared store cannot be used just now."""


def cause_of(error: Exception) -> str:
    """For the log: without an address's password, or the arguments of a command that Redis quotes."""
    return f"{type(error).__name__}: {_PRIVATE.sub('', str(error))}"


class CircuitBreaker:
    """After a failure, refuses calls for a while, so that a dead store does not cost a timeout every time.

    An error among `refusals` fails only its own call: a full store answers at once, and can be read.
    """

    def __init__(self, name: str, rest: float = 5.0, refusals: tuple[type[Exception], ...] = ()) -> None:
        self._name, self._rest, self._refusals = name, rest, refusals
        self._retry_at: float | None = None
        self._quiet_until = 0.0
        self._lock = threading.Lock()

    @contextmanager
    def attempt(self) -> Iterator[None]:
        with self._lock:
            if self._retry_at is not None:
                if time.monotonic() < self._retry_at:
                    raise Unavailable(self._name)
                self._retry_at = time.monotonic() + self._rest  # this call probes; the others keep away
        try:
            yield
        except self._refusals as error:
            self._retry_at = None
            if time.monotonic() > self._quiet_until:
                self._quiet_until = time.monotonic() + _LOG_REFUSALS_EVERY
                log.warning("%s refused a command: %s", self._name, cause_of(error))
            raise Unavailable(self._name) from error
        except Exception as error:
            if self._retry_at is None:
                log.warning("%s failed; carrying on without it: %s", self._name, cause_of(error))
            self._retry_at = time.monotonic() + self._rest
            raise Unavailable(self._name) from error
        if self._retry_at is not None:
            log.info("%s is back", self._name)
            self._retry_at = None


def redis_breaker(name: str) -> CircuitBreaker:
    from redis.exceptions import ResponseError

    return CircuitBreaker(name, refusals=(ResponseError,))


def redis_address(settings: Settings) -> str:
    """REDIS_URL as redis-py spells it, saying how to check a certificate."""
    address, _, query = settings.redis_url.partition("?")
    options = dict(parse_qsl(query))
    if address.startswith("rediss:"):
        check = options.get("ssl_cert_reqs", "none" if settings.redis_self_signed else "required")
        options["ssl_cert_reqs"] = check.lower().removeprefix("ssl.").removeprefix("cert_")
    return f"{address}?{urlencode(options, safe='/')}" if options else address


def celery_broker(settings: Settings) -> tuple[str, dict[str, Any] | None]:
    """The same server, and its options for TLS. Celery fails on most of the options that a URL may hold."""
    from redis.connection import parse_url

    address = redis_address(settings)
    parts, options = urlsplit(address), parse_url(address)  # type: ignore[no-untyped-call]
    user, password = (quote(options.get(name, ""), safe="") for name in ("username", "password"))
    login = f"{user}:{password}@" if user or password else ""
    tls = {name: value for name, value in options.items() if name.startswith("ssl_")}
    return f"{parts.scheme}://{login}{parts.netloc.rpartition('@')[2]}/{options.get('db', 0)}", tls or None


@cache
def connect_redis(address: str, bulky: bool) -> "Redis":
    """This process's client for small values, which gives up quickly, or its client for bulky ones.

    They connect on first use, and hold at most four connections, because a small Redis allows twenty.
    """
    # Imported here so that an embedded server does not pay for it at start-up.
    from redis import BlockingConnectionPool, Redis
    from redis.backoff import NoBackoff
    from redis.exceptions import ConnectionError as Disconnected
    from redis.retry import Retry

    connections, timeout = (1, 3.0) if bulky else (3, 0.25)
    pool = BlockingConnectionPool.from_url(
        address,
        max_connections=connections,
        timeout=2 * timeout,
        socket_timeout=timeout,
        socket_connect_timeout=timeout,
        # One retry reopens a connection that the host closed while it was idle. A timeout is never retried.
        retry=Retry(NoBackoff(), 1, supported_errors=(Disconnected,)),
    )
    return Redis(connection_pool=pool)


def make_private(folder: Path) -> None:
    """Whoever can write there decides which numbers the page shows, so it must be this user's alone."""
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    status = folder.lstat()
    if hasattr(os, "getuid") and (status.st_uid != os.getuid() or status.st_mode & 0o022):
        raise PermissionError(f"others can write to {folder}")


def private_folder(chosen: str) -> Path | None:
    """The chosen folder or the user's cache folder, else a temporary one. None if none is usable."""
    user = os.getuid() if hasattr(os, "getuid") else None

    def preferred() -> str:
        return chosen or platformdirs.user_cache_dir("navsw", False)

    for candidate in (preferred, tempfile.gettempdir):
        try:
            folder = Path(candidate()) / f"navsw-{user or 0}"
            make_private(folder)
            tempfile.TemporaryFile(dir=folder).close()
        except (OSError, RuntimeError) as error:
            log.warning("Cannot use a cache folder: %s", error)
        else:
            return folder
    return None
