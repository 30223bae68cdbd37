"""A Redis of 25 MB that evicts nothing, as on the smallest hosts."""

import random

import pytest
from redis import Redis

from navsw.studies.letters import greedy_letter
from navsw.web.extensions.classroom import rooms
from navsw.web.extensions.classroom.records import MOST_LETTERS
from navsw.web.host.settings import Settings
from navsw.web.jobs.results import Results
from tests.web.client import Client
from tests.web.views.test_classroom import POLL, Room, ask, post, vote

LIMIT = 25_000_000


@pytest.fixture
def server(redis):
    with Redis.from_url(redis.url) as client:
        client.flushall()
        client.config_set("maxmemory", LIMIT)
        yield client


@pytest.fixture
def client(redis, server):
    defaults = Settings.from_environment({"REDIS_URL": redis.url})
    return Client(redis_url=redis.url, upload_total_megabytes=defaults.upload_total_megabytes)


def fill_cache(client, entries):
    noise = random.Random(1)
    for n in range(entries):
        for namespace in ("views", "layers"):
            client.site.cache.put(
                namespace, f"key {n}", noise.randbytes(noise.choice([2_000, 9_000, 33_000, 60_000]))
            )


def cached_bytes(server):
    return sum(server.memory_usage(key) for key in server.scan_iter("navsw:cache:*"))


def test_the_cache_keeps_its_newest_entries_within_its_bytes(client, server):
    fill_cache(client, 300)
    assert 2e6 < cached_bytes(server) < 3e6
    another_worker = Client(redis_url=client.site.settings.redis_url).site.cache
    assert another_worker.get("views", "key 299") and not another_worker.get("views", "key 0")


def test_a_full_cache_uploads_job_results_and_a_full_room_all_fit(client, server):
    noise, settings = random.Random(2), client.site.settings
    fill_cache(client, 300)
    for n in range(40):
        Results(settings, client.site.uploads).put(f"job {n}", "", noise.randbytes(270_000))
    handle = client.upload(("a.csv", noise.randbytes(5_900_000)))
    for n in range(30):
        client.site.uploads.keep(handle, f"result {n}", noise.randbytes(270_000))
    room = Room(client)
    letters = [{"world": "C", "seed": n, "path": greedy_letter("C", n).path} for n in range(MOST_LETTERS)]
    room.attend(0, votes=[vote(1)], letters=letters)
    (record,) = server.scan_iter(f"navsw:classroom:{room.code}:????????*")
    for n in range(1, rooms.MOST_STUDENTS):  # copied, since replaying every letter would take a minute
        server.copy(record, f"{record.decode()}{n}")
    assert cached_bytes(server) > 2e6  # it never had to make way
    assert 0.7 * LIMIT < server.info("memory")["used_memory"] < 0.95 * LIMIT


def test_in_a_full_redis_the_cache_makes_way_for_a_vote(client, server):
    room = Room(client)
    fill_cache(client, 100)
    server.config_set("maxmemory", server.info("memory")["used_memory"] - 500_000)
    assert room.attend(1, votes=[vote(2)])["polls"]["letter"]["yours"] == 2
    assert cached_bytes(server) == 0


def test_while_writes_are_refused_a_class_can_be_followed_resumed_and_saved(client, server, monkeypatch):
    room = Room(client)
    room.attend(1, votes=[vote(2)])
    server.config_set("maxmemory", 1)
    monkeypatch.setattr(rooms, "_SEEN_EVERY", 0)
    late = {"room": room.code, "student": f"{1:032x}", "votes": [vote(3, at=2)]}
    assert post(client, "attend", **late).status_code == 503
    assert room.attend(1)["place"] == "lesson=letter&step=1"
    assert room.lead(polls=[POLL])["polls"]["letter"]["voted"] == 1
    assert ask(client, "start", key=room.key)["room"] == room.code
    assert room.table("votes").choice.tolist() == [2]
    assert client.view("alpha=1.3")["figures"]

    server.config_set("maxmemory", LIMIT)
    assert ask(client, "attend", **late)["polls"]["letter"]["yours"] == 3
