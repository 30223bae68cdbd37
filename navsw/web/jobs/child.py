"""The process that computes one task: its order on standard input, JSON lines of news on standard output.

The order is no argument, because anyone on the machine can read those, and it may hold an upload's handle.
"""

import gc
import json
import os
import sys
import time
from typing import Any

from navsw.language import gettext_noop
from navsw.model import ParameterError
from navsw.web.host import uploads
from navsw.web.host.logs import without_message
from navsw.web.host.settings import Settings
from navsw.web.host.storage import Unavailable
from navsw.web.page.tasks import Task


def _tell(**news: Any) -> None:
    try:
        print(json.dumps(news), flush=True)
    except OSError:  # the supervisor is gone, so nobody wants the answer
        os._exit(1)


def main(key: str, upload: str, settings: dict[str, Any], version: str) -> None:
    told = 0.0

    def progress(fraction: float) -> None:
        nonlocal told
        if time.monotonic() - told > 0.1:
            told = time.monotonic()
            _tell(progress=fraction)

    if upload:
        uploads.use(uploads.Uploads(Settings(**settings), version))
    try:
        _tell(result=json.dumps(Task.from_key(key).run(progress), allow_nan=False))
    except ParameterError as error:
        _tell(failure=str(error))
    except Unavailable:
        _tell(failure=gettext_noop("The server's storage cannot be reached just now."))
    except Exception as error:
        if not upload:
            raise
        sys.exit(without_message(error))


if __name__ == "__main__":
    gc.freeze()  # a reader sets off many collections, which need not walk through the libraries
    main(**json.load(sys.stdin))
    os._exit(0)  # the job ends with this process, and tidying up would take a fifth of a second
