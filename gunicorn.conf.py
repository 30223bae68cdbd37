"""gunicorn reads this file by itself. Its flags, such as --bind, win over what is set here."""

import os

from navsw.web.host import machine
from navsw.web.host.settings import Settings, default_workers
from navsw.web.host.stores import can_share
from navsw.web.server import listening, prefork

globals().update(prefork.options())
_settings = Settings.from_environment()
# With nowhere to share it, each worker would have its own board of jobs.
workers = (_settings.workers or default_workers(machine.megabytes())) if can_share(_settings) else 1
if os.environ.get("PORT"):
    bind = listening.every_interface(os.environ["PORT"])
