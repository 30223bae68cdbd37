"""Serving from several processes with gunicorn, for the Procfile and for the command. Not for Windows."""

import mmap
import os
import signal
import socket
import threading
import time
from pathlib import Path
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication  # type: ignore[import-untyped]
from gunicorn.workers.gthread import ThreadWorker  # type: ignore[import-untyped]

from navsw.web.host import machine
from navsw.web.server.listening import KEEP_ALIVE, THREADS

_SEATS = 64
_MOST_PASSES = 30
# For each worker, its connections and when it counted them. Made before the fork, so all share it.
_loads = memoryview(mmap.mmap(-1, 16 * _SEATS)).cast("d")


class Worker(ThreadWorker):  # type: ignore[misc]
    """gunicorn's threaded worker, made fit for browsers that connect to it directly and stay.

    It overrides methods that differ between gunicorn's versions, so requirements.txt allows only one.
    """

    _passes = 0

    def notify(self) -> None:
        super().notify()
        seat = 2 * (self.age % _SEATS)
        _loads[seat], _loads[seat + 1] = self.nr_conns, time.monotonic()

    def accept(self, listener: Any) -> None:
        """Briefly leaves a connection to a worker that has fewer, lest one get most of a hall for good."""
        lately = time.monotonic() - 2
        others = [count for count, at in zip(_loads[::2], _loads[1::2], strict=True) if at > lately]
        if self.nr_conns > min(others, default=self.nr_conns) + 2 and self._passes < _MOST_PASSES:
            self._passes += 1
            time.sleep(0.001)
        else:
            self._passes = 0
            super().accept(listener)

    def enqueue_req(self, conn: Any) -> None:
        """A connection that has sent nothing is set aside at once, and not after holding a thread for 5 s."""
        if not conn.initialized:
            conn.wait_for_data = lambda timeout: type(conn).wait_for_data(conn, 0)
        super().enqueue_req(conn)


def _warm_up(worker: Worker) -> None:
    """After the fork, because macOS's linear algebra may not survive one."""
    threading.Thread(target=worker.wsgi.extensions["navsw"].warm_up, daemon=True).start()


def options(log_level: str = "INFO") -> dict[str, Any]:
    connections = machine.allow_connections()
    return {
        "worker_class": f"{__name__}.Worker",
        "threads": min(THREADS, connections // 4),
        "worker_connections": connections,
        "keepalive": KEEP_ALIVE if connections >= 1000 else 5,
        "preload_app": True,  # import once, and share the memory
        "post_worker_init": _warm_up,
        "graceful_timeout": 10,
        "limit_request_line": 8190,
        "errorlog": "-",
        "logconfig_dict": {
            "root": {"level": "INFO", "handlers": ["console"]},
            "loggers": {
                "gunicorn.error": {"level": log_level, "handlers": [], "propagate": True},
                "gunicorn.access": {"level": "WARNING", "handlers": [], "propagate": False},
            },
        },
        # Nothing is written to the disk, which may be read-only.
        "control_socket_disable": True,
        "worker_tmp_dir": "/dev/shm" if os.access(Path("/dev/shm"), os.W_OK) else None,
    }


def serve(server: Flask, listeners: list[socket.socket], workers: int) -> None:
    chosen = options("WARNING")  # the command has said where it listens
    chosen |= {"workers": workers, "bind": [f"fd://{listener.detach()}" for listener in listeners]}
    # gunicorn takes the signal of a closing terminal as an order to reload. Under nohup it should carry on.
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        chosen["on_reload"] = lambda arbiter: os.kill(os.getpid(), signal.SIGTERM)

    class Application(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in chosen.items():
                self.cfg.set(name, value)

        def load(self) -> Flask:
            return server

    Application().run()
