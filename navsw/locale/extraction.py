"""Finds every text for the catalogue in a checkout. `make words` runs it, to renew the files here."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from pathlib import Path

from babel.messages import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from navsw.locale.lessons import texts_in

_HERE = Path(__file__).parent
_ROOT = _HERE.parents[1]
_KEYWORDS = {"gettext": None, "gettext_noop": None, "phrase": None, "ngettext": (1, 2)}
_EXTRACTORS = {
    ".py": "python",
    ".html": "jinja2.ext:babel_extract",
    ".mjs": "javascript",
    ".js": "javascript",
}
_OPTIONS = {"template_string": True, "silent": "false", "jsx": False}
_DATE = datetime(2026, 1, 1, tzinfo=UTC)  # fixed, so that the files change only when their words do
_HEADER = """\
# The words of navsw's lessons, classes and game. docs/lessons.md says how to translate them.
# Keep each {name} and <tag> as it is."""


def _in_code(path: Path) -> Iterator[str | tuple[str, ...]]:
    if not any(keyword in path.read_text("utf-8") for keyword in _KEYWORDS):
        return
    for found in extract_from_file(_EXTRACTORS[path.suffix], path, _KEYWORDS, options=_OPTIONS):
        yield found[1]


def _in_lesson(path: Path) -> Iterator[str]:
    whole = tomllib.loads(path.read_text("utf-8"))
    for table in (whole, *whole.get("step", ()), *whole.get("section", ())):
        for texts in texts_in(table).values():
            yield from (text.strip() for text in texts if re.search("[A-Za-z]{2}", text))


def template() -> Catalog:
    catalogue = Catalog(project="navsw", version="1", header_comment=_HEADER, charset="utf-8", fuzzy=False)
    catalogue.creation_date = catalogue.revision_date = _DATE
    catalogue.last_translator = catalogue.language_team = catalogue.msgid_bugs_address = "none"
    for path in sorted([*(_ROOT / "navsw").rglob("*"), *(_ROOT / "assets").iterdir()]):
        texts: Iterable[str | tuple[str, ...]] = ()
        if path.suffix in _EXTRACTORS:
            texts = _in_code(path)
        elif path.suffix == ".toml":
            texts = _in_lesson(path)
        for text in texts:
            catalogue.add(text, locations=[(path.relative_to(_ROOT).as_posix(), 0)])
    return catalogue


def main() -> None:
    fresh = template()
    catalogues = {_HERE / "navsw.pot": fresh}
    for path in _HERE.glob("*.po"):
        with path.open("rb") as file:
            catalogues[path] = read_po(file)
        catalogues[path].update(fresh, no_fuzzy_matching=True, update_creation_date=False)
    for path, catalogue in catalogues.items():
        for message in catalogue:
            message.flags &= {"fuzzy"}  # Babel takes a percentage or a fact for a placeholder of Python's
        with path.open("wb") as file:
            write_po(file, catalogue, width=110, ignore_obsolete=True, include_lineno=False)


if __name__ == "__main__":
    main()
