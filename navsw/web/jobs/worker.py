"""The Celery application of the Procfile's `worker:` line."""

import logging

from celery import signals

from navsw.web.jobs.runners import CELERY_TASK, make_celery, open_board
from navsw.web.jobs.supervisor import supervise
from navsw.web.logs import log_to_stdout
from navsw.web.settings import Settings

settings = Settings.from_environment()
if not settings.redis_url:
    raise SystemExit("The worker needs REDIS_URL. Without it the web process runs long jobs itself.")

app = make_celery(settings)
board = open_board(settings)


def run_job(run: str, key: str) -> None:
    supervise(board, run, key, settings)


app.task(name=CELERY_TASK)(run_job)
log_to_stdout()
logging.captureWarnings(True)
signals.setup_logging.connect(lambda **_: None, weak=False)  # with a listener, Celery leaves logging alone
