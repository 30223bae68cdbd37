import errno
import json
import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from navsw.web.host.storage import CircuitBreaker, Unavailable, private_folder
from navsw.web.server import cache
from navsw.web.server.cache import FolderBackend, ResultCache


def alpha_shown(client):
    return client.view("alpha=1.5")["data"]["alpha"]


def entries(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_spellings_of_one_setting_share_an_entry_between_workers(probe):
    one, other = probe(), probe()
    first = one.view("alpha=1.5&q=1&L=1e6")
    assert other.view("L=10^6&q=1.0&α=1,5000000000000002&theme=dark")["data"] == first["data"]
    assert (one.site.cache.computed, other.site.cache.computed) == (1, 0)


def test_another_version_does_not_read_the_entry(tmp_path, monkeypatch):
    ResultCache(FolderBackend(tmp_path), 8).put("views", "key", b"1")
    assert ResultCache(FolderBackend(tmp_path), 8).get("views", "key") == b"1"
    monkeypatch.setattr(cache, "code_version", lambda: "another")
    assert ResultCache(FolderBackend(tmp_path), 8).get("views", "key") is None


def test_the_folder_is_bounded_and_a_shared_slot_never_gives_another_keys_value(tmp_path):
    writer, reader = (ResultCache(FolderBackend(tmp_path), 8) for _ in range(2))
    for n in range(100):
        writer.put("views", str(n), b"%d" % n)
    found = {n: value for n in range(100) if (value := reader.get("views", str(n))) is not None}
    assert len(entries(tmp_path)) == len(found) == 8
    assert all(n == int(value) for n, value in found.items())


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"",
        lambda data: data[:2],
        lambda data: data[: len(data) // 2],
        lambda data: data[:90] + bytes([data[90] ^ 1]) + data[91:],
        lambda data: data[:4] + b"\x80\x04K\x01.",
    ],
    ids=["empty", "header", "truncated", "one bit", "pickle"],
)
def test_a_corrupt_entry_is_recomputed_and_healed(probe, tmp_path, spoil):
    probe().view("alpha=1.5")
    (entry,) = entries(tmp_path)
    entry.write_bytes(spoil(entry.read_bytes()))
    for computed in (1, 0):
        client = probe()
        assert alpha_shown(client) == 1.5
        assert client.site.cache.computed == computed


def test_a_full_disk_gives_right_answers_and_leaves_no_litter(probe, tmp_path, monkeypatch):
    def full(descriptor, *_):
        os.close(descriptor)
        raise OSError(errno.ENOSPC, "No space left on device")

    client = probe()
    monkeypatch.setattr(os, "fdopen", full)
    assert alpha_shown(client) == 1.5
    assert entries(tmp_path) == []
    assert client.get("/healthz").json["cache"]["state"] == "down"


def test_with_no_writable_folder_memory_serves(probe, tmp_path, monkeypatch):
    blocked = tmp_path / "file"
    blocked.touch()
    monkeypatch.setattr("tempfile.tempdir", str(blocked))
    client = probe(cache_dir=str(blocked))
    assert alpha_shown(client) == 1.5
    assert client.get("/healthz").json["cache"]["backend"] == "memory"


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="Windows has no such modes.")
def test_a_folder_that_others_can_write_to_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    shared = private_folder(str(tmp_path / "chosen"))
    shared.chmod(0o777)
    assert private_folder(str(tmp_path / "chosen")).parent == tmp_path != shared.parent


def test_sixty_people_on_one_link_share_one_computation(probe):
    site, together = probe().site, threading.Barrier(60)

    def open_link(_):
        together.wait()
        return json.loads(site.view("alpha=1.5"))["data"]["alpha"]

    with ThreadPoolExecutor(60) as pool:
        assert list(pool.map(open_link, range(60))) == [1.5] * 60
    assert site.cache.computed == 1


def test_a_failure_is_not_cached():
    results = ResultCache(None, 8)
    with pytest.raises(ZeroDivisionError):
        results.fetch("views", "key", lambda: 1 / 0)
    assert results.fetch("views", "key", lambda: b"2") == b"2"


@pytest.mark.parametrize(("rest", "calls"), [(1000, 1), (0, 5)])
def test_a_failed_store_is_left_alone_until_it_has_rested(rest, calls):
    breaker, tried = CircuitBreaker("A store", rest), []
    for attempt in range(5):
        with pytest.raises(Unavailable), breaker.attempt():
            tried.append(attempt)
            raise TimeoutError
    assert len(tried) == calls
