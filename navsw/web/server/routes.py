"""The site's own routes. Each reads its request, asks the `Site` and wraps the answer in a response.

A route that cannot answer raises an error, which guards.py turns into a status and a message.
docs/settings.md lists the routes.
"""

import re
from collections.abc import Callable
from dataclasses import asdict
from functools import wraps
from typing import NamedTuple

from flask import Blueprint, Response, abort, current_app, request
from werkzeug.utils import get_content_type

from navsw.language import using_language
from navsw.locale.reading import for_browser
from navsw.model import ParameterError, Range, choose
from navsw.numerals import read_number
from navsw.web.host import uploads
from navsw.web.host.release import digest
from navsw.web.jobs.board import Visitor
from navsw.web.page.downloads import Download
from navsw.web.page.exports import NoSuchExport
from navsw.web.page.layers import Layer
from navsw.web.page.query import LONGEST_QUERY
from navsw.web.server import addresses
from navsw.web.server.delivery import (
    FOR_EVER,
    NEVER,
    PRIVATE,
    REVALIDATE,
    CachePolicy,
    encode,
    send,
    send_pieces,
)
from navsw.web.server.layers import ACTIONS
from navsw.web.server.site import Site

UPLOAD_HEADER = "X-Navsw-Upload"
_FORM_OVERHEAD = 32_000  # the bytes that a form may add to its files
_FILE_PLACE = Range("without", 1, uploads.MOST_FILES, whole=True)
# The scripts add these keys to the page's query. They are for the routes, and are no part of a State.
_ROUTE_KEYS = ("v", "layer", "private", "light")
_ROUTE_KEYS_LENGTH = 100  # the characters that they may add

routes = Blueprint("navsw", __name__)


def current_site() -> Site:
    """Return the Site of the application that is answering the current request."""
    site: Site = current_app.extensions["navsw"]
    return site


def _query() -> str:
    """Return the page's own query, which is the request's without the keys that are for the routes."""
    if len(request.query_string) > LONGEST_QUERY + _ROUTE_KEYS_LENGTH:
        raise ParameterError(f"The query must be text of at most {LONGEST_QUERY} characters.", "query")
    pairs = request.query_string.decode(errors="replace").split("&")
    return "&".join(pair for pair in pairs if pair.partition("=")[0] not in _ROUTE_KEYS)


def _upload() -> str:
    """Return the handle of the upload that the request is about, or "" if it names none."""
    handle = request.headers.get(UPLOAD_HEADER, "")
    if not handle:
        return ""
    if not re.fullmatch(r"[\w-]{16,64}", handle, re.ASCII):
        raise ParameterError(f"{UPLOAD_HEADER} is not the handle of an upload.", "upload")
    uploads.use(current_site().uploads)  # this is where the views will look the handle up
    return handle


def _cache_policy() -> CachePolicy:
    """Return how the reply may be cached, for a route whose reply depends on its address alone."""
    site = current_site()
    wanted_release = request.args.get("v")
    is_for_another_release = wanted_release not in (None, site.release)
    if UPLOAD_HEADER in request.headers or is_for_another_release:
        return CachePolicy(NEVER)

    content_version = site.dashboard.content_version(_query())
    fingerprint = digest(site.release, content_version, request.path, request.query_string)
    # An address that names the release always has the same reply, unless a teacher can edit its lesson.
    if wanted_release and not content_version:
        return CachePolicy(FOR_EVER, fingerprint)
    return CachePolicy(REVALIDATE, fingerprint)


def _layer() -> Layer:
    """Return the layer that the request names."""
    return current_site().layer(_query(), request.args.get("layer", ""), _upload())


def _visitor(page: str) -> Visitor:
    """Return who is asking, for the fair sharing of jobs: a digest of their address, and their page."""
    return Visitor(digest(addresses.of_visitor(request)), page)


def _uploads_in_turn(route: Callable[..., Response]) -> Callable[..., Response]:
    """Make a route answer requests about uploads one at a time. A reply can be as large as its upload."""

    @wraps(route)
    def in_turn(**arguments: str) -> Response:
        if not _upload():
            return route(**arguments)
        with current_site().scheduler.for_upload():
            return route(**arguments)

    return in_turn


@routes.get("/api/view")
@_uploads_in_turn
def view() -> Response:
    """Answer a move of a slider, or any other change of settings, with the view's first paint."""
    site = current_site()
    policy = _cache_policy()
    if response := site.responses.lookup(policy):
        return response
    with site.scheduler.prioritize_view():
        if request.args.get("light") == "1":
            body = site.light_view(_query())
        else:
            body = site.view(_query(), _upload())
        return site.responses.send(body, policy)


@routes.get("/api/layer")
@_uploads_in_turn
def layer() -> Response:
    """Answer with a layer that is quick or already computed, and otherwise with the state of its job."""
    site = current_site()
    policy = _cache_policy()
    if response := site.responses.lookup(policy):
        return response
    site.scheduler.wait_for_views()
    with using_language(site.language(_query())):
        report = site.layers.look(_layer())
    if report["state"] == "done":
        return site.responses.send(encode(report), policy)
    return send(encode(report))  # an unfinished layer will change, so nobody may cache it


def _body() -> object:
    """Return the request's body as JSON, or None if it is nested too deeply to read."""
    if request.content_encoding:
        abort(415, "The request's body must not be compressed.")
    try:
        return request.get_json()
    except RecursionError:
        return None


def _attachment(download: Download, cache_control: str) -> Response:
    """Return a response that the browser saves as a file."""
    content = download.text
    content_type = get_content_type(download.mimetype, "utf-8")
    if isinstance(content, str):
        response = send(content.encode(), content_type, cache_control)
    elif isinstance(content, bytes):
        response = send(content, content_type, cache_control)
    else:
        response = send_pieces(content, content_type, cache_control)
    response.headers.set("Content-Disposition", "attachment", filename=download.name)
    return response


