"""The page's scripts and styles: those in assets/, and those in the folders of views and extensions."""

import json
from collections.abc import Iterable, Sequence
from importlib import resources
from pathlib import Path
from typing import Any

from markupsafe import Markup

from navsw.results import Json
from navsw.web.page.extension import Extension
from navsw.web.page.view import View

_PACKAGE = Path(__file__).parents[2]
# A wheel carries the assets inside the package; a checkout keeps them beside it.
_ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"
STYLES = "styles.css"  # all the style sheets, in the order of `files`, to save a first load a dozen requests
PLOTLY = resources.files("plotly") / "package_data" / "plotly.min.js"
FULL_PAGE_KEY = "plots"  # in an address, it asks for the full page where the light one would open
_WRITTEN_IN = ("browser-check.js", "recovery.js")  # they must run even if no other file arrives
_KINDS = {".mjs", ".js", ".css", ".svg"}


def _in_folder(folder: Path) -> dict[str, Path]:
    found = sorted(path for path in folder.iterdir() if path.suffix in _KINDS)
    return {f"navsw/web/{folder.parent.name}/{folder.name}/{path.name}": path for path in found}


def files(views: Iterable[View], extensions: Iterable[Extension] = ()) -> dict[str, Path]:
    """By their addresses, which are their paths in a checkout, so that relative imports hold in both."""
    found = {f"assets/{path.name}": path for path in sorted(_ASSETS.iterdir()) if path.suffix in _KINDS}
    for view in views:
        found |= _in_folder(view.folder)
    for extension in extensions:
        if extension.script:
            found |= _in_folder(extension.script.parent)
    return found


def _scripts(views: Sequence[View], extensions: Sequence[Extension], static: str) -> list[Json]:
    """Describe for main.mjs each script that loads only when it is needed, in the order of starting.

    An extension may import from those before it. So it starts before them, to tell them how things stand.
    """
    found: list[Json] = []

    def add(script: Path, **when: Any) -> None:
        beside = {
            path: f"{static}/{a}" for a, path in _in_folder(script.parent).items() if a.endswith(".mjs")
        }
        if script in beside:
            found.append({"address": beside[script], "files": list(beside.values()), **when})

    for extension in reversed(extensions):
        if extension.script:
            keys = [key.name for key in extension.carries]
            add(extension.script, views=extension.runs_in, keys=keys, isExtension=True)
    for view in views:
        add(view.folder / "view.mjs", views=[view.name], keys=[], isExtension=False)
    return found


def inline_scripts() -> list[str]:
    return [(_ASSETS / name).read_text("utf-8") for name in _WRITTEN_IN]


def head(
    views: Sequence[View],
    extensions: Sequence[Extension],
    static: str,
    api: str,
    release: str,
    framed_by: str = "",
    is_light: bool = False,
) -> str:
    """The tags that load the page, given the addresses under which its files and its routes are served."""
    static = static.rstrip("/")
    site = {
        "api": api.rstrip("/"),
        "release": release,
        "framedBy": framed_by,
        "plotly": f"{static}/vendor/plotly.min.js",
        "scripts": _scripts(views, extensions, static),
        "carried": {key.name: key.opens for extension in extensions for key in extension.carries},
        "light": is_light,
        "fullPageKey": FULL_PAGE_KEY,
        "private": [view.name for view in views if view.takes_upload],
    }
    # The scripts that nearly every visit needs.
    addresses = files([], extensions) if is_light else files(views[:1])
    tags: list[tuple[str, Sequence[str]]] = [
        ("<script>{}</script>", list(map(Markup, inline_scripts()))),
        ('<meta name="navsw-site" content="{}">', [json.dumps(site)]),
        ('<link rel="icon" href="{}">', [f"{static}/assets/icon.svg"]),
        ('<link rel="stylesheet" href="{}">', [f"{static}/{STYLES}"]),
        (
            '<link rel="modulepreload" href="{}">',
            [f"{static}/{a}" for a in addresses if a.endswith(".mjs")],
        ),
        ('<script type="module" src="{}"></script>', [f"{static}/assets/main.mjs"]),
    ]
    return "".join(Markup(tag).format(value) for tag, values in tags for value in values)
