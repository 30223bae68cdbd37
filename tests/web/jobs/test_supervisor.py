"""Jobs in real child processes, asked for as the page asks."""

import json

import pytest

from benchmarks.harness import wait_for
from navsw.lru import SharedLRUCache
from navsw.web.host.stores import FileStore
from navsw.web.jobs import supervisor
from navsw.web.jobs.board import Visitor
from navsw.web.server.cache import LARGEST_ENTRY
from tests.web.probe import work


def test_a_result_larger_than_a_cache_entry_reaches_every_worker(probe_with_jobs):
    one, other = probe_with_jobs(), probe_with_jobs()
    query = "does=gush&alpha=1.5&q=3"
    assert one.layer(query, "long")["state"] == "offer"
    assert one.finished(query, "long")["data"] == {"twice": 3, "text": work.noise()}
    assert len(work.noise()) > 10 * LARGEST_ENTRY
    assert other.get(f"/api/layer?{query}&layer=long&v={other.site.release}").cache_control.immutable
    assert other.job(query, "long", "start")["state"] == "done"


@pytest.mark.parametrize(
    ("does", "settings", "words"),
    [
        ("hog", {"job_megabytes": 200}, "The job needed more than 200 MB of memory."),
        ("delegate", {"job_megabytes": 200}, "The job needed more than 200 MB of memory."),
        ("wait", {"job_seconds": 1}, "The job passed its deadline of 1 s."),
        ("refuse", {}, "This cannot be done."),
        ("crash", {}, "The job's process stopped before it had an answer."),
    ],
)
def test_a_job_that_fails_says_why(probe_with_jobs, does, settings, words):
    layer = probe_with_jobs(**settings).finished(f"does={does}", "long")
    assert (layer["state"], layer["words"]) == ("failed", words)


def test_watching_writes_nothing_and_keeping_writes_once(probe_with_jobs, tmp_path, monkeypatch):
    runner, watcher = probe_with_jobs(), probe_with_jobs()
    runner.job("does=wait", "long", "start")
    wait_for(lambda: watcher.layer("does=wait", "long")["progress"] == 0.5)
    writes, run = [], FileStore._run

    def counted(store, work, mode="DEFERRED"):
        if mode != "DEFERRED" and store is not runner.site.jobs.board._store:
            writes.append(work)
        return run(store, work, mode)

    monkeypatch.setattr(FileStore, "_run", counted)
    polls = [watcher.get(f"/api/layer?does={does}&layer=long") for does in ("wait", "answer")]
    assert [poll.json["state"] for poll in polls] == ["running", "offer"]
    assert all(poll.cache_control.no_store for poll in polls)
    assert len(writes) == 0
    assert (watcher.job("does=wait", "long", "keep")["state"], len(writes)) == ("running", 1)
    assert watcher.job("does=wait", "long", "cancel")["state"] == "offer"
    assert watcher.get("/healthz").json["jobs"]["running"] == 0


def test_a_job_too_large_is_never_started(probe):
    client = probe()
    assert client.job("", "vast", "start")["state"] == "too-large"
    assert client.site.jobs.board.load() == {"queued": 0, "running": 0}


def test_the_tables_stay_small_until_the_last_job_ends(probe, monkeypatch):
    """Supervisors run side by side. One that finds no job, or ends first, must leave the other its memory."""
    tables = SharedLRUCache(50e6)
    monkeypatch.setattr(supervisor, "TABLES", tables)
    client = probe(job_megabytes=200, job_slots=2, table_megabytes=50)
    jobs, megabytes = client.site.jobs, []

    def submit(name):
        jobs.board.submit(name, json.dumps([name, ""]), Visitor("address", "page"))

    def compute(run, key, upload):
        megabytes.append(tables.max_bytes / 1e6)
        if key == "first":
            jobs.supervisor.work()  # finds nothing to claim
            megabytes.append(tables.max_bytes / 1e6)
            submit("second")
            jobs.supervisor.work()  # runs the second job to its end
            megabytes.append(tables.max_bytes / 1e6)
        return "null"

    monkeypatch.setattr(jobs.supervisor, "_compute", compute)
    submit("first")
    jobs.supervisor.work()
    assert megabytes == [5, 5, 5, 5]
    assert tables.max_bytes == 50e6
