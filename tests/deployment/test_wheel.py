"""The `navsw` command, from a wheel installed outside the checkout."""

import re
import shutil
import subprocess
import sys

import psutil
import pytest

import navsw
from benchmarks.harness import ROOT, Site
from navsw.web.views import DASHBOARD
from tests.deployment.services import follow

JOB = "d=2&L=5000"


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The folder that the wheel is installed in. The dependencies are this environment's."""
    folder = tmp_path_factory.mktemp("wheel")
    leftovers = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, folder / "source", ignore=leftovers)
    for command in (
        ["build", "--no-isolation", "--outdir", "dist", "source"],  # an sdist, and the wheel from that
        ["pip", "install", "--no-deps", "--no-index", "--find-links", "dist", "--target", "site", "navsw"],
    ):
        subprocess.run([sys.executable, "-m", *command], cwd=folder, check=True)
    return folder / "site"


def test_the_command_serves_the_whole_page_on_loopback(installed, tmp_path):
    program = str(installed / "bin" / "navsw")
    (installed / "navsw/assets/only-in-the-wheel.css").write_text("/* here */")
    with Site(lambda port: [program, "--port", str(port)], tmp_path, PYTHONPATH=str(installed)) as site:
        static = re.search(r'"(/static/\w+)/styles.css"', site.get("/").decode())[1]
        assert b"/* here */" in site.get(f"{static}/styles.css")
        for address, path in DASHBOARD.static_files().items():
            assert site.get(f"{static}/{address}") == path.read_bytes()
        for view in DASHBOARD.views:
            assert site.view(f"view={view}")["problems"] == []
        assert site.job(JOB, "start")["state"] in ("queued", "running")
        (exact, *_) = follow(site, JOB, "done", "failed", layer="lattice")["traces"]["tau"]
        assert exact["y"][-1] == pytest.approx(navsw.solve(navsw.Model(L=5000), "lattice").time, rel=1e-6)
        listening = [c.laddr.ip for c in site.process.net_connections() if c.status == psutil.CONN_LISTEN]
        assert listening == ["127.0.0.1"]
        assert f"Serving on {site.url}/" in site.output()
        assert not re.search("warning|development|debug", site.output() + site.output("stderr"), re.I)


def test_the_wheel_holds_every_file_of_the_package(installed):
    def names(package):
        found = (path for path in package.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
        return {path.relative_to(package) for path in found}

    assert names(installed.parent / "source/navsw") <= names(installed / "navsw")
