"""The site's own routes. docs/hosting.md describes them."""

import re
from collections.abc import Callable
from dataclasses import asdict
from functools import wraps

from flask import Blueprint, Response, abort, current_app, request
from werkzeug.utils import get_content_type

from navsw.language import speaking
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
from navsw.web.server.delivery import FOR_EVER, NEVER, PRIVATE, REVALIDATE, encode, send, send_pieces
from navsw.web.server.layers import ACTIONS
from navsw.web.server.site import Site

UPLOAD_HEADER = "X-Navsw-Upload"
_FORM_OVERHEAD = 32_000
_FILE_PLACE = Range("without", 1, uploads.MOST_FILES, whole=True)
_OUR_KEYS = ("v", "layer", "private", "light")

routes = Blueprint("navsw", __name__)


def current_site() -> Site:
    site: Site = current_app.extensions["navsw"]
    return site


def _query() -> str:
    """The page's own query."""
    if len(request.query_string) > LONGEST_QUERY + 100:
        raise ParameterError(f"The query must be text of at most {LONGEST_QUERY} characters.", "query")
    pairs = request.query_string.decode(errors="replace").split("&")
    return "&".join(pair for pair in pairs if pair.partition("=")[0] not in _OUR_KEYS)


def _upload() -> str:
    handle = request.headers.get(UPLOAD_HEADER, "")
    if handle:
        if not re.fullmatch(r"[\w-]{16,64}", handle, re.ASCII):
            raise ParameterError(f"{UPLOAD_HEADER} is not the handle of an upload.", "upload")
        uploads.use(current_site().uploads)
    return handle


def _caching() -> tuple[str, str]:
    """How a pure function of the address may be kept, and what stands for its value."""
    release = current_site().release
    asked_for = request.args.get("v")
    if UPLOAD_HEADER in request.headers or asked_for not in (None, release):
        return NEVER, ""
    edition = current_site().dashboard.edition(_query())
    keep = FOR_EVER if asked_for and not edition else REVALIDATE
    return keep, digest(release, edition, request.path, request.query_string)


def _layer() -> Layer:
    return current_site().layer(_query(), request.args.get("layer", ""), _upload())


def _uploads_in_turn(route: Callable[..., Response]) -> Callable[..., Response]:
    """Requests about uploads are answered one at a time, since a reply can be as large as its upload."""

    @wraps(route)
    def in_turn(**arguments: str) -> Response:
        if not _upload():
            return route(**arguments)
        with current_site().turns.for_upload():
            return route(**arguments)

    return in_turn


@routes.get("/api/view")
@_uploads_in_turn
def view() -> Response:
    site, (keep, identity) = current_site(), _caching()
    if response := site.sent.again(identity, keep):
        return response
    with site.turns.ahead_of_layers():
        if request.args.get("light") == "1":
            return site.sent.send(site.light_view(_query()), keep, identity)
        return site.sent.send(site.view(_query(), _upload()), keep, identity)


@routes.get("/api/layer")
@_uploads_in_turn
def layer() -> Response:
    site, (keep, identity) = current_site(), _caching()
    if response := site.sent.again(identity, keep):
        return response
    site.turns.let_views_pass()
    with speaking(site.language(_query())):
        report = site.layers.look(_layer())
    return (
        site.sent.send(encode(report), keep, identity) if report["state"] == "done" else send(encode(report))
    )


def _body() -> object:
    if request.content_encoding:
        abort(415, "The request's body must not be compressed.")
    try:
        return request.get_json()
    except RecursionError:
        return None


def _attachment(download: Download, keep: str) -> Response:
    text, content_type = download.text, get_content_type(download.mimetype, "utf-8")
    if isinstance(text, str | bytes):
        response = send(text.encode() if isinstance(text, str) else text, content_type, keep)
    else:
        response = send_pieces(text, content_type, keep)
    response.headers.set("Content-Disposition", "attachment", filename=download.name)
    return response


