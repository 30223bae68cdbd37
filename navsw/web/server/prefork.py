"""Serving from several processes with gunicorn, for the Procfile and for the command. Not for Windows."""

import os
import socket
from pathlib import Path
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication
from gunicorn.workers.gthread import ThreadWorker

from navsw.web.host import machine
from navsw.web.server.listening import KEEP_ALIVE, THREADS


class Worker(ThreadWorker):  # type: ignore[misc]
    """gunicorn's threaded worker, except that a connection which has sent nothing gets no thread.

    Browsers open spare connections, and gunicorn would let each hold a thread for 5 s.
    """

    def enqueue_req(self, conn: Any) -> None:
        if not conn.initialized:
            conn.wait_for_data = lambda timeout: type(conn).wait_for_data(conn, 0)
        super().enqueue_req(conn)


def options() -> dict[str, Any]:
    connections = machine.allow_connections()
    return {
        "worker_class": f"{__name__}.Worker",
        "threads": min(THREADS, connections // 4),
        "worker_connections": connections,
        "keepalive": KEEP_ALIVE if connections >= 1000 else 5,
        "preload_app": True,  # import once, and share the memory
        "graceful_timeout": 10,
        "limit_request_line": 8190,
        "errorlog": "-",
        "logconfig_dict": {
            "root": {"level": "INFO", "handlers": ["console"]},
            "loggers": {
                "gunicorn.error": {"level": "INFO", "handlers": [], "propagate": True},
                "gunicorn.access": {"level": "WARNING", "handlers": [], "propagate": False},
            },
        },
        # Nothing is written to the disk, which may be read-only.
        "control_socket_disable": True,
        "worker_tmp_dir": "/dev/shm" if os.access(Path("/dev/shm"), os.W_OK) else None,
    }


def serve(server: Flask, listeners: list[socket.socket], workers: int) -> None:
    chosen = options() | {"workers": workers, "bind": [f"fd://{listener.detach()}" for listener in listeners]}
    chosen["logconfig_dict"]["loggers"]["gunicorn.error"]["level"] = "WARNING"  # the command has said where

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in chosen.items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return server

    Application().run()