@routes.post("/api/<group>/<name>")
def of_an_extension(group: str, name: str) -> Response:
    """Pass a JSON object to one of an extension's routes, and send back its JSON or its file."""
    site = current_site()
    route = site.routes.get(f"{group}/{name}")
    if route is None:
        abort(404)
    body = _body()
    if not isinstance(body, dict):
        raise ParameterError("The request's body must be a JSON object.")
    with using_language(site.language_named(body.get("language"))):
        answer = route(body)
    if isinstance(answer, Download):
        return _attachment(answer, PRIVATE)
    return send(encode(answer), cache_control=PRIVATE)


class _JobRequest(NamedTuple):
    """Holds the body of a request to /api/job."""

    action: str
    watcher: str  # a random name that the page gave itself


def _read_job_request() -> _JobRequest:
    """Return the body of a request to /api/job, or raise a ParameterError if it has the wrong shape."""
    match _body():
        case {"action": str(action), "watcher": str(watcher)} if re.fullmatch("[0-9a-z]{1,32}", watcher):
            return _JobRequest(action, watcher)
    raise ParameterError("The request needs an action, and a watcher of 1 to 32 digits and small letters.")


@routes.post("/api/job")
@_uploads_in_turn
def job() -> Response:
    """Start a layer's job, keep it alive or cancel it, and answer with the layer's state."""
    site = current_site()
    asked = _read_job_request()
    with using_language(site.language(_query())):
        report = site.layers.act(_layer(), choose("action", asked.action, ACTIONS), _visitor(asked.watcher))
    return send(encode(report))


@routes.get("/api/words")
def words() -> Response:
    """Answer with the translations that the page's scripts need."""
    site = current_site()
    language = site.language_named(request.args.get("lang"))
    policy = CachePolicy(REVALIDATE, digest(site.release, language.code, language.version))
    if response := site.responses.lookup(policy):
        return response
    return site.responses.send(encode(for_browser(language)), policy)


@routes.get("/api/join")
def join() -> Response:
    """Answer with a link in a form that other devices can open, and with its QR code."""
    link = request.args.get("link", "")
    chosen_address = request.args.get("address", "")
    shared = addresses.for_others(request, link, current_app.config.get("LISTENS"), chosen_address)
    return send(encode(asdict(shared) | {"qr": addresses.qr_rows(shared.link)}))


def _check_upload_request(store: uploads.Uploads) -> None:
    """Refuse an upload that the site does not take, that comes from another site or that is too large."""
    if not store.enabled:
        abort(403, "This site does not take uploads.")
    if request.headers.get("Sec-Fetch-Site") == "cross-site":  # a form on any site could post here
        abort(403, "Open this page in a tab of its own to upload files.")
    request.max_content_length = 2 * store.largest
    size = request.content_length or 0
    if size > store.largest + _FORM_OVERHEAD:
        # A browser that is cut off while it sends shows no answer, so within reason the body is read first.
        if size <= 2 * store.largest:
            while request.stream.read(2**16):
                pass
        abort(413, store.too_large)


@routes.post("/api/upload")
def upload() -> Response:
    """Store the visitor's files, and answer with the handle by which later requests name them.

    With `add=1` they join the files of an earlier upload. With `without=<n>` its nth file is dropped instead.
    """
    site = current_site()
    store = site.uploads
    _check_upload_request(store)
    try:
        received = request.files.getlist("files")
    except OSError:
        abort(503, "The server has nowhere to receive files just now.")
    earlier_handle = ""
    if request.args.get("add") == "1":
        earlier_handle = _upload()

    with site.scheduler.for_upload():
        if "without" in request.args:
            handle = store.without(_upload(), read_number(request.args["without"], _FILE_PLACE))
        else:
            handle = store.add([(file.filename or "", file.read()) for file in received], earlier_handle)
        names = store.names(handle)
    reply = {"handle": handle, "tag": uploads.tag_of(handle), "expires_in": store.lifetime, "names": names}
    return send(encode(reply), cache_control=PRIVATE)


@routes.delete("/api/upload")
def remove_upload() -> Response:
    """Erase an upload, with everything that was computed from it."""
    if not (handle := _upload()):
        raise ParameterError(f"{UPLOAD_HEADER} must say which upload to remove.", "upload")
    current_site().uploads.remove(handle)
    return send(encode({"removed": True}))


def _site_address() -> str:
    """Return the address of the site's front page, in a form that other devices can open."""
    scheme = request.scheme
    if request.headers.get("X-Forwarded-Proto") == "https":  # a proxy in front has ended the TLS
        scheme = "https"
    as_requested = f"{scheme}://{request.host}{current_site().settings.prefix}/"
    return addresses.for_others(request, as_requested, current_app.config.get("LISTENS")).link


@routes.get("/export/<filename>")
@_uploads_in_turn
def export(filename: str) -> Response:
    """Answer with a file to download, such as a plot's data or a saved lesson."""
    try:
        download = current_site().export(filename, _query(), _visitor("export"), _site_address, _upload())
    except NoSuchExport as error:
        abort(404, str(error))
    return _attachment(download, "no-cache")


@routes.get("/static/<given_hash>/<path:name>")
def static(given_hash: str, name: str) -> Response:
    """Answer with a script, a style sheet or another file of the page."""
    return current_site().static.send(given_hash, name)


@routes.get("/healthz")
def healthz() -> Response:
    """Answer a monitor with the state of the site."""
    return send(encode(current_site().health()))
