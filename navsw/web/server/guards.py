"""What stands between the network and the app: refusals, security headers and the path prefix."""

import logging
from base64 import b64encode
from collections.abc import Iterable
from hashlib import sha256
from typing import NamedTuple
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from dash import Dash
from dash.exceptions import DependencyException
from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from navsw.language import gettext_noop
from navsw.model import ParameterError
from navsw.web.host.blob_store import Full
from navsw.web.host.logs import without_message
from navsw.web.host.settings import Settings
from navsw.web.host.storage import Unavailable
from navsw.web.host.uploads import Expired
from navsw.web.page.calls import Refused
from navsw.web.page.static import inline_scripts
from navsw.web.server.delivery import NEVER, PRIVATE
from navsw.web.server.routes import UPLOAD_HEADER
from navsw.web.server.scheduler import Busy

log = logging.getLogger(__name__)

LARGEST_BODY = 32_000
RELEASE_HEADER = "X-Navsw-Release"
_FOR_THIS_ORIGIN = ("/api/join", "/api/upload", "/healthz")  # no other site may read these replies


class _ErrorReply(NamedTuple):
    """Says how the site answers one kind of error."""

    status: int
    message: str = ""  # if it is empty, the error's own message is sent


# The first kind that fits is used, so a subclass stands before its base.
_ERROR_REPLIES: dict[type[Exception], _ErrorReply] = {
    Expired: _ErrorReply(410),
    Full: _ErrorReply(507),
    ParameterError: _ErrorReply(400),
    Busy: _ErrorReply(503, gettext_noop("The server is busy. Try again in a moment.")),
    Unavailable: _ErrorReply(
        503,
        gettext_noop("The server's storage cannot be reached just now. Try again in a moment."),
    ),
    DependencyException: _ErrorReply(404, "There is no such file."),  # a script that Dash does not have
}


def _plain(message: str, status: int) -> Response:
    """Return a response in plain text, which no browser takes for markup."""
    return Response(f"{message}\n", status, mimetype="text/plain")


def _answer_http_error(error: HTTPException) -> Response:
    """Return one of Flask's own errors as plain text, with its headers, such as Allow."""
    message = error.description or error.name
    if message == RequestEntityTooLarge.description:  # which does not name the limit
        message = f"The request is larger than {request.max_content_length} bytes, or has too many parts."
    response = _plain(message, error.code or 500)
    for name, value in error.get_headers():
        if name != "Content-Type":
            response.headers.add(name, value)
    return response


def _answer_error(error: Exception) -> Response:
    """Turn any error that a route raised into a response. An unexpected one is logged, and becomes a 500."""
    if isinstance(error, HTTPException):
        return _answer_http_error(error)
    if isinstance(error, Refused):
        return _plain(str(error), error.status)
    for kind, reply in _ERROR_REPLIES.items():
        if isinstance(error, kind):
            return _plain(reply.message or str(error), reply.status)
    if isinstance(error, FileNotFoundError) and request.blueprint is None:  # Dash lists more than it ships
        return _plain("There is no such file.", 404)

    if _is_private():
        # The error's message may quote the visitor's files, so it stays out of the log.
        log.error("%s failed on an upload. %s", request.endpoint, without_message(error))
    else:
        log.error("%r failed", request.full_path, exc_info=error)
    return _plain(gettext_noop("The server failed on this request. Its log says why."), 500)


def _is_private() -> bool:
    """Return whether the current request is about a visitor's own files."""
    return UPLOAD_HEADER in request.headers or request.path == "/api/upload"


def _came_by_https() -> bool:
    """Return whether the browser used HTTPS, to this server or to a proxy in front of it."""
    return request.is_secure or request.headers.get("X-Forwarded-Proto") == "https"


def _hash_of_script(text: str) -> str:
    """Return the hash by which a content security policy allows an inline script."""
    return f"'sha256-{b64encode(sha256(text.encode()).digest()).decode()}'"


def _document_headers(app: Dash, settings: Settings) -> dict[str, str]:
    """Return the security headers that a browser heeds only in a reply that it shows as a page."""
    script_sources = ["'self'", *app.csp_hashes(), *map(_hash_of_script, inline_scripts())]
    policy = {
        "default-src": "'self'",
        "script-src": " ".join(script_sources),
        "style-src": "'self' 'unsafe-inline'",  # Plotly and Dash's components write their own styles
        "img-src": "'self' data: blob:",  # heat maps and image downloads
        "object-src": "'none'",
        "base-uri": "'none'",
        "form-action": "'none'",
        "frame-ancestors": f"'self' {settings.frame_ancestors}".strip(),
    }
    headers = {
        "Content-Security-Policy": "; ".join(f"{name} {sources}" for name, sources in policy.items()),
        "Referrer-Policy": "no-referrer",
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
        "Cross-Origin-Opener-Policy": "same-origin",
    }
    if not settings.frame_ancestors:
        headers["X-Frame-Options"] = "SAMEORIGIN"
    return headers


def _cross_origin_headers(settings: Settings) -> dict[str, str]:
    """Return the CORS headers for the current request, or none if other sites may not read the reply.

    A sandboxed iframe has no origin, so what it loads must be open to all. Nothing here uses cookies.
    """
    if request.path in _FOR_THIS_ORIGIN or _is_private():
        return {}
    if request.path == "/api/job" and not settings.frame_ancestors:
        return {}  # only a site that may be embedded lets other origins start jobs
    exposed = f"{RELEASE_HEADER}, Content-Disposition"
    headers = {"Access-Control-Allow-Origin": "*", "Access-Control-Expose-Headers": exposed}
    if request.method == "OPTIONS":
        headers |= {
            "Access-Control-Allow-Headers": "Content-Type, X-CSRFToken",
            "Access-Control-Max-Age": "7200",
        }
    return headers


def _under_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Wrap the application so that it works whether or not the proxy in front has stripped the prefix."""

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        return application(environ, start_response)

    return mounted


def guard(app: Dash, settings: Settings, release: str) -> None:
    """Give the application its limit on requests, its security headers, its error replies and its prefix.

    Call this once every callback is registered, because the content security policy lists their scripts.
    """
    server: Flask = app.server
    always = {"X-Content-Type-Options": "nosniff", RELEASE_HEADER: release}
    for_documents = _document_headers(app, settings)

    def add_headers(response: Response) -> Response:
        headers = response.headers
        headers.extend(always | _cross_origin_headers(settings))
        # No browser shows the reply to a JSON post as a page, and a phone in a class gets one every second.
        if not (request.method == "POST" and request.is_json):
            headers.extend(for_documents)
        if _is_private():
            headers["Cache-Control"] = PRIVATE
        headers.setdefault("Cache-Control", NEVER)
        if request.path.startswith(("/api/", "/export/")):
            headers["Vary"] = f"Accept-Encoding, {UPLOAD_HEADER}"
        if settings.hsts_days and _came_by_https():
            headers["Strict-Transport-Security"] = f"max-age={settings.hsts_days * 24 * 3600}"
        return response

    server.config["MAX_CONTENT_LENGTH"] = LARGEST_BODY
    server.after_request(add_headers)
    server.register_error_handler(Exception, _answer_error)
    if settings.prefix:
        server.wsgi_app = _under_prefix(server.wsgi_app, settings.prefix)  # type: ignore[assignment]
