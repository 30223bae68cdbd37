"""The two HTML documents: the full page, which Dash lays out, and the light page, which needs no Dash."""

from collections.abc import Callable
from functools import lru_cache

from flask import Flask, Response, request
from markupsafe import Markup, escape

from navsw.language import ENGLISH, Language, current_language, gettext, using_language
from navsw.web.page.query import LONGEST_QUERY
from navsw.web.server.delivery import REVALIDATE, StaticBody
from navsw.web.server.site import Site

TITLE = "navsw: finding the way in a small world"
_HTML = "text/html; charset=utf-8"
# The places that depend on the reader's language.
_LANGUAGE, _TRYING_AGAIN, _NO_SCRIPT, _SPLASH = "OUR_LANGUAGE", "OUR_NOTICE", "OUR_NO_SCRIPT", "OUR_SPLASH"
_DOCUMENT = f"""<!DOCTYPE html>
<html lang="{_LANGUAGE}">
<head>{{head}}</head>
<body><noscript>{_NO_SCRIPT}</noscript>
{{body}}</body>
</html>"""
_LIGHT_METAS = '<meta charset="UTF-8"><meta name="viewport" content="width=device-width, initial-scale=1">'


def preview_tags(description: str) -> list[dict[str, str]]:
    """The tags from which a search engine or a chat makes the preview of a link."""
    return [
        {"name": "description", "content": description},
        {"property": "og:type", "content": "website"},
        {"property": "og:title", "content": TITLE},
        {"property": "og:description", "content": description},
        {"name": "twitter:card", "content": "summary"},
    ]


def _our_head(site: Site, is_light: bool) -> str:
    prefix, framed_by = site.settings.prefix, site.settings.frame_ancestors
    static = f"{prefix}/static/{site.static.hash}/"
    return site.dashboard.head(static, f"{prefix}/api/", site.release, framed_by, is_light)


def _trying_again() -> str:
    """The notice of recovery.js, which runs before any catalogue has been fetched."""
    words = gettext("Part of the page did not arrive. Trying again…")
    return str(Markup('<meta name="navsw-trying-again" content="{}">').format(words))


def _in_readers_language(text: str, splash: str = "") -> bytes:
    places = {
        _LANGUAGE: current_language().code,
        _TRYING_AGAIN: _trying_again(),
        _SPLASH: splash,
        _NO_SCRIPT: str(escape(gettext("This page needs JavaScript."))),
    }
    if current_language() is not ENGLISH:
        places[f"<title>{TITLE}</title>"] = "<title>navsw</title>"
    for place, filling in places.items():
        text = text.replace(place, filling, 1)
    return text.encode()


def index_for_dash(site: Site) -> str:
    """The full page, with the places that Dash fills."""
    return _DOCUMENT.format(
        head="{%metas%}<title>{%title%}</title>{%css%}" + _TRYING_AGAIN + _our_head(site, is_light=False),
        body=_SPLASH + "{%app_entry%}{%config%}{%scripts%}{%renderer%}",
    )


def serve_documents(server: Flask, site: Site, full_page: Callable[[], str]) -> None:
    """Answer, ahead of Dash, the address of the page and the short paths that lead to it."""

    @lru_cache(maxsize=16)
    def document(is_light: bool, language: Language) -> StaticBody:
        with using_language(language):
            if is_light:
                head = f"{_LIGHT_METAS}<title>{TITLE}</title>{_TRYING_AGAIN}{_our_head(site, is_light=True)}"
                body = site.dashboard.light_body(site.uploads.enabled)
                return StaticBody(_in_readers_language(_DOCUMENT.format(head=head, body=body)), _HTML)
            return StaticBody(_in_readers_language(full_page(), site.dashboard.splash()), _HTML)

    def answer() -> Response | None:
        if request.method not in ("GET", "HEAD"):
            return None
        if request.path == "/":
            opened = [key.opens for key in site.dashboard.carried_keys if key.name in request.args]
            query = "&".join([*opened, request.query_string.decode(errors="replace")])
            language = site.language(query[:LONGEST_QUERY])
            return document(site.dashboard.wants_light_page(request.args), language).send(REVALIDATE)
        if query := site.dashboard.query_for_path(request.path):
            return Response(status=302, headers={"Location": f"{site.settings.prefix}/?{query}"})
        return None

    server.before_request(answer)
