"""gunicorn reads this file by itself. Its flags, such as --bind, win over what is set here."""

import os

from navsw.web.host.settings import Settings
from navsw.web.server import listening, prefork

globals().update(prefork.options())
workers = Settings.from_environment().workers or 2
if os.environ.get("PORT"):
    bind = listening.every_interface(os.environ["PORT"])
