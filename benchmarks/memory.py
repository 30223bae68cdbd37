"""The memory of all the smallest host's processes together, while the largest uploads are worked on."""

import http.client
import io
import json
import re
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from functools import partial
from itertools import count, product
from pathlib import Path
from typing import Any

from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart

from benchmarks import limits
from benchmarks.harness import ROOT, Site
from benchmarks.limits import Files, Largest
from benchmarks.report import Figure
from benchmarks.server import fetch_layers
from navsw.studies.letters import greedy_letter
from navsw.web.extensions.classroom.records import MOST_LETTERS
from navsw.web.extensions.classroom.rooms import MOST_STUDENTS
from navsw.web.views import DASHBOARD
from navsw.web.views.network.limits import limits as page_limits

SMALL_HOST = {
    "WEB_CONCURRENCY": "1",
    "NAVSW_TABLE_MEGABYTES": "35",
    "NAVSW_JOB_SLOTS": "1",
    "NAVSW_JOB_MEGABYTES": "200",
}
_NEW = count()  # so that no view is cached
_QUERY = "view=network&more=1"
_AT_ONCE = "api/view?", "api/view?from=7&", "api/layer?layer=reading&", "export/network-nodes.csv?"


def _megabytes(site: Site) -> float:
    """Each process's share of what they have allocated, and the libraries' files once."""
    allocated, files = 0, [0]
    for member in (site.process, *site.process.children(recursive=True)):
        with suppress(OSError, KeyError):
            text = "".join(
                Path(f"/proc/{member.pid}/{name}").read_text() for name in ("smaps_rollup", "status")
            )
            sizes = {name: 1024 * int(size) for name, size in re.findall(r"(\w+):\s+(\d+) kB", text)}
            allocated += sizes["Pss_Anon"] + sizes["Pss_Shmem"]
            files.append(sizes["RssFile"])
    return (allocated + max(files)) / 1e6


def _ask(
    site: Site, path: str, handle: str, body: bytes | None = None, kind: str = "application/json"
) -> Any:
    """The reply, if it is JSON. Only a GET is compressed, as for a browser, and then it is not read."""
    headers = {"X-Navsw-Upload": handle, "Content-Type": kind} | ({} if body else {"Accept-Encoding": "gzip"})
    with closing(http.client.HTTPConnection("127.0.0.1", site.port, timeout=120)) as connection:
        connection.request("POST" if body else "GET", f"/{path}", body, headers)
        response = connection.getresponse()
        data = response.read()
    if response.status >= 500 or (body and response.status != 200):
        raise RuntimeError(f"{path}: {data[:200]!r}")
    return json.loads(data) if body else None


def _run_jobs(site: Site, handle: str, query: str) -> None:
    for stage in limits.STAGES:
        action, reply = "start", {"state": "queued"}
        while reply["state"] in ("queued", "running"):
            body = json.dumps({"action": action, "watcher": "me"}).encode()
            action, reply = "keep", _ask(site, f"api/job?{query}&layer={stage}", handle, body)
            time.sleep(0.3)
        if reply["state"] != "done":
            raise RuntimeError(f"{stage}: {reply}")


def _fill_a_room(site: Site) -> Callable[[], object]:
    """Every seat is taken, and every letter has used all its hand-overs. Return what saves the routes."""
    teacher = {"key": "f" * 32}
    teacher["room"] = json.loads(site.get("/api/letter/start", teacher))["room"]
    letters = [{"world": "C", "seed": n, "path": greedy_letter("C", n).path} for n in range(MOST_LETTERS)]
    for student in range(MOST_STUDENTS):
        site.get(
            "/api/letter/attend", {"room": teacher["room"], "student": f"{student:032x}", "letters": letters}
        )
    # Not compressed, which is the larger reply.
    return partial(site.get, "/api/letter/save", teacher | {"file": "routes"})


def peak(
    site: Site, files: Files, answers: str = "", meanwhile: Sequence[Callable[[], object]] = ()
) -> float:
    """From the upload to the end of its last job, with four requests about it at all times.

    The calls in `meanwhile` are repeated too, side by side.
    """
    over, seen, query = threading.Event(), [0.0], f"{_QUERY}&read={answers}"

    def repeat(step: Callable[[], object], pause: float) -> None:
        while not over.wait(pause):
            step()

    parts = MultiDict([("files", FileStorage(io.BytesIO(data), name)) for name, data in files])
    boundary, body = encode_multipart(parts)
    with ThreadPoolExecutor(1 + len(_AT_ONCE) + len(meanwhile)) as pool:
        tasks = [pool.submit(repeat, lambda: seen.append(_megabytes(site)), 0.02)]
        try:
            handle = _ask(site, "api/upload", "", body, f"multipart/form-data; boundary={boundary}")["handle"]
            tasks += [
                pool.submit(repeat, partial(_ask, site, path + query, handle), 0.4) for path in _AT_ONCE
            ]
            tasks += [pool.submit(repeat, call, 0.4) for call in meanwhile]
            _run_jobs(site, handle, query)
        finally:
            over.set()
        for task in tasks:
            task.result()
    return max(seen)


def _use_fine_meshes(site: Site) -> None:
    for d, alpha in product(range(1, 5), (5, 9)):
        site.view(f"d={d}&alpha={alpha + next(_NEW) / 1000}&q=1e6&L=1e30")


def _use_every_view(site: Site) -> None:
    """And enough values of α to fill the room for the solvers' tables, on every mesh."""
    for view in DASHBOARD.views:
        fetch_layers(site, site.view(f"view={view}&more=1&checks=1"))
    _use_fine_meshes(site)
    for n in range(300):
        fetch_layers(site, site.view(f"d={1 + n % 4}&alpha={n / 61}&q={1 + n / 7}&L=1e{3 + n % 10}"))


def measure() -> Iterator[Figure]:
    with limits.host(200):
        largest = Largest.within(page_limits())
    with Site(None, ROOT, **SMALL_HOST) as site:
        _use_every_view(site)
        yield Figure("after every view, with full tables", _megabytes(site), "MB")
        for kind, make in {"a network with hubs": Largest.tables, **limits.FORMATS}.items():
            _use_fine_meshes(site)  # again, since a job makes the worker forget them
            files = limits.as_sent(make(largest), largest.limits)
            yield Figure(
                kind, peak(site, files, "density:0.05" if kind == "a full matrix" else ""), "MB", 450
            )
        save_routes, files = _fill_a_room(site), limits.as_sent(Largest.tables(largest), largest.limits)
        _use_fine_meshes(site)
        with_class = peak(site, files, meanwhile=[save_routes, save_routes])
        yield Figure(
            "a network with hubs, while a full room's routes are saved twice at once", with_class, "MB", 450
        )
