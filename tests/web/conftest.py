import json
import math

import orjson
import pytest

from navsw.web.jobs import supervisor
from tests.web import probe as probes
from tests.web.client import Client


@pytest.fixture(autouse=True)
def no_reply_holds_nan(monkeypatch):
    """orjson would send one as null, and so hide it."""
    dumps = orjson.dumps

    def strict(value, **options):
        json.dumps(value, allow_nan=False)
        return dumps(value, **options)

    monkeypatch.setattr(orjson, "dumps", strict)


@pytest.fixture(autouse=True)
def never_crowded(monkeypatch):
    """Tests ask without a pause, which a quick machine would take for a crowd, and turn their checks away."""
    monkeypatch.setattr("navsw.web.server.scheduler._CROWDED", math.inf)


@pytest.fixture(scope="package")
def client(tmp_path_factory):
    return Client(cache_dir=str(tmp_path_factory.mktemp("cache")))


@pytest.fixture
def probe(tmp_path):
    """Makes applications whose only view is the probe. They share a folder, as workers do."""
    return lambda **settings: Client(probes.view.DASHBOARD, **{"cache_dir": str(tmp_path)} | settings)


@pytest.fixture(scope="session")
def project(tmp_path_factory):
    return probes.copy_project(tmp_path_factory.mktemp("project"))


@pytest.fixture
def probe_with_jobs(probe, project, monkeypatch):
    monkeypatch.setattr(supervisor, "_ROOT", project)
    return probe
