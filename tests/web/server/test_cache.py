import errno
import os
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from navsw.web.cache import FolderBackend, ResultCache
from navsw.web.storage import Breaker, Unavailable, private_folder

import navsw
from navsw.web import cache
from tests.web.client import Client, plotted_time

RIGHT = pytest.approx(navsw.solve(navsw.Model(alpha=1.5)).time, rel=1e-8)


def entries(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_spellings_of_one_setting_share_an_entry_between_workers(tmp_path):
    one, other = Client(cache_dir=str(tmp_path)), Client(cache_dir=str(tmp_path))
    first = one.view("alpha=1.5&q=1&L=1e6")
    assert other.view("L=10^6&q=1.0&α=1,5000000000000002&theme=dark")["figures"] == first["figures"]
    assert (one.dashboard.cache.computed, other.dashboard.cache.computed) == (1, 0)


def test_another_version_does_not_read_the_entry(tmp_path, monkeypatch):
    ResultCache(FolderBackend(tmp_path), 8).put("views", "key", 1)
    assert ResultCache(FolderBackend(tmp_path), 8).get("views", "key") == 1
    monkeypatch.setattr(cache, "VERSION", "another")
    assert ResultCache(FolderBackend(tmp_path), 8).get("views", "key") is None


def test_the_folder_is_bounded_and_a_shared_slot_never_gives_another_keys_value(tmp_path):
    writer, reader = (ResultCache(FolderBackend(tmp_path), 8) for _ in range(2))
    for n in range(100):
        writer.put("views", str(n), n)
    found = {n: value for n in range(100) if (value := reader.get("views", str(n))) is not None}
    assert len(entries(tmp_path)) == len(found) == 8
    assert all(n == value for n, value in found.items())


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"",
        lambda data: data[:2],
        lambda data: data[: len(data) // 2],
        lambda data: data[:500] + bytes([data[500] ^ 1]) + data[501:],
        lambda data: data[:4] + b"\x80\x04K\x01.",
    ],
    ids=["empty", "header", "truncated", "one bit", "pickle"],
)
def test_a_corrupt_entry_is_recomputed_and_healed(tmp_path, spoil):
    Client(cache_dir=str(tmp_path)).view("alpha=1.5")
    (entry,) = entries(tmp_path)
    entry.write_bytes(spoil(entry.read_bytes()))
    for computed in (1, 0):
        client = Client(cache_dir=str(tmp_path))
        assert plotted_time(client.view("alpha=1.5")) == RIGHT
        assert client.dashboard.cache.computed == computed


def test_a_full_disk_gives_right_answers_and_leaves_no_litter(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    client = Client(cache_dir=str(tmp_path))
    monkeypatch.setattr(FolderBackend.serializer, "dump", full)
    assert plotted_time(client.view("alpha=1.5")) == RIGHT
    assert entries(tmp_path) == []
    assert client.get("/healthz").json["cache"]["state"] == "down"


def test_with_no_writable_folder_memory_serves(tmp_path, monkeypatch):
    blocked = tmp_path / "file"
    blocked.touch()
    monkeypatch.setattr("tempfile.tempdir", str(blocked))
    client = Client(cache_dir=str(blocked))
    assert plotted_time(client.view("alpha=1.5")) == RIGHT
    assert client.get("/healthz").json["cache"]["backend"] == "memory"


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="Windows has no such modes.")
def test_a_folder_that_others_can_write_to_is_not_used(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    shared = private_folder(str(tmp_path / "chosen"))
    shared.chmod(0o777)
    assert private_folder(str(tmp_path / "chosen")).parent == tmp_path != shared.parent


def test_sixty_people_on_one_link_share_one_computation(tmp_path):
    dashboard, together = Client(cache_dir=str(tmp_path)).dashboard, threading.Barrier(60)

    def open_link(_):
        together.wait()
        return plotted_time(dashboard.view({"settings": "", "changes": "alpha=1.5"}))

    with ThreadPoolExecutor(60) as pool:
        assert list(pool.map(open_link, range(60))) == [RIGHT] * 60
    assert dashboard.cache.computed == 1


def test_a_failure_is_not_cached():
    results = ResultCache(None, 8)
    with pytest.raises(ZeroDivisionError):
        results.fetch("views", "key", lambda: 1 / 0)
    assert results.fetch("views", "key", lambda: 2) == 2


@pytest.mark.parametrize(("rest", "calls"), [(1000, 1), (0, 5)])
def test_a_failed_store_is_left_alone_until_it_has_rested(rest, calls):
    breaker, tried = Breaker("A store", rest), []
    for attempt in range(5):
        with pytest.raises(Unavailable), breaker.attempt():
            tried.append(attempt)
            raise TimeoutError
    assert len(tried) == calls
