"""Serving from one process with waitress: on Windows and macOS, or for this machine alone."""

import logging
import math
import socket
import threading

from flask import Flask
from waitress.server import create_server

from navsw.web.host import machine
from navsw.web.host.settings import Settings
from navsw.web.server.listening import KEEP_ALIVE, THREADS

log = logging.getLogger(__name__)

_SOCKETS_IN_A_LOOP = 500  # on Windows, one call of select() can watch 512
_CONNECTIONS_OF_A_BROWSER = 6
_FEW_BROWSERS = 160


def serve(server: Flask, listeners: list[socket.socket], settings: Settings) -> None:
    """Run several of waitress's event loops on the same listeners. A full one leaves newcomers to others."""
    connections = machine.allow_connections()
    browsers = connections // _CONNECTIONS_OF_A_BROWSER
    # waitress takes a download that makes no progress for an idle connection, so this must outlast a stall.
    idle_seconds = KEEP_ALIVE
    if browsers < _FEW_BROWSERS:  # then idle connections must soon make way
        idle_seconds = 3
        log.warning(
            "The limit on open files leaves room for only %d browsers at once. Raise it for a class.",
            browsers,
        )
    count = math.ceil(connections / _SOCKETS_IN_A_LOOP)
    loops = [
        create_server(
            server,
            sockets=[listener.dup() for listener in listeners],
            threads=max(THREADS // count, THREADS // 4),
            connection_limit=connections // count,
            asyncore_use_poll=True,  # where there is no poll(), waitress uses select()
            channel_timeout=idle_seconds,
            cleanup_interval=1,
            clear_untrusted_proxy_headers=False,  # they are how the app knows that it is behind a proxy
            max_request_body_size=2 * settings.upload_megabytes * 10**6 if settings.uploads else 10**6,
            outbuf_overflow=10**7,  # never spill a reply to the disk, which may be full
        )
        for _ in range(count)
    ]
    for loop in loops[1:]:
        threading.Thread(target=loop.run, daemon=True).start()
    loops[0].run()  # in the main thread, which hears Ctrl+C
