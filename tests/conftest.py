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


# The browser tests are half of the suite, and would keep one process going after the other had finished.
# So these files are left to the end, for whichever process is free. They gain least from a warm server and
# warm tabs, since most wait for jobs or bring a server or a browser of their own.
SPARE_BROWSER_FILES = (  # the longest first
    "test_network",
    "test_joining",
    "test_layers",
    "test_webkit",
    "test_recipe",
    "test_erasing",
    "test_callbacks",
)


def group_of(path):
    """Name the tests that one process runs together. A file stays whole, to share its fixtures."""
    if path.parent.name == "browser" and path.stem not in SPARE_BROWSER_FILES:
        return "browser"
    return f"{path.parent.name}.{path.stem}"


def turn_of(path):
    """Return a file's place in the order. The long groups come first, so that the processes end together."""
    if path.stem == "test_network_limits":
        return -1
    if path.parent.name == "browser" and path.stem in SPARE_BROWSER_FILES:
        return 1 + SPARE_BROWSER_FILES.index(path.stem)
    return 0


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        item.add_marker(pytest.mark.xdist_group(group_of(item.path)))
    items.sort(key=lambda item: turn_of(item.path))
