"""What the text of a cell means: an id, a number, or nothing."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from navsw.solvers.work import Floats

LONGEST_CELL = 500  # of an id or a label
NO_ID = frozenset({"", "\\N", "#N/A"})  # but NA is Namibia, and Null is a surname
NO_NUMBER = frozenset(
    {"", "\\n", "na", "n/a", "<na>", "nan", "-nan", "null", "none", "missing", "-", "–", "—", "?", "."}
    | {"#n/a", "#value!", "#ref!", "#div/0!", "#num!", "#name?", "#null!"}
)
YES_AND_NO = (
    *(("true", "false"), ("yes", "no"), ("y", "n"), ("t", "f"), ("1", "0"), ("1.0", "0.0"), ("oui", "non")),
    *(("vrai", "faux"), ("ja", "nein"), ("wahr", "falsch"), ("sí", "no"), ("si", "no"), ("да", "нет")),
)
YES, NO = map(frozenset, zip(*YES_AND_NO, strict=True))
NUMBER = re.compile(
    r"[-+−–]?(\d{1,3}([.,' \xa0\u202f]\d{3})+([.,]\d+)?|\d+([.,]\d*)?|[.,]\d+)([eE][-+−]?\d+)?"
)
WHOLE = re.compile(r"[-+]?[0-9]{1,18}(\.0*)?")
EITHER_MARK = re.compile(r"[-+−–]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: about one, or about a thousand?
ANGLE_PART = r"(\d+(?:[.,]\d+)?) ?"
ANGLE = re.compile(
    rf"([-−]?){ANGLE_PART}(?:[°º] ?(?:{ANGLE_PART}['′’] ?(?:{ANGLE_PART}(?:\"|″|”|''))?)?)? ?([NSEW]?)"
)
POINT = re.compile(r"(?:SRID=\d+;)?(?:POINT ?Z? ?|array|c)?[(\[{ ]*([^()\[\]{}]*)[)\]} ]*", re.IGNORECASE)
LINE = re.compile(r"(?:SRID=\d+;)?(?:MULTI)?LINESTRING ?Z? ?\(", re.IGNORECASE)
NUMPY_TYPE = re.compile(r"np\.(float|int)\d\d")
PLAIN = str.maketrans({"−": "-", "–": "-", "'": None, " ": None, "\xa0": None, "\u202f": None})
FULL_WIDTH = {ord(sign) + 0xFEE0: sign for sign in "0123456789+-.,"}


def is_blank(cell: str) -> bool:
    """Whether a cell says that there is no number."""
    return cell.lower() in NO_NUMBER


def is_number(cell: str) -> bool:
    if len(cell) > 400:
        return False
    cell = cell if cell.isascii() else cell.translate(FULL_WIDTH)
    return NUMBER.fullmatch(cell) is not None or ("°" in cell and ANGLE.fullmatch(cell) is not None)


def whole(cell: str) -> int | None:
    """The whole number in a cell, which may be written 12.0 or 1.2e+01."""
    if WHOLE.fullmatch(cell := cell if cell.isascii() else cell.translate(FULL_WIDTH)):
        return int(cell.partition(".")[0])
    value = number(cell) if "e+" in cell.lower() else None
    return int(value) if value is not None and abs(value) < 2**53 and value.is_integer() else None


def is_count(cells: Sequence[str]) -> bool:
    """Whether the cells count up from 0 or 1."""
    first = whole(cells[0]) if cells else None
    return first in (0, 1) and all(whole(cell) == value for value, cell in enumerate(cells, first or 0))


def mark_shown(cell: str) -> str | None:
    """The decimal mark, "." or ",", if this number alone proves it."""
    marks = [letter for letter in cell if letter in ".,"]
    if not marks or EITHER_MARK.fullmatch(cell):
        return None
    return marks[-1] if marks.count(marks[-1]) == 1 else {".": ",", ",": "."}[marks[-1]]


def number(cell: str, mark: str = ".") -> float | None:
    """NaN for a blank, None for other text. `mark` settles only what the cell leaves open."""
    if is_blank(cell):
        return np.nan
    if len(cell) > 400:
        return None
    cell = cell if cell.isascii() else cell.translate(FULL_WIDTH)
    if NUMBER.fullmatch(cell):
        mark = mark_shown(cell) or mark
        digits = cell.translate(PLAIN).replace("." if mark == "," else ",", "").replace(",", ".")
        return float(digits) if digits.count(".") <= 1 else None
    if angle := ANGLE.fullmatch(cell):
        parts = [float((part or "0").replace(",", ".")) for part in angle.group(2, 3, 4)]
        sign = -1 if angle[1] or angle[5] in ("S", "W") else 1
        return sign * (parts[0] + parts[1] / 60 + parts[2] / 3600)
    return None


def plain_numbers(cells: Sequence[str]) -> Floats | None:
    """The fast way, for cells that are all written as Python writes numbers."""
    try:
        values = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
    return None if "_" in "".join(cells) else values


def as_cell(value: object) -> str:
    """A value from a typed source as text, with 12.0 as 12 so that it matches the id 12."""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e18:
        return str(int(value))
    return str(int(value)) if isinstance(value, bool) else str(value).strip()


def shortened(cell: str) -> str:
    """A line's shape, as in LINESTRING (…), without the points between its ends."""
    if len(cell) < 40 or not LINE.match(cell) or cell.count(",") < 2:
        return cell
    return cell[: cell.index(",")] + cell[cell.rindex(",") :]


def point(cell: str) -> list[str]:
    """The coordinates in a cell such as "(1.5, 2)" or "POINT (8.5 47.4)", or none."""
    bare = NUMPY_TYPE.sub("", cell[:300]).replace("(", " ").replace(")", " ").strip()
    match = POINT.fullmatch(bare[:200])
    parts = re.split(r"[,; ]+", match[1].strip()) if match else []
    return parts if 1 <= len(parts) <= 3 and all(map(is_number, parts)) else []


def line_ends(cell: str) -> tuple[list[str], list[str]]:
    """The first and the last point of a LINESTRING, or none."""
    if not (match := LINE.match(cell)):
        return [], []
    inside = cell[match.end() :]
    return point(inside.partition(",")[0]), point(inside.rpartition(",")[2])


def composed(cell: str) -> str:
    """A name with its accents composed, since macOS and Windows store é differently."""
    return cell if cell.isascii() or len(cell) > LONGEST_CELL else unicodedata.normalize("NFC", cell)


def comparable(cells: Iterable[str]) -> list[str]:
    return list(map(composed, cells))


def loosely(cell: str) -> str:
    """Return an id without what a spreadsheet may have changed: its letter case, or 12 into 12.0."""
    value = whole(cell) if "." in cell else None
    return cell.casefold() if value is None else str(value)


def may_be_list(cell: str) -> bool:
    return any(mark in cell for mark in ",;| ([")


def items(cell: str) -> list[str]:
    """Of a list in one cell, such as "a; b" or "['a', 'b']"."""
    parts = re.split(r"[,;|]" if re.search(r"[,;|]", cell) else " ", cell.strip("[](){} "))
    return list(filter(None, (part.strip(" '\"") for part in parts)))
