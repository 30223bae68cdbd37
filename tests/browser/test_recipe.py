"""The hosting recipe's own files: its nginx site, in front of the service's command and settings."""

import http.client
import re
import shlex
import shutil
import socket
import ssl
import subprocess
from collections import Counter
from contextlib import closing

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from playwright.sync_api import expect

from benchmarks.harness import ROOT, Process, Site, free_port, procfile_command, wait_for
from tests.browser.visitor import Visitor
from tests.needs import need
from tests.spatial.samples import LINKS, NODES

RECIPE = ROOT / "docs/server"
UNIT = (RECIPE / "navsw.service").read_text()


def moved(text, places):
    """Only what is particular to a machine is changed: its ports and its certificate."""
    for old, new in places.items():
        assert old in text
        text = text.replace(old, str(new))
    return text


@pytest.fixture(scope="module")
def port(tmp_path_factory):
    nginx, folder = need(shutil.which("nginx"), "nginx"), tmp_path_factory.mktemp("nginx")
    certificate = (
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout privkey.pem -out fullchain.pem"
    )
    subprocess.run([need(shutil.which("openssl"), "openssl"), *certificate.split()], cwd=folder, check=True)
    settings = dict(re.findall(r"(?m)^Environment=(\w+)=(.*)", UNIT)) | {"NAVSW_CACHE_DIR": str(folder)}
    with Site(**settings, WEB_CONCURRENCY="2") as site:
        secure = free_port()
        places = {
            "127.0.0.1:8050": f"127.0.0.1:{site.port}",
            "listen 80;": f"listen 127.0.0.1:{free_port()};",
            "listen 443 ": f"listen 127.0.0.1:{secure} ",
            "/etc/letsencrypt/live/physics.example.org": folder,
        }
        (folder / "site.conf").write_text(moved((RECIPE / "nginx.conf").read_text(), places))
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        scratch = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
        (folder / "main.conf").write_text(
            f"daemon off; master_process off; pid {folder}/pid; error_log stderr; events {{}}"
            f"http {{ access_log off; {scratch} include {folder}/site.conf; }}"
        )
        with Process([nginx, "-e", "stderr", "-c", str(folder / "main.conf")]):
            wait_for(lambda: socket.create_connection(("127.0.0.1", secure))).close()
            yield secure


def test_the_page_an_upload_and_a_room_work_through_nginx(browser, port):
    origin = f"https://127.0.0.1:{port}"
    with browser.new_context(ignore_https_errors=True) as context:
        teacher, student = (Visitor(context.new_page(), f"{origin}/navsw") for _ in range(2))
        teacher.open(f"{origin}/navsw?view=network")
        padding = ("#" + "x" * 99 + "\n") * 20_000  # past nginx's own limit of 1 MB
        texts = {"nodes.csv": NODES, "links.csv": LINKS + padding}
        files = [
            {"name": name, "mimeType": "text/csv", "buffer": text.encode()} for name, text in texts.items()
        ]
        teacher.page.set_input_files("#network-files", files)
        expect(teacher.page.locator("#network-source")).to_contain_text("7 nodes, 8 two-way links")
        teacher.go("lesson=greedy&present=1")
        teacher.press("Start a class")
        student.open(f"{origin}/navsw/?room={teacher.until(lambda: teacher.settings.get('room'))}")
        student.press("Yes, always")
        expect(teacher.page.locator("#class-corner")).to_contain_text("1 of 1 has voted")
        assert teacher.outside == student.outside == teacher.errors == student.errors == []
        health = context.request.get(f"{origin}/navsw/healthz").json()
    assert (health["status"], health["rooms"], health["errors"]) == ("ok", 1, 0) and health["jobs"]["started"]
    assert health["requests"] >= len(set(teacher.requests))  # over both workers


def test_a_hall_behind_one_address_gets_through_and_a_flood_of_downloads_does_not(port):
    trusting = ssl.create_default_context()
    trusting.check_hostname, trusting.verify_mode = False, ssl.CERT_NONE
    with closing(http.client.HTTPSConnection("127.0.0.1", port, context=trusting)) as connection:

        def status(path):
            connection.request("GET", f"/navsw/{path}")
            response = connection.getresponse()
            response.read()
            return response.status

        assert Counter(status("static/any/assets/icon.svg") for _ in range(900)) == {200: 900}
        downloads = [status("export/nothing") for _ in range(900)]
        assert set(downloads[:500]) == {404} and 503 in downloads


def test_the_service_runs_the_procfiles_command():
    program, *arguments = shlex.split(re.search(r"(?m)^ExecStart=(.*)", UNIT)[1])
    ours, *others = procfile_command("web", 8050)
    assert (program.rpartition("/")[2], arguments) == (ours.rpartition("/")[2], others)


def test_the_locked_versions_meet_the_requirements():
    pins = (line.split("==") for line in (ROOT / "requirements.lock").read_text().split())
    locked = {canonicalize_name(name): version for name, version in pins}
    for needed in map(Requirement, (ROOT / "requirements.txt").read_text().splitlines()):
        assert locked[canonicalize_name(needed.name)] in needed.specifier
