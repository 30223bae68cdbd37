"""The Procfile's web process with no other service."""

import psutil
import pytest

from benchmarks.harness import Process, Site, procfile_command, wait_for
from tests.deployment.services import LONG, SHORT, assert_job_finishes, assert_right_view, follow


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_workers_share_the_cache_and_the_jobs_and_log_to_standard_output():
    with Site(WEB_CONCURRENCY="3") as site:
        wait_for(lambda: len(site.process.children()) == 3)
        assert_right_view(site, "alpha=1.5")
        site.job(SHORT, "start")
        assert_job_finishes(site, SHORT)
        assert "Listening at" in site.output()
        assert ": done" in site.output()
        assert site.output("stderr") == ""


def test_slots_and_the_queue_bound_the_jobs_of_all_workers():
    with Site(NAVSW_JOB_SLOTS="1", NAVSW_JOB_QUEUE="1") as site:
        first, second, third = (f"{LONG}&alpha={alpha}" for alpha in (1, 2, 3))
        site.job(first, "start")
        wait_for(site.jobs)[0].suspend()
        site.job(second, "start")
        assert "busy" in site.job(third, "start")["words"]
        assert (site.job(second, "watch")["state"], len(site.jobs())) == ("queued", 1)
        site.job(first, "cancel")
        follow(site, second, "running")


def test_a_job_ends_at_its_deadline():
    with Site(NAVSW_JOB_SECONDS="3") as site:
        site.job(SHORT, "start")
        wait_for(site.jobs, pause=0.01)[0].suspend()
        assert "deadline of 3 s" in follow(site, SHORT, "failed")["words"]
        assert site.jobs() == []


def test_a_killed_web_worker_fails_its_job_with_a_message_and_a_retry_works():
    with Site() as site:
        site.job(LONG, "start")
        (job,) = wait_for(site.jobs)
        job.parent().kill()
        assert "worker stopped" in follow(site, LONG, "failed")["words"]
        wait_for(lambda: is_gone(job))
        site.job(LONG, "start")
        follow(site, LONG, "running")


@pytest.mark.parametrize(
    ("kind", "environment", "cause"),
    [("worker", {}, "needs REDIS_URL"), ("web", {"NAVSW_JOB_SLOTS": "many"}, "NAVSW_JOB_SLOTS = 'many'")],
)
def test_a_wrong_setting_stops_the_process_with_its_cause(kind, environment, cause):
    with Process(procfile_command(kind), **environment) as running:
        assert running.process.wait(60) != 0
        assert cause in running.output() + running.output("stderr")
