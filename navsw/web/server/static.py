"""The page's own files, under an address that changes with their content, and Dash's."""

import mimetypes
import re
from pathlib import Path

from dash import Dash
from flask import Response, abort, request

from navsw.web.host.release import digest, libraries
from navsw.web.page.static import PLOTLY, STYLES
from navsw.web.server.delivery import FOR_EVER, NEVER, REVALIDATE, StaticBody

_MOST_ADDRESSES = 200
_TYPES = {".mjs": "text/javascript", ".js": "text/javascript", ".woff2": "font/woff2"}
_BUILT_IN_TYPES = mimetypes.MimeTypes()  # without Windows's registry, which may call a script text/plain


def _content_type(name: str) -> str:
    kind = _TYPES.get(Path(name).suffix) or _BUILT_IN_TYPES.guess_type(name)[0] or "application/octet-stream"
    return f"{kind}; charset=utf-8" if kind.startswith("text/") else kind


class StaticFiles:
    """They are read once, so that what is served is what was hashed."""

    def __init__(self, paths: dict[str, Path]) -> None:
        sources = {**paths, "vendor/plotly.min.js": PLOTLY}
        bodies = {name: path.read_bytes() for name, path in sources.items()}
        bodies[STYLES] = b"\n".join(body for name, body in bodies.items() if name.endswith(".css"))
        self._files = {name: StaticBody(bodies[name], _content_type(name)) for name in sorted(bodies)}
        self.hash = digest(*(name + file.fingerprint for name, file in self._files.items()))[:16]

    def send(self, given_hash: str, name: str) -> Response:
        """A page of another release gets today's file, which nothing may keep under that address."""
        if name not in self._files:
            abort(404, "There is no such file.")
        return self._files[name].send(FOR_EVER if given_hash == self.hash else NEVER)


class DashFiles:
    """Whatever Dash serves to a GET is fixed, because the layout is."""

    def __init__(self, app: Dash) -> None:
        self._app, self._libraries = app, libraries()[:12]
        self._by_content: dict[str, StaticBody] = {}
        self._by_path: dict[str, tuple[StaticBody, bool]] = {}

    def lookup(self) -> Response | None:
        """The answer to a request for Dash, if Dash need not be asked."""
        if request.method not in ("GET", "HEAD"):
            abort(405, valid_methods=["GET", "HEAD"])
        return self._send(*self._by_path[request.path]) if request.path in self._by_path else None

    def store(self, response: Response) -> Response:
        """Dash's own answer, compressed, and kept for the next visitor."""
        if response.mimetype == "text/html" or response.status_code == 404:  # it has the page at any path
            return Response("There is no such page.\n", 404, mimetype="text/plain")
        if response.status_code != 200 or response.direct_passthrough:
            return response
        content_type = response.content_type
        if Path(request.path).suffix in _TYPES:
            content_type = _content_type(request.path)
        fresh = StaticBody(response.get_data(), content_type)
        known = self._by_content.setdefault(fresh.fingerprint, fresh), bool(response.cache_control.max_age)
        if len(self._by_path) < _MOST_ADDRESSES:
            self._by_path[request.path] = known
        return self._send(*known)

    def _send(self, file: StaticBody, versioned: bool) -> Response:
        if request.args.get("v", self._libraries) != self._libraries:
            return file.send(NEVER)
        return file.send(FOR_EVER if versioned else REVALIDATE)

    def stamped_index(self) -> str:
        """Dash tells its scripts apart partly by date, which a build may fix. This adds its version."""
        theirs = re.escape(f"{self._app.config.requests_pathname_prefix}_")
        return re.sub(rf'(<script src="{theirs}[^"?]+)"', rf'\1?v={self._libraries}"', self._app.index())
