import pytest

from tests.web.client import Client


@pytest.fixture(scope="package")
def client(tmp_path_factory):
    return Client(cache_dir=str(tmp_path_factory.mktemp("cache")))
