"""Apart from the view, so that a job's process starts without Dash."""

import random
import subprocess
import sys
import time

from navsw.model import ParameterError
from navsw.solvers.work import Estimate
from navsw.web.host import uploads
from navsw.web.page.tasks import work


def noise():
    """About half a megabyte, even when compressed."""
    return random.Random(0).randbytes(500_000).hex()


@work(lambda model, does, seconds: Estimate(seconds, 1e6))
def double(model, progress, does, seconds, upload=""):
    text = ""
    if upload:
        text = " ".join(data.decode() for _, data in uploads.store().files(upload))
        uploads.store().keep(upload, "shouted", text.upper().encode())
    ballast = b"x" * 250_000_000 if does == "hog" else b""
    if does == "delegate":
        subprocess.run(
            [sys.executable, "-c", "import time; ballast = b'x' * 250_000_000; time.sleep(60)"], check=False
        )
    while does in ("wait", "hog"):
        progress(0.5)
        time.sleep(0.05)
    if does == "refuse":
        raise ParameterError(f"This cannot be done. {text}".strip())
    if does == "crash":
        raise KeyError(text, upload)
    return {"twice": 2 * model.alpha + len(ballast), "text": noise() if does == "gush" else text}
