"""The Procfile's web process with no other service."""

import os
import re
import runpy
import shutil
import time
from contextlib import ExitStack

import psutil
import pytest

from benchmarks.harness import ROOT, Process, Site, free_port, procfile_command, wait_for
from navsw.web.server import listening
from tests.deployment.services import (
    ENDLESS,
    ask,
    assert_an_upload_stays_private,
    assert_job_finishes,
    assert_right_view,
    connect,
    follow,
    job,
)


@pytest.fixture(scope="module")
def site(project):
    with Site(None, project, WEB_CONCURRENCY="3", NAVSW_JOB_SLOTS="1", NAVSW_JOB_QUEUE="1") as running:
        wait_for(lambda: len(running.process.children()) == 3)
        yield running


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_workers_share_the_jobs_and_log_to_standard_output(site):
    assert_right_view(site, 1.5)
    assert_job_finishes(site, site, 1.5)
    assert "Listening at" in site.output()
    assert ": done" in site.output()
    assert site.output("stderr") == ""


def test_workers_share_uploads(site):
    assert_an_upload_stays_private(site, site, site)


def test_an_upload_that_is_too_large_gets_its_answer_and_not_a_cut_connection(site):
    with connect(site) as connection:
        connection.request("POST", "/api/upload", bytes(25 * 10**6))
        assert b"at most 20 MB" in connection.getresponse().read()


def test_slots_and_the_queue_bound_the_jobs_of_all_workers(site):
    first, second, third = (f"{ENDLESS}&alpha={alpha}" for alpha in (1, 2, 3))
    job(site, first, "start")
    wait_for(site.jobs)
    job(site, second, "start")
    assert "queue" in job(site, third, "start")["words"]
    assert (job(site, second, "keep")["state"], len(site.jobs())) == ("queued", 1)
    job(site, first, "cancel")
    follow(site, second, "running")
    job(site, second, "cancel")
    wait_for(lambda: not site.jobs())


def test_silent_connections_hold_no_thread_and_idle_ones_stay_open(site):
    with ExitStack() as stack:
        idle = stack.enter_context(connect(site))
        ask(idle, "/healthz")
        silent = [stack.enter_context(connect(site)) for _ in range(4 * listening.THREADS)]
        with connect(site, timeout=4) as connection:  # gunicorn's own worker would wait 5 s for each
            assert ask(connection, "/healthz")["status"] == "ok"
        time.sleep(3.2)  # and would close an idle connection after 2 s
        assert ask(idle, "/healthz")["status"] == ask(silent[0], "/healthz")["status"] == "ok"
    assert listening.KEEP_ALIVE > 90


def test_a_killed_web_worker_fails_its_job_with_a_message_and_a_retry_works(site):
    job(site, ENDLESS, "start")
    (child,) = wait_for(site.jobs)
    child.parent().kill()
    assert "worker stopped" in follow(site, ENDLESS, "failed")["words"]
    wait_for(lambda: is_gone(child))
    job(site, ENDLESS, "start")
    follow(site, ENDLESS, "running")
    job(site, ENDLESS, "cancel")
    wait_for(lambda: not site.jobs())


@pytest.mark.skipif(not psutil.LINUX, reason="It limits another process.")
def test_on_a_full_disk_all_workers_say_try_again_and_heal_at_once(site):
    def limit_files(size):
        for worker in site.process.children():
            worker.rlimit(psutil.RLIMIT_FSIZE, (size, psutil.RLIM_INFINITY))

    wait_for(lambda: len(site.process.children()) == 3)
    limit_files(0)
    try:
        for n in range(12):
            reply = job(site, ENDLESS, "start")
            assert (reply["state"], site.health()["status"], site.jobs()) == ("busy", "degraded", [])
            assert "Try again" in reply["words"]
            assert_right_view(site, n / 8)
    finally:
        limit_files(psutil.RLIM_INFINITY)
    assert_job_finishes(site, site, 2.5)
    wait_for(lambda: site.health()["status"] == "ok")


def test_with_nowhere_to_share_its_jobs_there_is_one_worker(monkeypatch):
    monkeypatch.setenv("WEB_CONCURRENCY", "2")
    assert runpy.run_path(str(ROOT / "gunicorn.conf.py"))["workers"] == 2
    monkeypatch.setattr("navsw.web.host.stores.private_folder", lambda chosen: None)
    assert runpy.run_path(str(ROOT / "gunicorn.conf.py"))["workers"] == 1


def test_with_only_a_port_the_procfile_listens_on_ipv4_and_ipv6(project):
    port = free_port()
    with Process(procfile_command("web")[:-2], project, PORT=str(port), WEB_CONCURRENCY="1") as running:
        running.port = port
        for host in ["127.0.0.1", *["::1"] * listening._has_ipv6("::1")]:
            with wait_for(lambda host=host: connect(running, host=host)) as connection:
                assert ask(connection, "/healthz")["status"] == "ok"


def test_a_release_with_fixed_file_dates_is_told_from_the_last(project, site, tmp_path):
    def told(server):
        return re.search(r"/static/(\w+)/", server.get("/").decode())[1], server.view("")["release"]

    shutil.copytree(project, tmp_path, dirs_exist_ok=True)
    style = tmp_path / "navsw/probe/view.css"
    before = style.stat()
    style.write_text(style.read_text().swapcase())
    os.utime(style, ns=(before.st_atime_ns, before.st_mtime_ns))
    with Site(None, tmp_path, WEB_CONCURRENCY="1") as newer:
        assert all(old != new for old, new in zip(told(site), told(newer), strict=True))


@pytest.mark.parametrize(
    ("kind", "environment", "cause"),
    [("worker", {}, "needs REDIS_URL"), ("web", {"NAVSW_JOB_SLOTS": "many"}, "NAVSW_JOB_SLOTS = 'many'")],
)
def test_a_wrong_setting_stops_the_process_with_its_cause(project, kind, environment, cause):
    with Process(procfile_command(kind), project, **environment) as running:
        assert running.process.wait(60) != 0
        assert cause in running.output() + running.output("stderr")