@routes.post("/api/<group>/<name>")
def of_an_extension(group: str, name: str) -> Response:
    if not (route := current_site().routes.get(f"{group}/{name}")):
        abort(404)
    if not isinstance(body := _body(), dict):
        raise ParameterError("The request's body must be a JSON object.")
    with speaking(current_site().language_named(body.get("language"))):
        answer = route(body)
    return (
        _attachment(answer, PRIVATE) if isinstance(answer, Download) else send(encode(answer), keep=PRIVATE)
    )


@routes.post("/api/job")
@_uploads_in_turn
def job() -> Response:
    match _body():
        case {"action": str(action), "watcher": str(watcher)} if re.fullmatch("[0-9a-z]{1,32}", watcher):
            visitor = Visitor(digest(addresses.of_visitor(request)), watcher)
            with speaking(current_site().language(_query())):
                report = current_site().layers.act(_layer(), choose("action", action, ACTIONS), visitor)
            return send(encode(report))
    raise ParameterError("The request needs an action, and a watcher of 1 to 32 digits and small letters.")


@routes.get("/api/words")
def words() -> Response:
    site = current_site()
    language = site.language_named(request.args.get("lang"))
    identity = digest(site.release, language.code, language.edition)
    return site.sent.again(identity, REVALIDATE) or site.sent.send(
        encode(for_browser(language)), REVALIDATE, identity
    )


@routes.get("/api/join")
def join() -> Response:
    link, chosen = request.args.get("link", ""), request.args.get("address", "")
    found = addresses.for_others(request, link, current_app.config.get("LISTENS"), chosen)
    return send(encode(asdict(found) | {"qr": addresses.qr_rows(found.link)}))


@routes.post("/api/upload")
def upload() -> Response:
    store = current_site().uploads
    if not store.enabled:
        abort(403, "This site does not take uploads.")
    if request.headers.get("Sec-Fetch-Site") == "cross-site":  # a form on any site could post here
        abort(403, "Open this page in a tab of its own to upload files.")
    request.max_content_length = 2 * store.largest
    if (size := request.content_length or 0) > store.largest + _FORM_OVERHEAD:
        while size <= 2 * store.largest and request.stream.read(2**16):
            pass  # a browser that is cut off while it sends shows no answer
        abort(413, store.too_large)
    try:
        given = request.files.getlist("files")
    except OSError:
        abort(503, "The server has nowhere to receive files just now.")
    beside = _upload() if request.args.get("add") == "1" else ""
    with current_site().turns.for_upload():
        if "without" in request.args:
            handle = store.without(_upload(), read_number(request.args["without"], _FILE_PLACE))
        else:
            handle = store.add([(file.filename or "", file.read()) for file in given], beside)
        names = store.names(handle)
    told = {"handle": handle, "tag": uploads.tag_of(handle), "expires_in": store.lifetime, "names": names}
    return send(encode(told), keep=PRIVATE)


@routes.delete("/api/upload")
def remove_upload() -> Response:
    if not (handle := _upload()):
        raise ParameterError(f"{UPLOAD_HEADER} must say which upload to remove.", "upload")
    current_site().uploads.remove(handle)
    return send(encode({"removed": True}))


def _site_address() -> str:
    scheme = "https" if request.headers.get("X-Forwarded-Proto") == "https" else request.scheme
    own = f"{scheme}://{request.host}{current_site().settings.prefix}/"
    return addresses.for_others(request, own, current_app.config.get("LISTENS")).link


@routes.get("/export/<filename>")
@_uploads_in_turn
def export(filename: str) -> Response:
    visitor = Visitor(digest(addresses.of_visitor(request)), "export")
    try:
        download = current_site().export(filename, _query(), visitor, _site_address, _upload())
    except NoSuchExport as error:
        abort(404, str(error))
    return _attachment(download, "no-cache")


@routes.get("/static/<given_hash>/<path:name>")
def static(given_hash: str, name: str) -> Response:
    return current_site().static.send(given_hash, name)


@routes.get("/healthz")
def healthz() -> Response:
    return send(encode(current_site().health()))
