"""The `navsw` command. For others it serves from every core where it can; otherwise from one process."""

import argparse
import os
import sys
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from dash import Dash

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


def _workers(host: str, settings: Settings) -> int:
    # On macOS a process that is forked once the system's libraries are loaded can crash.
    if sys.platform == "darwin" or not hasattr(os, "fork") or not find_spec("gunicorn"):
        return 1
    if host not in addresses.EVERY_INTERFACE and addresses.is_local(host):
        return 1
    fitting = min(machine.cores(), int(machine.megabytes() / _MEGABYTES_FOR_A_WORKER), _MOST_WORKERS)
    return count_workers(settings, default=max(fitting, 1))


def announcement(host: str, port: int, prefix: str = "") -> str:
    def url(name: str) -> str:
        return f"http://{addresses.in_url(name)}:{port}{prefix}/"

    everywhere = host in addresses.EVERY_INTERFACE
    lines = [f"Serving on {url('127.0.0.1' if everywhere else host)} (Ctrl+C stops it)"]
    if everywhere and (found := addresses.reachable()):
        lines.append(f"Others on your network can open {' or '.join(url(each.address) for each in found)}")
    elif everywhere:
        lines.append("This machine is on no network just now, so nobody else can connect.")
    elif addresses.is_local(host):
        lines.append("Only this machine can connect. To let others in, add --host 0.0.0.0")
    return "\n".join(lines)


def _settings(lessons: str | None, has_app: bool) -> Settings:
    settings = Settings.from_environment()
    if lessons and has_app:
        raise ParameterError("This application is set up already. Name its lessons in NAVSW_LESSONS.")
    if lessons:
        settings = replace(settings, lessons=str(Path(lessons).expanduser()))
    if settings.lessons and not Path(settings.lessons).is_dir():
        raise ParameterError(f"The lessons must be in a folder, and {settings.lessons} is none.")
    return settings


def main(app: Dash | None = None) -> None:
    parser = argparse.ArgumentParser(prog="navsw", description="Serve the navsw dashboard.")
    parser.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 lets others connect (default: %(default)s)"
    )
    parser.add_argument("--port", default=os.environ.get("PORT") or "8050", help="default: $PORT, or 8050")
    parser.add_argument(
        "--lessons", metavar="DIR", help="a folder of your own lessons (default: $NAVSW_LESSONS)"
    )
    parser.add_argument("--version", action="version", version=__version__)
    arguments = parser.parse_args()
    host = arguments.host.strip("[]")
    try:
        port = int(read_number(arguments.port, _PORT))
        settings = _settings(arguments.lessons, app is not None)
        listeners = listen(host, port)
    except ParameterError as error:
        parser.error(str(error))
    except (OSError, ValueError) as error:
        parser.exit(1, f"navsw: cannot listen on {arguments.host} port {arguments.port}: {error}\n")
    server = (app or create_app(settings)).server
    server.config["LISTENS"] = host, port
    print(announcement(host, port, settings.prefix), flush=True)
    with suppress(KeyboardInterrupt):
        if (workers := _workers(host, settings)) == 1:
            one_process.serve(server, listeners, settings)
        else:
            from navsw.web.server import prefork  # here, because Windows cannot import gunicorn

            prefork.serve(server, listeners, workers)
