"""A view as one HTML file: the page's own skeleton, styles and scripts, with stored replies for a server.

A browser will not load modules beside a file on disk, so they are joined into one script. The view's
stored.mjs takes the place of assets/api.mjs there, and its saved.mjs that of assets/main.mjs.
"""

import json
import posixpath
import re
from base64 import b64encode
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from markupsafe import escape

from navsw.language import current_language, gettext
from navsw.version import __version__
from navsw.web.page import static
from navsw.web.page.layout import page_layout
from navsw.web.page.static_html import as_html
from navsw.web.page.view import View

_IMPORT = re.compile(r'^import (?:\* as (\w+)|(\{[^}]*\})) from "([^"]+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:const|function|class) (\w+))", re.MULTILINE)
# Any other form would break the saved file, or leave a name out of it in silence.
_LEFT_OVER = re.compile(r"^\s*(import\b(?!\()|export\b).*", re.MULTILINE)
_LICENCES = Path(__file__).with_name("licences.txt")
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"


def joined_modules(entry: str, files: Mapping[str, Path], stand_ins: Mapping[str, str]) -> str:
    """Each module becomes a function, which runs after those it imports and returns what it exports."""
    done: dict[str, str] = {}

    def add(address: str) -> None:
        def imported(found: re.Match[str]) -> str:
            source = posixpath.normpath(posixpath.join(posixpath.dirname(address), found[3]))
            source = stand_ins.get(source, source)
            if source not in done:
                add(source)
            return f'const {found[1] or found[2].replace(" as ", ": ")} = modules["{source}"];'

        text = files[address].read_text("utf-8")
        names = ", ".join(name for _, name in _EXPORT.findall(text))
        body = _EXPORT.sub(r"\1", _IMPORT.sub(imported, text))
        if unknown := _LEFT_OVER.search(body):
            raise ValueError(f"{address} has a statement that cannot be joined: {unknown[0]}")
        done[address] = f'modules["{address}"] = (() => {{\n{body}\nreturn {{ {names} }};\n}})();\n'

    add(entry)
    return f'(() => {{\n"use strict";\nconst modules = {{}};\n{"".join(done.values())}}})();'


def _script(code: bytes) -> bytes:
    return b"<script>%s</script>" % re.sub(rb"(?i)<(/script|!--)", rb"\\x3c\1", code)


def as_stored(value: Any) -> str:
    """JSON that no text in it can end early."""
    return json.dumps(value, ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")


def one_file(view: View, title: str, preview: str, stored: Any) -> bytes:
    """`preview` is the markup that shows until the scripts start, and wherever they cannot run."""
    files = static.files([view])
    own = {path.name: address for address, path in files.items() if path.parent == view.folder}
    styles = "\n".join(path.read_text("utf-8") for path in files.values() if path.suffix == ".css")
    licences = gettext("Licences of the software in this file")
    icon = b64encode(files["assets/icon.svg"].read_bytes()).decode()
    opening = (
        f'<!DOCTYPE html>\n<html lang="{current_language().code}" data-saved><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
        f'<meta name="generator" content="navsw {__version__}"><title>{escape(title)}</title>'
        f'<link rel="icon" href="data:image/svg+xml;base64,{icon}"><style>{styles}</style></head>\n'
        f"<body>{preview}<div>{as_html(page_layout([view], False))}</div>\n"
        f'<details id="licences"><summary>{escape(licences)}</summary>'
        f'<pre lang="en">{escape(_LICENCES.read_text("utf-8"))}</pre></details>\n'
        f'<script type="application/json" id="stored">{as_stored(stored)}</script>\n'
    )
    code = [
        files["assets/browser-check.js"].read_bytes(),
        static.PLOTLY.read_bytes(),
        joined_modules(own["saved.mjs"], files, {"assets/api.mjs": own["stored.mjs"]}).encode(),
    ]
    return b"".join([opening.encode(), *map(_script, code), b"</body></html>\n"])
