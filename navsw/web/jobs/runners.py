"""Starts long jobs. Their supervisors run in a thread of the web process, or on a Celery worker."""

import json
import threading
import time
from typing import Any

from navsw.language import gettext_noop
from navsw.web.host.release import code_version, digest
from navsw.web.host.settings import Settings
from navsw.web.host.storage import CircuitBreaker, Unavailable, celery_broker
from navsw.web.host.stores import open_store
from navsw.web.host.uploads import Uploads
from navsw.web.jobs.board import Board, Status, Visitor
from navsw.web.jobs.results import Results
from navsw.web.jobs.supervisor import Supervisor
from navsw.web.page.tasks import Task

CELERY_TASK = "navsw.work"
UNREACHABLE = gettext_noop("The job service cannot be reached just now. Try again in a moment.")


def _make_celery(settings: Settings) -> Any:
    from celery import Celery  # here, so that an embedded server never loads it

    address, tls = celery_broker(settings)
    celery = Celery("navsw", broker=address, set_as_current=False)
    celery.conf.update(
        broker_use_ssl=tls,
        task_default_queue="navsw",
        task_ignore_result=True,
        task_publish_retry=False,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_pool_limit=1,
        worker_pool="threads",  # a thread only supervises; the work is in its child process
        worker_concurrency=settings.job_slots,
        worker_prefetch_multiplier=1,
        worker_enable_remote_control=False,
        worker_redirect_stdouts=False,
    )
    return celery


class Jobs:
    """Any method may raise Unavailable."""

    def __init__(self, settings: Settings, uploads: Uploads) -> None:
        self._store = open_store(settings, "jobs")
        self.board = Board(self._store, f"board:{code_version()}", settings.job_slots, settings.job_queue)
        self.results = Results(settings, uploads)
        self.supervisor = Supervisor(settings, self.board, self.results)
        self.celery = _make_celery(settings) if settings.redis_url else None
        self.kind = "celery" if self.celery else "embedded"
        self._breaker = CircuitBreaker("The job queue (redis)")
        self._publishing = threading.Lock()  # one connection at a time

    def probe(self) -> None:
        """A full disk can still be read."""
        self._store.put("probe", str(time.time()).encode(), 60)

    def look(self, task: Task) -> Status:
        return self.board.look(digest(task.key))

    def start(self, task: Task, visitor: Visitor) -> Status:
        status = self.board.submit(digest(task.key), json.dumps([task.key, task.upload]), visitor)
        try:
            return self._attended(status)
        except Unavailable:
            self.board.withdraw(digest(task.key), UNREACHABLE)
            return Status("failed", message=UNREACHABLE)

    def keep(self, task: Task, visitor: Visitor) -> Status:
        return self._attended(self.board.keep(digest(task.key), visitor.page))

    def cancel(self, task: Task, visitor: Visitor) -> None:
        self.board.leave(digest(task.key), visitor.page)

    def _attended(self, status: Status) -> Status:
        """Calls a supervisor if one is needed. The call names no job, so it is harmless to lose or repeat."""
        if status.needs_supervisor and self.celery:
            self._publish(self.celery)
        elif status.needs_supervisor:
            threading.Thread(target=self.supervisor.work, daemon=True).start()
        return status

    def _publish(self, celery: Any) -> None:
        impatient = {"socket_timeout": 1, "socket_connect_timeout": 1, "max_retries": 0}
        with (
            self._publishing,
            self._breaker.attempt(),
            celery.connection_for_write(transport_options=impatient) as connection,
        ):
            celery.send_task(CELERY_TASK, connection=connection)
