import os

import pytest


def need(found, what):
    """Skips without a tool, except under CI, where a skipped test would pass for a green one."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"This test needs {what}.")
    return found
