"""The `navsw` command: serves the dashboard with waitress, which runs on every OS."""

import argparse
import os
from contextlib import suppress

from dash import Dash
from waitress.server import create_server

from navsw.model import ParameterError, Range
from navsw.version import __version__
from navsw.web.application import create_app
from navsw.web.guards import LARGEST_BODY
from navsw.web.numerals import read_number

_PORT = Range("port", 1, 65535, whole=True)


def main(app: Dash | None = None) -> None:
    parser = argparse.ArgumentParser(prog="navsw", description="Serve the navsw dashboard.")
    parser.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 lets others connect (default: %(default)s)"
    )
    parser.add_argument("--port", default=os.environ.get("PORT") or "8050", help="default: $PORT, or 8050")
    parser.add_argument("--version", action="version", version=__version__)
    arguments = parser.parse_args()
    try:
        port = read_number(arguments.port, _PORT)
        server = create_server(
            (app or create_app()).server,
            host=arguments.host,
            port=port,
            threads=8,
            connection_limit=500,  # a browser holds up to six; Windows allows 512 in all
            channel_timeout=10,
            cleanup_interval=5,
            max_request_body_size=10 * LARGEST_BODY,
            outbuf_overflow=10**7,  # never spill a reply to the disk, which may be full
        )
    except ParameterError as error:
        parser.error(str(error))
    except (OSError, ValueError) as error:
        parser.exit(1, f"navsw: cannot listen on {arguments.host} port {arguments.port}: {error}\n")
    host = f"[{arguments.host}]" if ":" in arguments.host else arguments.host
    print(f"Serving on http://{host}:{port}/ (Ctrl+C stops it)", flush=True)
    with suppress(KeyboardInterrupt):
        server.run()
