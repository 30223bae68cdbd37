"""Where supervisors run: in a thread of the web process, or on a Celery worker."""

import threading
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

from navsw.web.cache import VERSION
from navsw.web.jobs.board import Board, Status
from navsw.web.jobs.stores import FileStore, MemoryStore, RedisStore, Store
from navsw.web.jobs.supervisor import supervise
from navsw.web.settings import Settings
from navsw.web.storage import Breaker, connect_redis

CELERY_TASK = "navsw.supervise"


def open_board(settings: Settings, folder: Path | None = None) -> Board:
    store: Store = FileStore(folder / f"jobs-{VERSION}.sqlite") if folder else MemoryStore()
    if settings.redis_url:
        store = RedisStore(connect_redis(settings.redis_url), f"navsw:jobs:{VERSION}")
    return Board(store, settings.job_slots, settings.job_queue)


def make_celery(settings: Settings) -> Any:
    from celery import Celery  # here, so that an embedded server never loads it

    url = settings.redis_url
    parts = urlsplit(url)
    if parts.scheme == "rediss" and "ssl_cert_reqs" not in parse_qs(parts.query):
        url += f"{'&' if parts.query else '?'}ssl_cert_reqs=required"  # Celery's default checks nothing
    celery = Celery("navsw", broker=url, set_as_current=False)
    celery.conf.update(
        task_default_queue="navsw",
        task_ignore_result=True,
        task_publish_retry=False,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        worker_pool="threads",  # a thread only supervises; the work is in its child process
        worker_concurrency=settings.job_slots,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
    )
    return celery


class Jobs:
    """Starts long jobs. Their state is on `board`."""

    def __init__(self, settings: Settings, folder: Path | None) -> None:
        self.board = open_board(settings, folder)
        self.kind = "celery" if settings.redis_url else "embedded"
        self._settings = settings
        self._celery = make_celery(settings) if settings.redis_url else None
        self._breaker = Breaker("The job queue (redis)")

    def start(self, key: str, watcher: str) -> Status:
        status, run = self.board.submit(key, watcher)
        if run and self._celery:
            self._send(self._celery, run, key)
        elif run:
            threading.Thread(
                target=supervise, args=(self.board, run, key, self._settings), daemon=True
            ).start()
        return status

    def _send(self, celery: Any, run: str, key: str) -> None:
        impatient = {"socket_timeout": 1, "socket_connect_timeout": 1, "max_retries": 0}
        with self._breaker.attempt(), celery.connection_for_write(transport_options=impatient) as connection:
            celery.send_task(CELERY_TASK, args=(run, key), connection=connection)
