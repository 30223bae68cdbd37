import shutil

import pytest

from benchmarks.harness import Redis
from tests.needs import need
from tests.web.conftest import project  # noqa: F401


@pytest.fixture(scope="module")
def redis():
    need(shutil.which("redis-server"), "redis-server on PATH")
    with Redis() as running:
        yield running
