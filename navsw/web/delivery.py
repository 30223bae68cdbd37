"""Compression, and caching of static files in the browser and in the server."""

import mimetypes
import threading

from dash.fingerprint import check_fingerprint
from flask import Flask, Response, request
from flask_compress import Compress

_YEAR = 365 * 24 * 3600
_ENCODINGS = ["br", "gzip"]
_BUNDLE_ENDPOINT = "/_dash-component-suites/<string:package_name>/<path:fingerprinted_path>"


def deliver_quickly(server: Flask) -> None:
    # On Windows the registry may call these text/plain, which browsers then refuse to run.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    server.config.update(COMPRESS_REGISTER=False, COMPRESS_ALGORITHM=_ENCODINGS, COMPRESS_LEVEL=4)
    compress = Compress(server)
    bundles: dict[tuple[str, str, str | None], tuple[bytes, str, str | None]] = {}
    lock = threading.Lock()
    serve_bundle = server.view_functions[_BUNDLE_ENDPOINT]

    def serve_compressed_bundle(package_name: str, fingerprinted_path: str) -> Response:
        """Each of Dash's scripts is compressed once, not once for every student in the hall."""
        path, fingerprinted = check_fingerprint(fingerprinted_path)
        encoding = request.accept_encodings.best_match(_ENCODINGS)
        with lock:
            if (key := (package_name, path, encoding)) not in bundles:
                with server.test_request_context(headers={"Accept-Encoding": encoding or "identity"}):
                    made = compress.after_request(server.make_response(serve_bundle(package_name, path)))  # type: ignore[arg-type]
                bundles[key] = made.get_data(), made.content_type, made.content_encoding
        body, content_type, encoding = bundles[key]
        response = Response(body, content_type=content_type)
        if encoding:
            response.content_encoding = encoding
        if fingerprinted:
            response.cache_control.max_age = _YEAR
        else:
            response.cache_control.max_age = 24 * 3600
            response.set_etag(f"{len(body)}-{encoding}")
            response.make_conditional(request)
        return response

    def finish(response: Response) -> Response:
        # Dash puts an asset's modification time in its address.
        if request.path.startswith("/assets/") and "m" in request.args and response.status_code == 200:
            response.headers["Cache-Control"] = f"public, max-age={_YEAR}"
        response.headers.setdefault("Cache-Control", "no-cache")
        return compress.after_request(response)

    server.view_functions[_BUNDLE_ENDPOINT] = serve_compressed_bundle
    server.after_request(finish)
