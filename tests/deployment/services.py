"""Asking real servers. Most run a copy of the project whose only view is the probe."""

import http.client
import json
from contextlib import closing

from benchmarks.harness import Process, procfile_command, wait_for
from navsw.web.server.routes import UPLOAD_HEADER

ENDLESS = "does=wait"


def worker(project, **environment):
    running = Process(procfile_command("worker"), project, **environment)
    wait_for(lambda: "ready" in running.output() or running.process.poll() is not None)
    return running


def job(site, query, action):
    return site.job(query, action, layer="long")


def follow(site, query, *states, layer="long"):
    """Watches a job, as a page would, until it is in one of `states`."""

    def look():
        report = site.job(query, "look", layer=layer)
        return report if report["state"] in states else None

    return wait_for(look, pause=0.1)


def assert_right_view(site, alpha):
    assert site.view(f"alpha={alpha}")["data"]["alpha"] == alpha


def assert_job_finishes(starter, watcher, alpha):
    job(starter, f"alpha={alpha}", "start")
    layer = follow(watcher, f"alpha={alpha}", "done", "failed", "offer")
    assert layer.get("data") == {"twice": 2 * alpha, "text": ""}, layer["words"]


def connect(site, timeout=30, host="127.0.0.1"):
    connection = http.client.HTTPConnection(host, site.port, timeout=timeout)
    connection.connect()
    return closing(connection)


def ask(connection, path, method="GET", body=None, headers=None):
    connection.request(method, path, body, headers or {})
    response = connection.getresponse()
    assert response.status == 200, response.read()
    return json.loads(response.read())


def assert_an_upload_stays_private(one, other, runner):
    """Sent to `one`, used through `other`, and worked on under `runner`."""
    form = '--x\r\nContent-Disposition: form-data; name="files"; filename="a.csv"\r\n\r\nSesame\r\n--x--\r\n'
    with connect(one) as connection:
        kind = {"Content-Type": "multipart/form-data; boundary=x"}
        handle = ask(connection, "/api/upload", "POST", form, kind)["handle"]

    def private(path, method="GET", **body):
        with connect(other) as connection:
            headers = {UPLOAD_HEADER: handle, "Content-Type": "application/json"}
            return ask(connection, path, method, json.dumps(body) if body else None, headers)

    private("/api/job?layer=private", "POST", action="start", watcher="me")
    (child,) = wait_for(runner.jobs, pause=0.01)
    assert handle not in str([child.cmdline(), child.environ()])
    assert wait_for(lambda: private("/api/layer?layer=private").get("data"))["text"] == "Sesame"
    private("/api/upload", "DELETE")
    assert "expired" in private("/api/layer?layer=private")["words"]
    logs = "".join(p.output(stream) for p in (one, other, runner) for stream in ("stdout", "stderr"))
    assert "on an upload: done" in logs
    assert handle not in logs
