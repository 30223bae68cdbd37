"""A real Redis, a real Celery worker and gunicorn, each started by the Procfile's own command."""

import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from redis import Redis as RedisClient

from benchmarks.harness import Redis, Site, wait_for
from tests.deployment.services import (
    ENDLESS,
    assert_an_upload_stays_private,
    assert_job_finishes,
    assert_right_view,
    follow,
    job,
    worker,
)
from tests.needs import need


def web(project, url, **environment):
    return Site(None, project, REDIS_URL=url, WEB_CONCURRENCY="1", **environment)


def cache_state(site):
    return site.health()["cache"]["state"]


@pytest.fixture(scope="module")
def services(project, redis):
    with web(project, redis.url) as one, web(project, redis.url) as other:  # noqa: SIM117
        with worker(project, REDIS_URL=redis.url) as celery:
            yield one, other, celery


@pytest.fixture
def database(redis):
    with RedisClient.from_url(redis.url) as client:
        yield client


def stop(site, celery):
    job(site, ENDLESS, "cancel")
    wait_for(lambda: not celery.jobs())


def test_two_web_instances_serve_one_site(services):
    one, other, celery = services
    before = [site.health()["cache"]["computed"] for site in (one, other)]
    for site in (one, other):
        assert_right_view(site, 0.25)
    assert [site.health()["cache"]["computed"] for site in (one, other)] == [before[0] + 1, before[1]]
    assert one.view("")["release"] == other.view("")["release"]
    assert_job_finishes(one, other, 1.5)
    assert {path.name for path in other.folder.iterdir()} == {"stdout", "stderr"}
    assert (": done" in celery.output(), celery.output("stderr")) == (True, "")


def test_they_share_uploads_and_a_removed_one_leaves_nothing(services, database):
    assert_an_upload_stays_private(*services)
    assert database.mget(database.keys("navsw:uploads:*")) == [b"{}"]


def test_a_crowd_that_watches_a_job_writes_nothing_and_fits_twenty_connections(services, redis, database):
    one, other, celery = services
    job(one, ENDLESS, "start")
    wait_for(celery.jobs)
    assert one.jobs() == other.jobs() == []
    with ThreadPoolExecutor(40) as pool:
        list(pool.map(lambda n: services[n % 2].view(f"q={n + 1}"), range(80)))
        celery.process.suspend()  # so that its reports are not counted
        try:
            job(one, ENDLESS, "look")
            before = redis.writes()
            polls = list(pool.map(lambda n: job(services[n % 2], ENDLESS, "look")["state"], range(80)))
            after_polls = redis.writes()
            job(other, ENDLESS, "keep")
            assert (set(polls), after_polls - before, redis.writes() - before) == ({"running"}, 0, 1)
        finally:
            celery.process.resume()
    # Two publishers may add two each for a moment, and this test holds one.
    assert len(database.client_list()) + 4 - 1 <= 20
    stop(other, celery)


def test_a_failed_publish_is_said_at_once_and_leaves_no_job_waiting(project, services, redis, database):
    _, other, _ = services
    database.execute_command("ACL SETUSER mute on >word ~* &* +@all -lpush")
    with web(project, redis.url.replace("//", "//mute:word@")) as mute:
        layer = job(mute, "alpha=0.75", "start")
        assert (layer["state"], "cannot be reached" in layer["words"]) == ("failed", True)
    assert job(other, "alpha=0.75", "look")["state"] == "failed"
    assert_job_finishes(other, other, 0.75)


def test_corrupt_values_in_redis_cost_only_a_recomputation(services, database):
    one, other, _ = services
    one.view("alpha=3.5")
    for key in database.keys("navsw:*"):
        database.set(key, b"\x80 spoilt")
    assert_right_view(other, 3.5)
    assert_job_finishes(one, other, 3.5)


def test_sliders_answer_while_redis_hangs_or_is_down_and_everything_resumes(project, services, redis):
    one, other, celery = services
    job(one, ENDLESS, "start")
    wait_for(celery.jobs)
    for alpha, site, fail in ((4.25, one, redis.process.suspend), (4.5, other, redis.kill)):
        fail()
        assert_right_view(site, alpha)
        assert (site.health()["status"], cache_state(site)) == ("degraded", "down")
        assert job(site, ENDLESS, "look")["state"] == "busy"  # so the page keeps watching
        assert "cannot be reached" in job(site, "", "start")["words"]
    with web(project, redis.url) as newcomer:
        assert_right_view(newcomer, 4.75)
    redis.start()
    for site in (one, other):
        follow(site, ENDLESS, "offer")
        wait_for(lambda site=site: site.health()["status"] == "ok", pause=0.5)
        assert "Traceback" not in site.output()
    wait_for(lambda: not celery.jobs())
    wait_for(lambda: job(one, "alpha=4.25", "start")["state"] == "done", pause=0.5)


def test_rediss_checks_the_certificate_unless_told_otherwise(project, tmp_path):
    need(shutil.which("redis-server") and shutil.which("openssl"), "redis-server and openssl on PATH")
    certificate, key = tmp_path / "certificate", tmp_path / "key"
    request = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost"
    )
    subprocess.run([*request.split(), "-out", certificate, "-keyout", key], check=True, capture_output=True)
    self_signed = {"NAVSW_REDIS_SELF_SIGNED": "on"}
    with Redis(certificate, key) as redis:
        with web(project, redis.url) as site:
            assert cache_state(site) == "down"
            assert "certificate verify failed" in site.output()
        options = "?ssl_cert_reqs=CERT_NONE&socket_timeout=2&health_check_interval=30"
        with (
            web(project, redis.url + options) as site,
            web(project, f"{redis.url}?ssl_ca_certs={certificate}") as trusting,
            worker(project, REDIS_URL=redis.url, **self_signed),
        ):
            assert_job_finishes(site, trusting, 1)
            assert_job_finishes(trusting, site, 2)
