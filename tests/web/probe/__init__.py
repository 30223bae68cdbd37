"""Puts the probe view where a job's process finds it: a task must come from inside the package."""

import importlib.util
import shutil
import sys
from pathlib import Path

from benchmarks.harness import ROOT

_FOLDER = Path(__file__).parent


def _load(name):
    spec = importlib.util.spec_from_file_location(f"navsw.probe.{name}", _FOLDER / f"{name}.py")
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


work, view = _load("work"), _load("view")


def copy_project(folder):
    """A copy of the project whose only view is the probe."""
    for name in ("navsw", "assets"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("app.py", "gunicorn.conf.py"):
        shutil.copy(ROOT / name, folder)
    shutil.copytree(_FOLDER, folder / "navsw/probe", ignore=shutil.ignore_patterns("__*"))
    (folder / "navsw/web/views/__init__.py").write_text("from navsw.probe.view import DASHBOARD\n")
    return folder
