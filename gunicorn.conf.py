"""gunicorn reads this file by itself. Its flags, such as --bind, win over what is set here."""

import os

from navsw.web.host import machine
from navsw.web.host.settings import Settings, default_workers
from navsw.web.host.stores import count_workers
from navsw.web.server import listening, prefork

globals().update(prefork.options())
_settings = Settings.from_environment()
workers = count_workers(_settings, default_workers(machine.megabytes()))
if os.environ.get("PORT"):
    bind = listening.every_interface(os.environ["PORT"])
