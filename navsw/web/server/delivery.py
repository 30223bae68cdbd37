"""Bodies on their way out: JSON, compression, and how long a browser or a CDN may keep them."""

import gzip
import io
import json
import threading
from collections.abc import Iterable
from contextlib import nullcontext
from functools import lru_cache
from typing import Any

import orjson
from flask import Response, request
from werkzeug.http import parse_accept_header

from navsw.lru import SharedLRUCache
from navsw.web.host.release import digest

FOR_EVER = "public, max-age=31536000, immutable"
REVALIDATE = "public, no-cache"
NEVER = "no-store"
PRIVATE = "private, no-store"
JSON = "application/json"
_WORTH_COMPRESSING = 500
_RESPONSE_CACHE_BYTES = 3e6

_encoder = json.JSONEncoder(allow_nan=False, separators=(",", ":"), check_circular=False)


def encode(value: Any) -> bytes:
    try:
        return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)
    except TypeError:  # such as for a side beyond 64 bits
        return _encoder.encode(value).encode()


def _takes_gzip() -> bool:
    return _accepts_gzip(request.headers.get("Accept-Encoding", "")[:200])


@lru_cache(maxsize=32)
def _accepts_gzip(header: str) -> bool:
    return parse_accept_header(header)["gzip"] > 0


def _etag(fingerprint: str) -> str:
    """Strong, so it differs with the encoding."""
    return f"{fingerprint}-gzip" if _takes_gzip() else fingerprint


def _response(
    body: bytes, content_type: str, cache_control: str, fingerprint: str, zipped: bool = False
) -> Response:
    headers = {"Cache-Control": cache_control, "Vary": "Accept-Encoding"}
    if fingerprint:
        headers["ETag"] = f'"{_etag(fingerprint)}"'
    if zipped:
        headers["Content-Encoding"] = "gzip"
    return Response(body, headers=headers, content_type=content_type)


def not_modified(fingerprint: str, cache_control: str) -> Response | None:
    """A 304, if the browser holds the body that `fingerprint` stands for."""
    if not (fingerprint and request.if_none_match.contains_weak(_etag(fingerprint))):
        return None
    response = _response(b"", JSON, cache_control, fingerprint)
    response.status_code = 304
    return response


def send(
    body: bytes, content_type: str = JSON, cache_control: str = NEVER, fingerprint: str = ""
) -> Response:
    zipped = len(body) > _WORTH_COMPRESSING and _takes_gzip()
    return _response(
        gzip.compress(body, 1, mtime=0) if zipped else body, content_type, cache_control, fingerprint, zipped
    )


def send_pieces(pieces: Iterable[str], content_type: str, cache_control: str) -> Response:
    """Compresses them as they come, so that a long text is never whole in memory."""
    body, zipped = io.BytesIO(), _takes_gzip()
    with gzip.GzipFile(None, "wb", 1, body, mtime=0) if zipped else nullcontext(body) as stream:
        stream.writelines(piece.encode() for piece in pieces)
    return _response(body.getvalue(), content_type, cache_control, "", zipped)


class ResponseCache:
    """The compressed replies sent last, so that a hall on one link costs little more than a static file."""

    def __init__(self) -> None:
        self._bodies = SharedLRUCache(_RESPONSE_CACHE_BYTES)

    def lookup(self, fingerprint: str, cache_control: str) -> Response | None:
        """The reply that `fingerprint` stands for, if the browser or this process still has it."""
        if response := not_modified(fingerprint, cache_control):
            return response
        body = self._bodies.get(fingerprint) if fingerprint and _takes_gzip() else None
        return None if body is None else _response(body.obj, JSON, cache_control, fingerprint, zipped=True)

    def send(self, body: bytes, cache_control: str, fingerprint: str) -> Response:
        response = send(body, JSON, cache_control, fingerprint)
        if fingerprint and response.content_encoding:
            self._bodies.put(fingerprint, memoryview(response.get_data()))
        return response


class StaticBody:
    """A body that never changes, so it is compressed once, and not once for every student in the hall."""

    def __init__(self, body: bytes, content_type: str) -> None:
        self.fingerprint = digest(body)
        self._body, self._content_type = body, content_type
        self._zipped: bytes | None = None
        self._lock = threading.Lock()

    def send(self, cache_control: str) -> Response:
        if response := not_modified(self.fingerprint, cache_control):
            return response
        if not _takes_gzip():
            return _response(self._body, self._content_type, cache_control, self.fingerprint)
        with self._lock:
            self._zipped = self._zipped or gzip.compress(self._body, 6, mtime=0)
        return _response(self._zipped, self._content_type, cache_control, self.fingerprint, zipped=True)
