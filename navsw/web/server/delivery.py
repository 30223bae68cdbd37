"""Bodies on their way out: JSON, compression, and how long a browser or a CDN may keep them."""

import gzip
import io
import json
import threading
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

import orjson
from flask import Response, request
from werkzeug.http import parse_accept_header

from navsw.lru import SharedLRUCache
from navsw.web.host.release import digest

# The values of the Cache-Control header.
FOR_EVER = "public, max-age=31536000, immutable"
REVALIDATE = "public, no-cache"
NEVER = "no-store"
PRIVATE = "private, no-store"
JSON = "application/json"
_WORTH_COMPRESSING = 500  # bytes
_FAST_COMPRESSION = 1  # gzip's level for a body that is made for one request
_GOOD_COMPRESSION = 6  # and for one that is compressed only once
_RESPONSE_CACHE_BYTES = 3e6

_encoder = json.JSONEncoder(allow_nan=False, separators=(",", ":"), check_circular=False)


class CachePolicy(NamedTuple):
    """Says how a reply may be cached."""

    cache_control: str
    # A digest of all that the body depends on, which becomes its ETag. Without one, nothing is cached here.
    fingerprint: str = ""


def encode(value: Any) -> bytes:
    """Return a value as JSON. It may hold numpy arrays."""
    try:
        return orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)
    except TypeError:  # orjson refuses an integer beyond 64 bits, and a side L can be one
        return _encoder.encode(value).encode()


def _takes_gzip() -> bool:
    """Return whether the current request allows a compressed reply."""
    return _accepts_gzip(request.headers.get("Accept-Encoding", "")[:200])


@lru_cache(maxsize=32)
def _accepts_gzip(header: str) -> bool:
    """Return whether an Accept-Encoding header allows gzip. Browsers send only a few different ones."""
    return parse_accept_header(header)["gzip"] > 0


def _etag(fingerprint: str) -> str:
    """Return the ETag for the current request. It is a strong one, so it differs with the encoding."""
    if _takes_gzip():
        return f"{fingerprint}-gzip"
    return fingerprint


def _response(
    body: bytes, content_type: str, cache_control: str, fingerprint: str, zipped: bool = False
) -> Response:
    """Wrap a body in a response with its headers for caching. `zipped` says that it is compressed already."""
    headers = {"Cache-Control": cache_control, "Vary": "Accept-Encoding"}
    if fingerprint:
        headers["ETag"] = f'"{_etag(fingerprint)}"'
    if zipped:
        headers["Content-Encoding"] = "gzip"
    return Response(body, headers=headers, content_type=content_type)


def not_modified(fingerprint: str, cache_control: str) -> Response | None:
    """Return a 304 if the browser already holds the body with this fingerprint, and otherwise None."""
    if not (fingerprint and request.if_none_match.contains_weak(_etag(fingerprint))):
        return None
    response = _response(b"", JSON, cache_control, fingerprint)
    response.status_code = 304
    return response


def send(
    body: bytes, content_type: str = JSON, cache_control: str = NEVER, fingerprint: str = ""
) -> Response:
    """Return a response with this body, compressed if the browser allows it and the body is not tiny."""
    zipped = len(body) > _WORTH_COMPRESSING and _takes_gzip()
    if zipped:
        body = gzip.compress(body, _FAST_COMPRESSION, mtime=0)
    return _response(body, content_type, cache_control, fingerprint, zipped)


def send_pieces(pieces: Iterable[str], content_type: str, cache_control: str) -> Response:
    """Return a response with a long text. It is compressed piece by piece, so is never whole in memory."""
    encoded = (piece.encode() for piece in pieces)
    body = io.BytesIO()
    zipped = _takes_gzip()
    if zipped:
        with gzip.GzipFile(None, "wb", _FAST_COMPRESSION, body, mtime=0) as stream:
            stream.writelines(encoded)
    else:
        body.writelines(encoded)
    return _response(body.getvalue(), content_type, cache_control, "", zipped)


class ResponseCache:
    """Holds the compressed replies sent last, so that a class on one link costs as little as a file."""

    def __init__(self) -> None:
        self._bodies = SharedLRUCache(_RESPONSE_CACHE_BYTES)

    def lookup(self, policy: CachePolicy) -> Response | None:
        """Return the reply with the policy's fingerprint if the browser or this process has it, or None."""
        if response := not_modified(policy.fingerprint, policy.cache_control):
            return response
        if not (policy.fingerprint and _takes_gzip()):
            return None
        body = self._bodies.get(policy.fingerprint)
        if body is None:
            return None
        return _response(body.obj, JSON, policy.cache_control, policy.fingerprint, zipped=True)

    def send(self, body: bytes, policy: CachePolicy) -> Response:
        """Return a response with this JSON, and keep it for `lookup` if it is compressed."""
        response = send(body, JSON, policy.cache_control, policy.fingerprint)
        if policy.fingerprint and response.content_encoding:
            # The LRU cache measures a value by its `nbytes`, which a memoryview has.
            self._bodies.put(policy.fingerprint, memoryview(response.get_data()))
        return response


class StaticBody:
    """A body that never changes, so it is compressed once, and not once for every student in the hall."""

    def __init__(self, body: bytes, content_type: str) -> None:
        self.fingerprint = digest(body)
        self._body, self._content_type = body, content_type
        self._zipped: bytes | None = None
        self._lock = threading.Lock()

    def send(self, cache_control: str) -> Response:
        """Return a response with the body, or a 304 if the browser already holds it."""
        if response := not_modified(self.fingerprint, cache_control):
            return response
        if not _takes_gzip():
            return _response(self._body, self._content_type, cache_control, self.fingerprint)
        with self._lock:
            if self._zipped is None:
                self._zipped = gzip.compress(self._body, _GOOD_COMPRESSION, mtime=0)
        return _response(self._zipped, self._content_type, cache_control, self.fingerprint, zipped=True)
