import shutil

import pytest

from tests.web.client import Client


@pytest.fixture(scope="package")
def school(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    return folder, Client(cache_dir=str(tmp_path_factory.mktemp("cache")), lessons=str(folder))


@pytest.fixture
def teach(school):
    """Saves a lesson's file, and returns the site."""
    folder, site = school

    def save(text, filename="mine.toml"):
        (folder / filename).write_bytes(text if isinstance(text, bytes) else text.encode())
        return site

    yield save
    shutil.rmtree(folder)
    folder.mkdir()
