"""A real Redis, a real Celery worker and gunicorn, each started by the Procfile's own command."""

import shutil
import subprocess

import pytest
from redis import Redis as RedisClient

from benchmarks.harness import Redis, Site, wait_for
from tests.deployment.services import (
    LONG,
    SHORT,
    assert_job_finishes,
    assert_right_view,
    follow,
    worker,
)
from tests.needs import need


def web(url):
    return Site(REDIS_URL=url, WEB_CONCURRENCY="1")


def cache_state(site):
    return site.health()["cache"]["state"]


def test_two_web_instances_serve_one_site(redis):
    with web(redis.url) as one, web(redis.url) as other, worker(REDIS_URL=redis.url) as celery:
        for site in (one, other):
            assert_right_view(site, "alpha=1.5")
        assert [site.health()["cache"]["computed"] for site in (one, other)] == [1, 0]

        one.job(SHORT, "start")
        assert_job_finishes(other, SHORT)
        assert one.job(SHORT, "look")["state"] == "done"

        one.job(LONG, "start")
        wait_for(celery.jobs)[0].suspend()
        assert one.jobs() == other.jobs() == []
        one.kill()
        assert other.job(LONG, "watch")["state"] == "running"
        other.job(LONG, "cancel")
        wait_for(lambda: not celery.jobs())

        assert {path.name for path in other.folder.iterdir()} == {"stdout", "stderr"}
        assert (": done" in celery.output(), celery.output("stderr")) == (True, "")


def test_a_killed_or_missing_celery_worker_gives_a_message_and_a_retry_works(redis):
    with web(redis.url) as site, worker(REDIS_URL=redis.url) as celery:
        site.job(SHORT, "start")
        wait_for(celery.jobs, pause=0.01)
        celery.kill()
        assert "worker stopped" in follow(site, SHORT, "failed")["words"]
        site.job(SHORT, "start")
        assert "No worker took" in follow(site, SHORT, "failed")["words"]
        with worker(REDIS_URL=redis.url):
            site.job(SHORT, "start")
            assert_job_finishes(site, SHORT)


@pytest.mark.parametrize("moment", ["at start", "midway"])
@pytest.mark.parametrize("fault", ["down", "hung"])
def test_sliders_answer_without_redis_and_the_cache_resumes(redis, fault, moment):
    def fail():
        redis.kill() if fault == "down" else redis.process.suspend()

    if moment == "at start":
        fail()
    with web(redis.url) as site:
        if moment == "midway":
            assert_right_view(site, "alpha=0.5")
            fail()
        for alpha in (1, 1.5, 2.5):
            assert_right_view(site, f"alpha={alpha}")
        assert (site.health()["status"], cache_state(site)) == ("degraded", "down")
        assert "cannot be reached" in site.job(SHORT, "start")["words"]

        redis.start() if fault == "down" else redis.process.resume()
        wait_for(lambda: site.health()["status"] == "ok", pause=0.5)
        with RedisClient.from_url(redis.url) as client:
            client.flushall()
            site.view("alpha=3")
            assert len(client.keys("navsw:cache:views:*")) == 1
        assert "Traceback" not in site.output()


def test_jobs_resume_after_redis_restarts(redis):
    with web(redis.url) as site, worker(REDIS_URL=redis.url) as celery:
        site.job(LONG, "start")
        wait_for(celery.jobs)[0].suspend()
        redis.kill()
        redis.start()
        follow(site, LONG, "lost")
        wait_for(lambda: not celery.jobs())
        site.job(SHORT, "start")
        assert_job_finishes(site, SHORT)


def test_corrupt_values_in_redis_cost_only_a_recomputation(redis):
    with web(redis.url) as one, web(redis.url) as other, RedisClient.from_url(redis.url) as client:
        one.view("alpha=1.5")
        one.health()
        for key in client.keys("navsw:*"):
            client.set(key, b"\x80 spoilt")
        assert_right_view(other, "alpha=1.5")
        assert other.health()["status"] == "ok"


def test_rediss_checks_the_certificate_unless_told_otherwise(tmp_path):
    need(shutil.which("redis-server") and shutil.which("openssl"), "redis-server and openssl on PATH")
    certificate, key = tmp_path / "certificate", tmp_path / "key"
    request = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    )
    subprocess.run([*request.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    with Redis(certificate, key) as redis:
        with web(redis.url) as site:
            assert cache_state(site) == "down"
        for option in (f"ssl_ca_certs={certificate}", "ssl_cert_reqs=none"):
            url = f"{redis.url}?{option}"
            with web(url) as site, worker(REDIS_URL=url):
                assert cache_state(site) == "ok"
                site.job(SHORT, "start")
                assert_job_finishes(site, SHORT)
                with RedisClient.from_url(url) as client:
                    client.flushall()
