import pytest
from navsw.web.state import read_strictly

import navsw
from benchmarks.harness import Process, procfile_command, wait_for
from tests.web.client import plotted_time

SHORT, LONG = "d=2&L=5000", "d=2&L=40000"


def worker(**environment):
    running = Process(procfile_command("worker"), **environment)
    wait_for(lambda: "ready" in running.output() or running.process.poll() is not None)
    return running


def follow(site, query, *states):
    """Watches a job, as a page would, until it is in one of `states`."""

    def look():
        layer = site.job(query, "watch")
        return layer if layer["state"] in states else None

    return wait_for(look, pause=0.2)


def assert_right_view(site, query):
    right = navsw.solve(read_strictly(query).model).time
    assert plotted_time(site.view(query)) == pytest.approx(right, rel=1e-8)


def assert_job_finishes(site, query):
    layer = follow(site, query, "done", "failed", "lost")
    assert layer["state"] == "done", layer["words"]
    right = navsw.solve(read_strictly(query).model, "lattice").time
    assert layer["traces"]["tau"][0]["y"][-1] == pytest.approx(right, rel=1e-8)
