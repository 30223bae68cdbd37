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
_SENT_BYTES = 3e6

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


def send_pieces(pieces: Iterable[str], content_type: str, keep: str) -> Response:
    """Compresses them as they come, so that a long text is never whole in memory."""
    body, zipped = io.BytesIO(), _takes_gzip()
    with gzip.GzipFile(None, "wb", 1, body, mtime=0) if zipped else nullcontext(body) as stream:
        stream.writelines(piece.encode() for piece in pieces)
    return _response(body.getvalue(), content_type, keep, "", zipped)


class Sent:
    """The compressed replies sent last, so that a hall on one link costs little more than a static file."""

    def __init__(self) -> None:
        self._bodies = SharedLRUCache(_SENT_BYTES)

    def again(self, identity: str, keep: str) -> Response | None:
        """The reply that `identity` stands for, if the browser or this process still has it."""
        if response := unchanged(identity, keep):
            return response
        body = self._bodies.get(identity) if identity and _takes_gzip() else None
        return None if body is None else _response(body.obj, JSON, keep, identity, zipped=True)

    def send(self, body: bytes, keep: str, identity: str) -> Response:
        response = send(body, JSON, keep, identity)
        if identity and response.content_encoding:
            self._bodies.put(identity, memoryview(response.get_data()))
        return response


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
