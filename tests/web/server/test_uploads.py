"""Uploads are private and bounded, and really go."""

import random
import time
import zlib

import pytest

from navsw.web.host import uploads
from navsw.web.host.locker import Full
from navsw.web.server.routes import UPLOAD_HEADER

SECRET = ("nodes.csv", b"Rumpelstiltskin")


def noise(megabytes, seed=0):
    return random.Random(seed).randbytes(int(megabytes * 1e6))


def on_disk(folder):
    return b"".join(path.read_bytes() for path in folder.rglob("*") if path.is_file())


def test_files_come_back_as_they_were_sent_on_any_worker_and_no_name_is_a_path(probe, tmp_path):
    files = [("../../up.csv", b"a\n\x00b"), ("empty", b""), ("Zürich.dat", noise(4))]
    response = probe().post_files(*files)
    assert (response.json["expires_in"], response.headers["Cache-Control"]) == (3600, "private, no-store")
    handle = response.json["handle"]
    assert probe().view("", handle)["data"]["names"] == ["up.csv", "empty", "Zürich.dat"]
    assert [data for _, data in uploads.store().files(handle)] == [data for _, data in files]
    assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["uploads.sqlite"]
    assert handle.encode() not in on_disk(tmp_path)


def test_one_file_is_left_out_by_its_place_and_the_names_come_in_alphabetical_order(probe):
    client = probe()
    sent = client.post_files(("b", b"1"), ("C", b"2"), ("a", b"3")).json
    assert sent["names"] == ["a", "b", "C"]

    def without(place, handle):
        return client.http.post(f"/api/upload?without={place}", headers={UPLOAD_HEADER: handle})

    fewer = without(1, sent["handle"]).json
    assert fewer["names"] == ["a", "C"]
    assert client.site.uploads.files(fewer["handle"]) == [("C", b"2"), ("a", b"3")]
    for place in (0, 3, "a", ""):
        refusal = without(place, fewer["handle"])
        assert refusal.status_code == 400 and "without" in refusal.text
    assert "the only file" in without(1, without(1, fewer["handle"]).json["handle"]).text
    assert without(1, "").status_code == 410


def test_nothing_of_an_upload_reaches_a_shared_cache_or_another_visitor(probe_with_jobs, tmp_path):
    client = probe_with_jobs()
    handle, v = client.upload(SECRET), f"v={client.site.release}"
    public = client.get(f"/api/view?{v}")
    assert client.finished("", "private", handle)["data"]["text"] == "Rumpelstiltskin"
    assert uploads.store().kept(handle, "shouted") == b"RUMPELSTILTSKIN"
    for path in (f"/api/view?{v}", f"/api/layer?layer=private&{v}", "/export/names.csv"):
        response = client.get(path, handle, {"If-None-Match": public.headers["ETag"]})
        assert (response.status_code, response.headers["Cache-Control"]) == (200, "private, no-store")
        assert (response.get_etag()[0], response.access_control_allow_origin) == (None, None)
        assert handle not in response.text
    assert client.get(f"/api/view?{v}").data == public.data
    assert client.site.cache.computed == 1
    assert not list(tmp_path.rglob("results.sqlite"))
    assert handle.encode() not in on_disk(tmp_path)


@pytest.mark.parametrize("does", ["crash", "refuse"])
def test_a_failure_logs_nothing_of_the_upload(probe_with_jobs, caplog, capfd, does):
    caplog.set_level("INFO")
    client = probe_with_jobs()
    handle = client.upload(SECRET)
    assert client.finished(f"does={does}", "private", handle)["state"] == "failed"
    assert client.get("/api/view?does=crash", handle).status_code == 500
    logged = caplog.text + "".join(capfd.readouterr())
    assert "KeyError" in logged
    assert not any(private in logged for private in (handle, "nodes.csv", "Rumpelstiltskin"))


@pytest.mark.parametrize("ending", ["removed", "expired"])
def test_an_upload_and_what_was_derived_from_it_really_go(probe, tmp_path, monkeypatch, ending):
    client = probe()
    handle, store = client.upload(("a", noise(0.1))), client.site.uploads
    store.keep(handle, "derived", noise(0.1, 1))
    traces = [zlib.compress(noise(0.1, seed))[50_000:50_016] for seed in (0, 1)]
    assert all(trace in on_disk(tmp_path) for trace in traces)
    if ending == "removed":
        assert client.http.delete("/api/upload", headers={UPLOAD_HEADER: handle}).status_code == 200
    else:
        later = time.time() + 3601
        monkeypatch.setattr(time, "time", lambda: later)
        store.sweep()
    assert not any(trace in on_disk(tmp_path) for trace in traces)
    with pytest.raises(uploads.Expired):
        store.kept(handle, "derived")
    with pytest.raises(uploads.Expired):
        store.keep(handle, "derived", b"")
    assert client.get("/api/view", handle).status_code == 410
    assert "Open them again" in client.job("", "private", "start", upload=handle)["words"]


def test_all_uploads_together_are_bounded_and_only_derived_data_makes_way(probe):
    client = probe(upload_total_megabytes=1)
    store, first = client.site.uploads, client.upload(("a", noise(0.3)))
    store.keep(first, "old", noise(0.5))
    second = client.upload(("b", noise(0.3)))
    assert store.kept(first, "old") is None
    refusal = client.post_files(("c", noise(0.3)))
    assert (refusal.status_code, "no room" in refusal.text) == (507, True)
    with pytest.raises(Full):
        store.keep(first, "vast", noise(0.5))
    assert store.files(first) == [("a", noise(0.3))]
    store.remove(second)
    assert client.upload(("c", noise(0.3)))


@pytest.mark.parametrize(
    ("settings", "files", "headers", "status", "cause"),
    [
        ({"uploads": False}, [SECRET], {}, 403, "does not take uploads"),
        ({"upload_megabytes": 1}, [("a", bytes(1_100_000))], {}, 413, "at most 1 MB"),
        ({"upload_megabytes": 1}, [("a", bytes(500_001))] * 2, {}, 400, "at most 1 MB"),
        ({}, [], {}, 400, "1 to 8 files"),
        ({}, [SECRET] * 9, {}, 400, "1 to 8 files"),
        ({}, [SECRET], {"Sec-Fetch-Site": "cross-site"}, 403, "tab of its own"),
    ],
    ids=["off", "large", "just too large", "none", "many", "from another site"],
)
def test_an_upload_past_a_limit_is_refused_with_its_cause(probe, settings, files, headers, status, cause):
    response = probe(**settings).post_files(*files, headers=headers)
    assert (response.status_code, cause in response.text) == (status, True)


def test_a_made_up_handle_finds_nothing(probe):
    client = probe()
    client.upload(SECRET)
    assert [client.get("/api/view", handle).status_code for handle in ("a" * 32, "../x")] == [410, 400]
    assert client.http.delete("/api/upload").status_code == 400
