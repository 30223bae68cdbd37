import os

import pytest
from hypothesis import settings
from threadpoolctl import threadpool_limits

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and the tests share the cores
threadpool_limits(1)  # of the libraries that a plugin has loaded already

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def shown(monkeypatch):
    """The figures that a test's code asks to show, which would otherwise open in a browser."""
    figures = []
    monkeypatch.setattr("plotly.basedatatypes.BaseFigure.show", lambda figure: figures.append(figure))
    return figures


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One process has the browser and its server. Any other file stays whole, to share its fixtures."""
    for item in items:
        group = "browser" if item.path.parent.name == "browser" else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: item.path.stem != "test_network_limits")  # too long to come last
