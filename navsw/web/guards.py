"""What stands between the network and the app: refusals, security headers and the path prefix."""

from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from dash import Dash
from dash.exceptions import DependencyException
from flask import Flask, Response, abort, request
from werkzeug.exceptions import HTTPException

from navsw.model import ParameterError
from navsw.web.layout import CHANNELS
from navsw.web.settings import Settings
from navsw.web.turns import Busy

LARGEST_BODY = 32_000


def _plain(message: str, status: int) -> Response:
    return Response(f"{message}\n", status, mimetype="text/plain")


def _is_callback(body: Any, channel: str) -> bool:
    """Whether the body is exactly what the page sends. Dash answers other shapes with a 500."""
    match body:
        case {"output": output, "outputs": outputs, "inputs": [dict(given)], **rest}:
            return bool(
                output == f"{channel}-reply.data"
                and outputs == {"id": f"{channel}-reply", "property": "data"}
                and given | {"value": None} == {"id": f"{channel}-request", "property": "data", "value": None}
                and rest.keys() <= {"changedPropIds", "parsedChangedPropsIds", "state"}
                and all(value in ([], [f"{channel}-request.data"]) for value in rest.values())
                and not rest.get("state")
            )
    return False


def _screen_request() -> None:
    if request.endpoint == "/<path:path>":  # Dash would serve the page under any path
        abort(404, "There is no such page.")
    if request.endpoint == "/_dash-update-component":
        if request.content_encoding:
            abort(415, "The request's body must not be compressed.")
        try:
            body = request.get_json()
        except RecursionError:
            body = None
        if not any(_is_callback(body, channel) for channel in CHANNELS):
            abort(400, "The request is not one of this page's callbacks.")


def _refuse(error: HTTPException) -> Response:
    words = f"The request is larger than {LARGEST_BODY} bytes." if error.code == 413 else error.description
    response = _plain(words or error.name, error.code or 500)
    response.headers.extend(header for header in error.get_headers() if header[0] != "Content-Type")
    return response


def _security_headers(app: Dash, settings: Settings) -> dict[str, str]:
    policy = {
        "default-src": "'self'",
        "script-src": " ".join(["'self'", *app.csp_hashes()]),
        "style-src": "'self' 'unsafe-inline'",  # Plotly and Dash's components write their own styles
        "img-src": "'self' data: blob:",  # heat maps and image downloads
        "object-src": "'none'",
        "base-uri": "'none'",
        "form-action": "'none'",
        "frame-ancestors": f"'self' {settings.frame_ancestors}".strip(),
    }
    return {
        "Content-Security-Policy": "; ".join(f"{name} {sources}" for name, sources in policy.items()),
        "X-Content-Type-Options": "nosniff",
        "Referrer-Policy": "no-referrer",
        "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
        "Cross-Origin-Opener-Policy": "same-origin",
    } | ({} if settings.frame_ancestors else {"X-Frame-Options": "SAMEORIGIN"})


def _under_prefix(application: WSGIApplication, prefix: str) -> WSGIApplication:
    """Serves the app whether or not the proxy in front has stripped the prefix."""

    def mounted(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        return application(environ, start_response)

    return mounted


def guard(app: Dash, settings: Settings) -> None:
    """Call once every callback is registered, because the content security policy lists their scripts."""
    server: Flask = app.server
    headers = _security_headers(app, settings)

    def add_headers(response: Response) -> Response:
        response.headers.update(headers)
        if request.is_secure or request.headers.get("X-Forwarded-Proto") == "https":
            response.headers["Strict-Transport-Security"] = "max-age=15552000"
        return response

    server.config["MAX_CONTENT_LENGTH"] = LARGEST_BODY
    server.before_request(_screen_request)
    server.after_request(add_headers)
    server.register_error_handler(HTTPException, _refuse)
    server.register_error_handler(ParameterError, lambda error: _plain(str(error), 400))
    server.register_error_handler(Busy, lambda _: _plain("The server is busy. Try again in a moment.", 503))
    for missing in (DependencyException, FileNotFoundError):  # asked for a script that Dash does not have
        server.register_error_handler(missing, lambda _: _plain("There is no such file.", 404))
    if settings.prefix:
        server.wsgi_app = _under_prefix(server.wsgi_app, settings.prefix)  # type: ignore[assignment]
