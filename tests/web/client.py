import io
from unittest import mock

from werkzeug.datastructures import FileStorage, MultiDict
from werkzeug.test import encode_multipart

from benchmarks.harness import wait_for
from navsw.web.host.settings import Settings
from navsw.web.server import application
from navsw.web.server.routes import UPLOAD_HEADER
from navsw.web.views import DASHBOARD


def create_app(settings, dashboard):
    """Create an application without the parts that take this process for a server of its own.

    Each application would leave a thread that measures the whole process's memory every few seconds for
    ever, and the tests make hundreds. It would also tune malloc for every later test. The servers that
    the browser and deployment tests start have both parts.
    """
    with (
        mock.patch.object(application, "_schedule_housekeeping"),
        mock.patch.object(application, "_give_memory_back"),
    ):
        return application.create_app(settings, dashboard)


class Client:
    """An application in this process, asked as the page would ask it."""

    def __init__(self, dashboard=DASHBOARD, **settings):
        self.server = create_app(Settings(**{"table_megabytes": 250} | settings), dashboard).server
        self.site = self.server.extensions["navsw"]
        self.http = self.server.test_client()

    def get(self, path, upload="", headers=None, **options):
        return self.http.get(path, buffered=True, headers=_holding(upload) | (headers or {}), **options)

    def view(self, query="", upload=""):
        return _reply(self.get(f"/api/view?{query}", upload))

    def layer(self, query, name, upload=""):
        return _reply(self.get(f"/api/layer?{query}&layer={name}", upload))

    def job(self, query, name, action, watcher="me", upload=""):
        body = {"action": action, "watcher": watcher}
        return _reply(self.http.post(f"/api/job?{query}&layer={name}", json=body, headers=_holding(upload)))

    def finished(self, query, name, upload=""):
        """The layer once it is done or has failed, as a job if it needs one."""

        def ended():
            layer = self.layer(query, name, upload)
            return None if layer["state"] in ("queued", "running") else layer

        self.job(query, name, "start", upload=upload)
        return wait_for(ended)

    def post_files(self, *files, **options):
        """Each file is a name and its bytes."""
        parts = [(io.BytesIO(data), name) for name, data in files]
        boundary, body = encode_multipart(MultiDict(("files", FileStorage(*part)) for part in parts))
        kind = f"multipart/form-data; boundary={boundary}"
        return self.http.post("/api/upload", data=body, content_type=kind, **options)

    def upload(self, *files):
        """The handle of an upload of these files."""
        return _reply(self.post_files(*files))["handle"]


def _holding(upload):
    return {UPLOAD_HEADER: upload} if upload else {}


def _reply(response):
    assert response.status_code == 200, response.text
    return response.json
