"""Bodies on their way out: JSON, compression, and how long a browser or a CDN may keep them."""

import gzip
import json
import threading
from typing import Any

from flask import Response, request

from navsw.web.host.release import digest

FOR_EVER = "public, max-age=31536000, immutable"
REVALIDATE = "public, no-cache"
NEVER = "no-store"
PRIVATE = "private, no-store"
JSON = "application/json"
_WORTH_COMPRESSING = 500

_encoder = json.JSONEncoder(allow_nan=False, separators=(",", ":"), check_circular=False)


def encode(value: Any) -> bytes:
    return _encoder.encode(value).encode()


def _takes_gzip() -> bool:
    return request.accept_encodings["gzip"] > 0


def _etag(identity: str) -> str:
    """Strong, so it differs with the encoding."""
    return f"{identity}-gzip" if _takes_gzip() else identity


def _response(body: bytes, content_type: str, keep: str, identity: str, zipped: bool = False) -> Response:
    headers = {"Cache-Control": keep, "Vary": "Accept-Encoding"}
    if identity:
        headers["ETag"] = f'"{_etag(identity)}"'
    if zipped:
        headers["Content-Encoding"] = "gzip"
    return Response(body, headers=headers, content_type=content_type)


def unchanged(identity: str, keep: str) -> Response | None:
    """A 304, if the browser holds the body that `identity` stands for."""
    if not (identity and request.if_none_match.contains_weak(_etag(identity))):
        return None
    response = _response(b"", JSON, keep, identity)
    response.status_code = 304
    return response


def send(body: bytes, content_type: str = JSON, keep: str = NEVER, identity: str = "") -> Response:
    zipped = len(body) > _WORTH_COMPRESSING and _takes_gzip()
    return _response(
        gzip.compress(body, 1, mtime=0) if zipped else body, content_type, keep, identity, zipped
    )


class Fixed:
    """A body that never changes, so it is compressed once, and not once for every student in the hall."""

    def __init__(self, body: bytes, content_type: str) -> None:
        self.identity = digest(body)
        self._body, self._content_type = body, content_type
        self._zipped: bytes | None = None
        self._lock = threading.Lock()

    def send(self, keep: str) -> Response:
        if response := unchanged(self.identity, keep):
            return response
        if not _takes_gzip():
            return _response(self._body, self._content_type, keep, self.identity)
        with self._lock:
            self._zipped = self._zipped or gzip.compress(self._body, 6, mtime=0)
        return _response(self._zipped, self._content_type, keep, self.identity, zipped=True)
