"""The `navsw` command, which is also what `python app.py` runs.

When other machines may connect, it serves from several worker processes if it can. Otherwise it uses one.
"""

import argparse
import os
import socket
import sys
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from dash import Dash
from flask import Flask

from navsw.model import ParameterError, Range
from navsw.numerals import read_number
from navsw.version import __version__
from navsw.web.host import machine
from navsw.web.host.settings import Settings
from navsw.web.host.stores import count_workers
from navsw.web.server import addresses, one_process
from navsw.web.server.application import create_app
from navsw.web.server.listening import listen

_PORT = Range("port", 1, 65535, whole=True)
_MOST_WORKERS = 8
_MEGABYTES_FOR_A_WORKER = 500  # with its share of the jobs


def _can_fork_workers() -> bool:
    """Return whether gunicorn can run on this system."""
    # On macOS a process that is forked once the system's libraries are loaded can crash.
    if sys.platform == "darwin":
        return False
    return hasattr(os, "fork") and find_spec("gunicorn") is not None


def _workers(host: str, settings: Settings) -> int:
    """Return how many worker processes should serve this address."""
    is_for_this_machine_only = host not in addresses.EVERY_INTERFACE and addresses.is_local(host)
    if is_for_this_machine_only or not _can_fork_workers():
        return 1
    fitting_in_memory = int(machine.megabytes() / _MEGABYTES_FOR_A_WORKER)
    fitting = min(machine.cores(), fitting_in_memory, _MOST_WORKERS)
    return count_workers(settings, default=max(fitting, 1))


def announcement(host: str, port: int, prefix: str = "") -> str:
    """Return the lines that tell the user where the site is, and who else can reach it."""

    def url(name: str) -> str:
        return f"http://{addresses.in_url(name)}:{port}{prefix}/"

    if host not in addresses.EVERY_INTERFACE:
        lines = [f"Serving on {url(host)} (Ctrl+C stops it)"]
        if addresses.is_local(host):
            lines.append("Only this machine can connect. To let others in, add --host 0.0.0.0")
        return "\n".join(lines)

    lines = [f"Serving on {url('127.0.0.1')} (Ctrl+C stops it)"]
    urls = [url(interface.address) for interface in addresses.reachable()]
    if urls:
        lines.append(f"Others on your network can open {' or '.join(urls)}")
    else:
        lines.append("This machine is on no network just now, so nobody else can connect.")
    return "\n".join(lines)


def _settings(lessons: str | None, has_app: bool) -> Settings:
    """Read the settings from the environment. A folder given with --lessons overrides NAVSW_LESSONS."""
    settings = Settings.from_environment()
    if lessons and has_app:
        raise ParameterError("This application is set up already. Name its lessons in NAVSW_LESSONS.")
    if lessons:
        settings = replace(settings, lessons=str(Path(lessons).expanduser()))
    if settings.lessons and not Path(settings.lessons).is_dir():
        raise ParameterError(f"The lessons must be in a folder, and {settings.lessons} is none.")
    return settings


def _make_parser() -> argparse.ArgumentParser:
    """Return the parser of the command's flags."""
    parser = argparse.ArgumentParser(prog="navsw", description="Serve the navsw dashboard.")
    parser.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 lets others connect (default: %(default)s)"
    )
    parser.add_argument("--port", default=os.environ.get("PORT") or "8050", help="default: $PORT, or 8050")
    parser.add_argument(
        "--lessons", metavar="DIR", help="a folder of your own lessons (default: $NAVSW_LESSONS)"
    )
    parser.add_argument("--version", action="version", version=__version__)
    return parser


def _serve(server: Flask, listeners: list[socket.socket], host: str, settings: Settings) -> None:
    """Answer requests on the open sockets until the process is stopped."""
    workers = _workers(host, settings)
    if workers == 1:
        one_process.serve(server, listeners, settings)
    else:
        from navsw.web.server import prefork  # here, because Windows cannot import gunicorn

        prefork.serve(server, listeners, workers)


def main(app: Dash | None = None) -> None:
    """Read the command line and serve `app`, or by default the usual dashboard."""
    parser = _make_parser()
    arguments = parser.parse_args()
    host = arguments.host.strip("[]")  # an IPv6 address may be written in brackets

    # The port is opened before the application is built, so that a mistake is reported at once.
    try:
        port = int(read_number(arguments.port, _PORT))
        settings = _settings(arguments.lessons, has_app=app is not None)
        listeners = listen(host, port)
    except ParameterError as error:
        parser.error(str(error))
    except (OSError, ValueError) as error:
        parser.exit(1, f"navsw: cannot listen on {arguments.host} port {arguments.port}: {error}\n")

    if app is None:
        app = create_app(settings)
    app.server.config["LISTENS"] = host, port  # links for other devices are made from it
    print(announcement(host, port, settings.prefix), flush=True)
    with suppress(KeyboardInterrupt):
        _serve(app.server, listeners, host, settings)
