"""The Celery application of the Procfile's `worker:` line."""

import logging

from celery import signals

from navsw.web.host.logs import log_to_stdout
from navsw.web.host.settings import Settings
from navsw.web.host.uploads import Uploads
from navsw.web.jobs.runners import CELERY_TASK, Jobs

settings = Settings.from_environment()
jobs = Jobs(settings, Uploads(settings))
if jobs.celery is None:
    raise SystemExit("The worker needs REDIS_URL. Without it the web process runs long jobs itself.")

app = jobs.celery


def work() -> None:
    jobs.supervisor.work()


app.task(name=CELERY_TASK)(work)
log_to_stdout()
logging.captureWarnings(True)
signals.setup_logging.connect(lambda **_: None, weak=False)  # with a listener, Celery leaves logging alone
