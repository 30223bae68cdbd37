import shutil

import pytest

from benchmarks.harness import Redis
from tests.needs import need


@pytest.fixture
def redis():
    need(shutil.which("redis-server"), "redis-server on PATH")
    with Redis() as running:
        yield running
