"""Settings, and what they take from the machine."""

import socket

import numpy as np
import pytest

from navsw.lru import SharedLRUCache
from navsw.model import Model, ParameterError
from navsw.solvers import table_cache
from navsw.web.host import machine
from navsw.web.host.settings import Settings, default_workers
from navsw.web.host.storage import cause_of, celery_broker, redis_address
from navsw.web.server import listening
from tests.web.client import Client

MEBIBYTES_512 = str(512 * 2**20)


def lay_out(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(f"{text}\n")
    return root


@pytest.mark.parametrize(
    "files",
    [
        {"sys/fs/cgroup/memory.max": MEBIBYTES_512, "sys/fs/cgroup/cpu.max": "50000 100000"},
        {
            "proc/self/cgroup": "0::/slice/service",
            "sys/fs/cgroup/slice/service/memory.max": "max",
            "sys/fs/cgroup/slice/service/cpu.max": "max 100000",
            "sys/fs/cgroup/slice/memory.max": MEBIBYTES_512,
            "sys/fs/cgroup/slice/cpu.max": "100000 100000",
        },
        {
            "proc/self/cgroup": "4:memory:/box\n1:cpu,cpuacct:/not/mounted",
            "sys/fs/cgroup/memory/memory.limit_in_bytes": 2**63 - 4096,
            "sys/fs/cgroup/memory/box/memory.limit_in_bytes": MEBIBYTES_512,
            "sys/fs/cgroup/cpu/cpu.cfs_quota_us": 100000,
            "sys/fs/cgroup/cpu/cpu.cfs_period_us": 100000,
        },
    ],
    ids=["container", "nested", "v1"],
)
def test_a_cgroups_limits_count(tmp_path, files):
    root = lay_out(tmp_path, files)
    assert (round(machine.megabytes(root)), machine.cores(root)) == (537, 1)


@pytest.mark.parametrize(
    ("megabytes", "environment", "limits"),
    [
        (537, {}, (1, 200)),
        (537, {"REDIS_URL": "redis://localhost"}, (1, 400)),
        (537, {"NAVSW_JOB_MEGABYTES": "900", "NAVSW_JOB_SLOTS": "3"}, (3, 900)),
        (2147, {}, (2, 800)),
        (2147, {"NAVSW_JOB_SLOTS": "4"}, (4, 400)),
        (16000, {}, (2, 1000)),
    ],
)
def test_job_limits_fit_the_memory_unless_they_are_set(monkeypatch, megabytes, environment, limits):
    monkeypatch.setattr(machine, "megabytes", lambda: megabytes)
    settings = Settings.from_environment(environment)
    assert (settings.job_slots, settings.job_megabytes) == limits


@pytest.mark.parametrize("name", ["NAVSW_UPLOADS", "NAVSW_REDIS_SELF_SIGNED", "WEB_CONCURRENCY", "REDIS_URL"])
def test_a_wrong_setting_is_named(name):
    with pytest.raises(ParameterError, match=name):
        Settings.from_environment({name: "perhaps"})


@pytest.mark.parametrize(
    ("url", "self_signed", "added"),
    [
        ("rediss://host", "off", "?ssl_cert_reqs=required"),
        ("rediss://host?db=1", "on", "&ssl_cert_reqs=none"),
        ("rediss://host?ssl_cert_reqs=none", "off", ""),
        ("redis://host", "on", ""),
    ],
)
def test_a_self_signed_redis_has_a_setting_of_its_own(url, self_signed, added):
    settings = Settings.from_environment({"REDIS_URL": url, "NAVSW_REDIS_SELF_SIGNED": self_signed})
    assert redis_address(settings) == url + added


def test_where_windows_offers_it_the_port_is_taken_exclusively(monkeypatch):
    monkeypatch.setattr(socket, "SO_EXCLUSIVEADDRUSE", socket.SO_KEEPALIVE, raising=False)  # a stand-in
    (listener,) = listening.listen("127.0.0.1", 0)
    with listener:
        assert listener.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert not listener.getsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR)


def test_without_ipv6_the_procfile_listens_on_ipv4(monkeypatch):
    monkeypatch.setattr(listening, "_has_ipv6", lambda address: False)
    assert listening.every_interface("5000") == ["0.0.0.0:5000"]


def test_a_small_host_gets_one_web_worker():
    assert [default_workers(megabytes) for megabytes in (537, 1074)] == [1, 2]


def test_celery_gets_only_the_options_that_it_knows():
    url = (
        "rediss://me:p%40ss@cache:6380?db=3&ssl_cert_reqs=CERT_NONE&ssl_check_hostname=false&socket_timeout=2"
    )
    tls = {"ssl_cert_reqs": "none", "ssl_check_hostname": False}
    assert celery_broker(Settings(redis_url=url)) == ("rediss://me:p%40ss@cache:6380/3", tls)
    assert celery_broker(Settings(redis_url="redis://cache?password=x")) == ("redis://:x@cache/0", None)


@pytest.mark.parametrize(
    "message",
    [
        "Cannot reach redis://me:secret@cache/0: refused",
        "Command # 1 (SET board secret) of pipeline caused error: refused",
        "refused 'HELLO', with args beginning with: 'AUTH' 'secret'",
    ],
)
def test_the_log_gives_a_failures_cause_and_no_secret(message):
    assert "refused" in cause_of(OSError(message)) and "secret" not in cause_of(OSError(message))


def test_a_worker_fills_the_tables_of_every_slider_position_only_while_they_fit(monkeypatch, tmp_path):
    site, painted = Client(cache_dir=str(tmp_path)).site, []
    tables = SharedLRUCache(100)

    def paint(state):
        painted.append(state.model)
        tables.put(state.model, np.zeros(1, np.uint8))

    monkeypatch.setattr(table_cache, "TABLES", tables)
    monkeypatch.setattr("gc.freeze", lambda: None)
    monkeypatch.setattr(site.dashboard, "typical_states", list)
    monkeypatch.setattr(site.dashboard, "paint", paint)
    site.warm_up()
    assert len(painted) == 51
    painted.clear()
    tables.resize(1000)
    site.warm_up()
    assert painted == [Model(2, n / 20, 1, 1e12) for n in range(101)]
