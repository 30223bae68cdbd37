"""The `navsw` command, from a wheel installed outside the checkout."""

import re
import shutil
import socket
import subprocess
import sys

import psutil
import pytest

from benchmarks.harness import ROOT, Site
from tests.deployment.services import SHORT, assert_job_finishes, assert_right_view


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
        assets = re.findall(r'"/assets/([\w.-]+)', site.get("/").decode())
        assert set(assets) == {"only-in-the-wheel.css", *(path.name for path in (ROOT / "assets").iterdir())}
        assert all(site.get(f"/assets/{name}") for name in assets)
        assert_right_view(site, "alpha=1.5")
        assert "Lesson 1" in site.view("lesson=greedy")["html"]["lesson"]
        site.job(SHORT, "start")
        assert_job_finishes(site, SHORT)
        listening = [c.laddr.ip for c in site.process.net_connections() if c.status == psutil.CONN_LISTEN]
        assert listening == ["127.0.0.1"]
        assert f"Serving on {site.url}/" in site.output()
        assert not re.search("warning|development|debug", site.output() + site.output("stderr"), re.I)


def test_a_bad_or_taken_port_is_explained(tmp_path, monkeypatch):
    monkeypatch.setenv("NAVSW_CACHE_DIR", str(tmp_path))
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for port, cause in (("70000", "from 1 to 65535"), (str(taken.getsockname()[1]), "cannot listen")):
            ended = subprocess.run([sys.executable, "app.py", "--port", port], cwd=ROOT, capture_output=True)
            assert ended.returncode != 0
            assert cause in ended.stderr.decode()
            assert b"Traceback" not in ended.stderr
