"""The two HTML documents: the full page, which Dash lays out, and the light page, which needs no Dash."""

from flask import Flask, Response, request

from navsw.web.server.delivery import REVALIDATE, Fixed
from navsw.web.server.site import Site

TITLE = "navsw: finding the way in a small world"
_DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head>{head}</head>
<body><noscript>This page needs JavaScript.</noscript>
{body}</body>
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


def index_for_dash(site: Site) -> str:
    """The full page, with the places that Dash fills."""
    return _DOCUMENT.format(
        head="{%metas%}<title>{%title%}</title>{%css%}" + _our_head(site, is_light=False),
        body=site.dashboard.splash() + "{%app_entry%}{%config%}{%scripts%}{%renderer%}",
    )


def serve_light_page(server: Flask, site: Site) -> None:
    """Answer, ahead of Dash, the addresses that open the light page and the short paths that lead there."""
    head = _LIGHT_METAS + f"<title>{TITLE}</title>" + _our_head(site, is_light=True)
    text = _DOCUMENT.format(head=head, body=site.dashboard.light_body(site.uploads.enabled))
    light_page = Fixed(text.encode(), "text/html; charset=utf-8")

    def answer() -> Response | None:
        if request.method not in ("GET", "HEAD"):
            return None
        if request.path == "/" and site.dashboard.wants_light_page(request.args):
            return light_page.send(REVALIDATE)
        if query := site.dashboard.query_for_path(request.path):
            return Response(status=302, headers={"Location": f"{site.settings.prefix}/?{query}"})
        return None

    server.before_request(answer)
