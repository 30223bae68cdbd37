"""The process that computes one task: a task key as its argument, JSON lines of news on standard output."""

import json
import os
import sys
import time
from typing import Any

from navsw.web.tasks import Task


def _tell(**news: Any) -> None:
    try:
        print(json.dumps(news), flush=True)
    except OSError:  # the supervisor is gone, so nobody wants the answer
        os._exit(1)


def main(key: str) -> None:
    told = 0.0

    def progress(fraction: float) -> None:
        nonlocal told
        if time.monotonic() - told > 0.1:
            told = time.monotonic()
            _tell(progress=fraction)

    _tell(result=Task.from_key(key).run(progress))


if __name__ == "__main__":
    main(sys.argv[1])
