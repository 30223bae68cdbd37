"""Real servers and a real browser on loopback, for the benchmarks and the tests."""

import json
import os
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self, TypeVar
from urllib.parse import quote

import psutil
import redis

T = TypeVar("T")

ROOT = Path(__file__).parents[1]
BROWSER_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"]
_IN_QUERIES = "=&%+,:"


def find_chromium() -> str | None:
    """The headless shell if it is there, since it has no window to build for each page."""
    names = (
        os.environ.get("CHROMIUM", "chromium-headless-shell"),
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    return next(filter(None, map(shutil.which, names)), None)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def wait_for(probe: Callable[[], T | None], seconds: float = 60, pause: float = 0.05) -> T:
    """The probe's first true answer. A refused connection counts as not yet."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(OSError):
            if answer := probe():
                return answer
        time.sleep(pause)
    raise TimeoutError(f"nothing came of {probe} in {seconds} s")


def procfile_command(kind: str, port: int = 0) -> list[str]:
    """The Procfile's own command, bound to loopback."""
    lines = dict(line.split(": ", 1) for line in (ROOT / "Procfile").read_text().splitlines())
    program, *arguments = shlex.split(lines[kind])
    if kind == "web":
        arguments += ["--bind", f"127.0.0.1:{port}"]
    return [str(Path(sys.executable).with_name(program)), *arguments]


class Process:
    """A command with a clean environment, a scratch cache folder, and its output kept in files."""

    def __init__(self, command: list[str], cwd: Path = ROOT, **environment: str) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        self.folder = Path(self._scratch.name)
        inherited = {
            k: v for k, v in os.environ.items() if not k.startswith(("NAVSW_", "REDIS_", "WEB_", "PORT"))
        }
        self._environment = inherited | {"NAVSW_CACHE_DIR": str(self.folder)} | environment
        self._command, self._cwd = command, cwd
        self.start()

    def start(self) -> None:
        with (self.folder / "stdout").open("a") as out, (self.folder / "stderr").open("a") as err:
            self.process = psutil.Popen(
                self._command,
                cwd=self._cwd,
                env=self._environment,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
            )

    def output(self, stream: str = "stdout") -> str:
        return (self.folder / stream).read_text()

    def jobs(self) -> list[psutil.Process]:
        """The job processes under this one."""
        found = []
        for child in self.process.children(recursive=True):
            with suppress(psutil.Error):
                if "navsw.web.jobs.child" in child.cmdline():
                    found.append(child)
        return found

    def processor_seconds(self) -> float:
        return sum(sum(member.cpu_times()[:2]) for member in [self.process, *self.process.children()])

    def kill(self) -> None:
        with suppress(psutil.Error):
            for member in [self.process, *self.process.children(recursive=True)]:
                with suppress(psutil.Error):
                    member.kill()
        self.process.wait()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.kill()
        self._scratch.cleanup()


class Site(Process):
    """A web server: by default the Procfile's. `command` is given the port."""

    def __init__(
        self, command: Callable[[int], list[str]] | None = None, cwd: Path = ROOT, **environment: str
    ) -> None:
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        super().__init__(
            command(self.port) if command else procfile_command("web", self.port), cwd, **environment
        )

    def start(self) -> None:
        super().start()
        try:
            wait_for(lambda: self.process.poll() is not None or self.get("/"), pause=0.02)
            if self.process.poll() is not None:
                raise RuntimeError(self.output() + self.output("stderr"))
        except BaseException:
            self.kill()
            raise

    def get(self, path: str, body: Any = None) -> bytes:
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(self.url + path, data, {"Content-Type": "application/json"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(
            request, timeout=30
        ) as response:
            return bytes(response.read())

    def health(self) -> Any:
        return json.loads(self.get("/healthz"))

    def view(self, query: str) -> Any:
        return json.loads(self.get(f"/api/view?{quote(query, _IN_QUERIES)}"))

    def job(self, query: str, action: str, watcher: str = "me", layer: str = "lattice") -> Any:
        """Acts on a layer. To "look" is a GET, as when the page watches."""
        address = f"{quote(query, _IN_QUERIES)}&layer={layer}"
        if action == "look":
            return json.loads(self.get(f"/api/layer?{address}"))
        return json.loads(self.get(f"/api/job?{address}", {"action": action, "watcher": watcher}))


class Redis(Process):
    """A real redis-server on loopback. With a certificate and its key it speaks TLS alone."""

    def __init__(self, certificate: Path | None = None, key: Path | None = None) -> None:
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        options: list[object] = ["--port", self.port]
        if certificate:
            self.url = f"rediss://localhost:{self.port}/0"
            options = ["--port", 0, "--tls-port", self.port, "--tls-auth-clients", "no"]
            options += ["--tls-cert-file", certificate, "--tls-key-file", key]
        super().__init__(["redis-server", "--bind", "127.0.0.1", "--save", "", *map(str, options)])

    def start(self) -> None:
        super().start()
        wait_for(lambda: socket.create_connection(("127.0.0.1", self.port))).close()

    def writes(self) -> int:
        """How many changes it has taken since it started."""
        with redis.Redis.from_url(self.url) as client:
            info: Any = client.info("persistence")
        return int(info["rdb_changes_since_last_save"])


def navsw_command(port: int) -> list[str]:
    return [sys.executable, "app.py", "--port", str(port)]


def classroom_command(port: int) -> list[str]:
    """The command as a teacher runs it. It listens for others, but is only ever reached on loopback."""
    return [*navsw_command(port), "--host", "0.0.0.0"]
