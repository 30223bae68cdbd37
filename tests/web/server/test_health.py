"""What /healthz and the log count, and how the site comes back from a fault."""

import logging
import shutil
import sqlite3
import time

import psutil

from navsw.web.host import machine
from navsw.web.host.settings import Settings
from navsw.web.server.scheduler import Busy


def test_requests_errors_and_busy_replies_are_counted_and_logged_once_a_day(probe, monkeypatch, caplog):
    site = probe()
    site.view()
    for error in Busy(), ZeroDivisionError():

        def fail(*_, error=error):
            raise error

        monkeypatch.setattr(site.site, "view", fail)
        site.get("/api/view?seed=1")
    health = site.get("/healthz").json
    assert [health[name] for name in ("requests", "errors", "busy")] == [3, 1, 1]
    assert health["peak_megabytes"] > psutil.Process().memory_full_info().uss / 2e6

    tomorrow = time.time() + 24 * 3600
    monkeypatch.setattr("navsw.web.host.counts.time.time", lambda: tomorrow)
    with caplog.at_level(logging.INFO):
        for _ in range(2):
            site.site.counts.watch()
    assert caplog.text.count("In the last 24 h: requests 3, errors 1, busy 1, jobs 0; peak memory") == 1


def test_uploads_and_the_cache_work_again_after_their_folder_is_deleted(probe, tmp_path):
    site = probe(cache_dir=str(tmp_path / "above/cache"))
    site.upload(("a", b"1"))
    shutil.rmtree(tmp_path / "above")
    assert site.site.uploads.files(site.upload(("b", b"2"))) == [("b", b"2")]
    assert site.get("/healthz").json["status"] == "ok"


def test_a_full_disk_is_not_called_healthy(probe, monkeypatch):
    def full(*_):
        raise sqlite3.OperationalError("database or disk is full")

    site = probe()
    with monkeypatch.context() as patch:
        patch.setattr("navsw.web.host.stores.FileStore._put", full)
        health = site.get("/healthz").json
    assert (health["status"], health["jobs"]["state"]) == ("degraded", "down")
    assert site.get("/healthz").json["status"] == "ok"


def test_a_buildpacks_number_of_workers_gives_way_to_the_memory(monkeypatch):
    monkeypatch.setattr(machine, "megabytes", lambda: 512 * 1.048576)
    given = {"WEB_CONCURRENCY": "2"}
    assert Settings.from_environment(given).workers == 2
    assert Settings.from_environment(given | {"WEB_CONCURRENCY_SET_BY": "heroku/python"}).workers == 1
