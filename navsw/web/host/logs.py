"""Logs go to standard output, where hosts collect them."""

import logging
import sys
import traceback


def log_to_stdout() -> None:
    """Does nothing if the program has set up logging itself."""
    logging.basicConfig(
        stream=sys.stdout, level=logging.INFO, format="%(asctime)s %(levelname)s %(name)s: %(message)s"
    )
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # it warns whenever a request has to wait


def without_message(error: BaseException) -> str:
    """Where an error arose, but not its message, which could quote a private upload."""
    return "".join(["Traceback:\n", *traceback.format_tb(error.__traceback__), type(error).__name__])
