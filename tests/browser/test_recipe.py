"""The hosting recipe's own files: its nginx site, in front of the service's command and settings."""

import http.client
import re
import shlex
import shutil
import socket
import ssl
import subprocess
from collections import Counter, namedtuple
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
# One that was there before navsw, on the same name. Debian's nginx reads it after conf.d.
DEPARTMENTS_SITE = """server {
    listen 127.0.0.1:PORT ssl;
    server_name physics.example.org;
    ssl_certificate FOLDER/fullchain.pem;
    ssl_certificate_key FOLDER/privkey.pem;
    root FOLDER/www;
    access_log FOLDER/access.log;
    location ~* \\.(css|js|mjs|svg)$ { expires 7d; }
    location /forms { return 204; }
    include FOLDER/nginx-locations.conf;
}"""
Proxy = namedtuple("Proxy", "port folder site")


def moved(text, places):
    """Only what is particular to a machine is changed: a port and a folder."""
    for old, new in places.items():
        assert old in text
        text = text.replace(old, str(new))
    return text


@pytest.fixture(scope="module")
def proxy(tmp_path_factory):
    nginx, folder = need(shutil.which("nginx"), "nginx"), tmp_path_factory.mktemp("nginx")
    certificate = (
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout privkey.pem -out fullchain.pem"
    )
    subprocess.run([need(shutil.which("openssl"), "openssl"), *certificate.split()], cwd=folder, check=True)
    settings = dict(re.findall(r"(?m)^Environment=(\w+)=(.*)", UNIT)) | {"NAVSW_CACHE_DIR": str(folder)}
    with Site(**settings, WEB_CONCURRENCY="2") as site:
        secure = free_port()
        for name, places in {
            "nginx.conf": {"127.0.0.1:8050": f"127.0.0.1:{site.port}"},
            "nginx-locations.conf": {"/var/log/nginx": folder},
        }.items():
            (folder / name).write_text(moved((RECIPE / name).read_text(), places))
        (folder / "www").mkdir()
        for name in ("index.html", "style.css"):
            (folder / "www" / name).write_text(f"the department's {name}")
        (folder / "site.conf").write_text(
            DEPARTMENTS_SITE.replace("FOLDER", str(folder)).replace("PORT", str(secure))
        )
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        scratch = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
        (folder / "main.conf").write_text(
            f"daemon off; master_process off; pid {folder}/pid; error_log stderr; events {{}}"
            f"http {{ access_log off; {scratch}"
            f"include {folder}/nginx.conf; include {folder}/site.conf; }}"
        )
        with Process([nginx, "-e", "stderr", "-c", str(folder / "main.conf")]):
            wait_for(lambda: socket.create_connection(("127.0.0.1", secure))).close()
            yield Proxy(secure, folder, site)


def test_the_page_an_upload_and_a_room_work_through_nginx(browser, proxy):
    origin = f"https://127.0.0.1:{proxy.port}"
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


def connect(proxy):
    trusting = ssl.create_default_context()
    trusting.check_hostname, trusting.verify_mode = False, ssl.CERT_NONE
    return closing(http.client.HTTPSConnection("127.0.0.1", proxy.port, context=trusting))


def ask(connection, path, body=None):
    connection.request("POST" if body else "GET", path, body, {"Host": "physics.example.org"})
    response = connection.getresponse()
    return response.status, response.read()


def test_a_hall_behind_one_address_gets_through_and_a_flood_of_downloads_does_not(proxy):
    with connect(proxy) as connection:
        assert Counter(ask(connection, "/navsw/static/any/assets/icon.svg")[0] for _ in range(900)) == {
            200: 900
        }
        downloads = [ask(connection, "/navsw/export/nothing")[0] for _ in range(900)]
        assert set(downloads[:500]) == {404} and 503 in downloads


def test_the_departments_site_goes_on_as_before_and_no_log_names_a_room(proxy):
    with connect(proxy) as connection:
        assert ask(connection, "/") == (200, b"the department's index.html")
        assert ask(connection, "/style.css") == (200, b"the department's style.css")
        assert ask(connection, "/forms", b"x" * 500_000)[0] == 204  # far past navsw's limit
        assert ask(connection, "/navsw/BCDFG")[0] == 302
        proxy.site.kill()
        assert ask(connection, "/navsw/?room=BCDFG")[0] == 502
        assert ask(connection, "/")[0] == 200
        proxy.site.start()
    logs = "".join(path.read_text() for path in proxy.folder.glob("*.log"))
    assert "/style.css" in logs and "BCDFG" not in logs


def test_the_service_runs_the_procfiles_command():
    program, *arguments = shlex.split(re.search(r"(?m)^ExecStart=(.*)", UNIT)[1])
    ours, *others = procfile_command("web", 8050)
    assert (program.rpartition("/")[2], arguments) == (ours.rpartition("/")[2], others)


def test_the_locked_versions_meet_the_requirements():
    pins = (line.split("==") for line in (ROOT / "requirements.lock").read_text().split())
    locked = {canonicalize_name(name): version for name, version in pins}
    for needed in map(Requirement, (ROOT / "requirements.txt").read_text().splitlines()):
        assert locked[canonicalize_name(needed.name)] in needed.specifier
