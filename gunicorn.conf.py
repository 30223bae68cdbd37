"""gunicorn reads this file by itself."""

import os
from pathlib import Path

workers = int(os.environ.get("WEB_CONCURRENCY") or 2)
threads = 8  # idle connections would block workers without threads
preload_app = True  # import once, and share the memory
graceful_timeout = 10
errorlog = "-"
logconfig_dict = {
    "root": {"level": "INFO", "handlers": ["console"]},
    "loggers": {
        "gunicorn.error": {"level": "INFO", "handlers": [], "propagate": True},
        "gunicorn.access": {"level": "WARNING", "handlers": [], "propagate": False},
    },
}

# Nothing is written to the disk, which may be read-only.
control_socket_disable = True
worker_tmp_dir = "/dev/shm" if os.access(Path("/dev/shm"), os.W_OK) else None
