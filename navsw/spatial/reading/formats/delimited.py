"""Text split into rows and cells: CSV, TSV and spaced columns.

`csv.reader` does the splitting. The separator is chosen here, because `csv.Sniffer` gets ordinary files
wrong: it splits lines such as "Bern;46,95;7,45" at the commas, and gives up if a title is above them.
"""

import csv
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.text import LONGEST_LINE, Text
from navsw.spatial.reading.parts import MOST_COLUMNS, RawRows
from navsw.spatial.reading.records import Records
from navsw.spatial.reading.rows import Row, Rows

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
SPACED = ("space", "spaces")
SEPARATORS = {
    "comma": "Commas",
    "semicolon": "Semicolons",
    "tab": "Tabs",
    "space": "Spaces or tabs",
    "spaces": "Two or more spaces",
    "bar": "Vertical bars",
    "colon": "Colons",
}
QUOTES = {"double": 'Double quotes: "a, b"', "single": "Single quotes: 'a, b'", "none": "No quotes"}
SIGNS = DELIMITERS | {"colon": ":", "space": " ", "double": '"', "single": "'", "none": ""}
RARE_SEPARATORS = ("::", "||", "->", "--", ":", "~", "^", "!", "@", "#", "$", "&", "*", "=", "§", "¦", "\x1f")
EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*$', re.IGNORECASE)
COMMENT = ("#", "%", "//", "~")
ATTRIBUTES = re.compile(r"""\s\{(['"].*)?\}\s*$""")  # as networkx ends each line of an edge list
KEYED_FIELDS = re.compile(r"\b\w{1,40}=[^\s,;=]{1,200}[\s,;]+\w{1,40}=")  # from=1 to=2
SAMPLE_LINES = 200
_MOSTLY = 0.6  # the share of the lines that a delimiter must split, to be taken without a contest


def _name(sign: str) -> str:
    """Return a mark's usual name, or else the mark itself."""
    return next((name for name, known in SIGNS.items() if known == sign), sign)


def _sign(name: str) -> str:
    return SIGNS.get(name, name)


def _spelled(answer: str, longest: int, among: Iterable[str]) -> str | None:
    """The name of a mark that the caller gave as itself, or as its `Option.token`."""
    sign = "\t" if answer == "\\t" else answer
    with suppress(ValueError):
        if re.fullmatch(r"u([0-9a-f]{2})+", answer):
            sign = bytes.fromhex(answer[1:]).decode()
    if not 0 < len(sign) <= longest or re.search(r"[^\W_]|[\r\n\0]", sign):
        return None
    return name if (name := _name(sign)) in among or name not in SIGNS else None


def split_spaced(line: str, quote: str = '"') -> list[str]:
    if not quote or quote not in line:
        return line.split()
    mark = re.escape(quote)
    return [quoted or bare for quoted, bare in re.findall(rf"{mark}([^{mark}]*){mark}(?!\S)|(\S+)", line)]


@dataclass(frozen=True)
class Dialect:
    """The marks by their names. A `closing` mark ends each line, as ; does in TNTP."""

    separator: str
    quote: str = "double"
    closing: str = ""

    def records(self, lines: Iterable[str]) -> Iterator[tuple[int, list[str]]]:
        """Each record with its first line. Raises csv.Error, with that line, where quotes do not close."""
        quote = _sign(self.quote)
        if self.closing:
            lines = (line.rstrip().removesuffix(self.closing).rstrip() for line in lines)
        if self.separator not in SPACED:
            yield from _delimited(lines, _sign(self.separator), quote)
            return
        for number, line in enumerate(lines, 1):
            if "{" in line and len(line) < 2000:
                line = _without_attributes(line)
            spaced = self.separator == "space"
            yield number, split_spaced(line, quote) if spaced else re.split(r"\s\s+|\t", line.strip())


def _without_attributes(line: str) -> str:
    """Of the attributes that networkx writes, only a lone weight is kept, as a third column."""
    return ATTRIBUTES.sub("", re.sub(r"\{'weight': ([^\s,]+)\}\s*$", r"\1", line))


def _delimited(lines: Iterable[str], sign: str, quote: str) -> Iterator[tuple[int, list[str]]]:
    ended, delimiter = False, sign if len(sign) == 1 else "\x1f"

    def feed() -> Iterator[str]:
        nonlocal ended
        for line in lines:
            if quote and line.startswith(("# ", "% ")) and line.count(quote) % 2:
                line = line.replace(quote, "")
            yield line.replace(sign, delimiter) + "\n"
        ended = True

    csv.field_size_limit(max(csv.field_size_limit(), LONGEST_LINE))  # a road's shape can be long
    quoted = quote not in ("", delimiter)
    reader = csv.reader(
        feed(),
        delimiter=delimiter,
        quotechar=quote if quoted else None,
        quoting=csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE,
        skipinitialspace=True,
    )
    start = 1
    try:
        for record in reader:
            # A stray quote swallows lines up to the next one, which shows as whole rows inside a cell.
            if ended or (reader.line_num > start and _holds_rows(record, delimiter)):
                raise csv.Error
            yield start, record if sign == delimiter else [cell.replace(delimiter, sign) for cell in record]
            start = reader.line_num + 1
    except csv.Error:
        raise csv.Error(start) from None


def _holds_rows(record: list[str], delimiter: str) -> bool:
    return any("\n" in cell and cell.count(delimiter) >= max(len(record) - 1, 1) for cell in record)


@dataclass(frozen=True)
class _Trial:
    """The shares of the lines that a dialect splits, and splits evenly; and of cells that are numbers."""

    rows: list[list[str]]
    split: float
    even: float
    numeric: float

    @classmethod
    def of(cls, dialect: Dialect, lines: list[str]) -> "_Trial":
        try:
            rows = [row for _, row in dialect.records(lines)]
        except csv.Error:
            rows = [line.split(_sign(dialect.separator)) for line in lines]
        lengths, count = Counter(len(row) for row in rows if len(row) > 1), len(rows) or 1
        last = [cell.strip() for row in rows[-20:] for cell in row[:20]]
        numeric = sum(map(cells.is_number, last)) / (len(last) or 1)
        return cls(rows, lengths.total() / count, max(lengths.values(), default=0) / count, numeric)


def _sample(text: Text) -> list[str]:
    lines = [line for line in text.start.split("\n") if line.strip()]
    if not text.is_short and len(lines) > 1:
        lines.pop()  # it may be cut short
    lines = [line for line in lines if not line.lstrip().startswith(COMMENT)] or lines
    if lines and EXCEL_HINT.match(lines[0]):
        lines = lines[1:]
    return [_without_attributes(line) if len(line) < 2000 else line for line in lines[:SAMPLE_LINES]]


def _closing(lines: list[str]) -> str:
    """A semicolon that ends the lines of a spaced table, and is nowhere else in them."""
    marked = [line.rstrip() for line in lines if ";" in line]
    only_last = all(line.index(";") == len(line) - 1 and len(line.split()) > 1 for line in marked)
    return ";" if only_last and 2 * len(marked) > len(lines) - 6 and len(marked) > 1 else ""


def _rare_separator(lines: list[str], base: Dialect, usual: str, tried: Mapping[str, _Trial]) -> str | None:
    """Return a mark such as :: that splits the lines better than the `usual` delimiter and spaces do."""
    if KEYED_FIELDS.search(lines[-1]):
        return None
    delimited, spaced = tried[usual], tried[_likelier_spacing(tried)]
    for sign in RARE_SEPARATORS:
        if sign not in lines[-1]:
            continue
        # The usual marks may be only in the cells, and not in the header.
        splits_header = delimited.even < 1 and lines[0].count(sign) > lines[0].count(_sign(usual)) + 1
        if delimited.split >= _MOSTLY and not splits_header:
            continue
        rare = _Trial.of(replace(base, separator=_name(sign)), lines)
        beats_spaces = rare.even > 0.9 and (rare.even, rare.numeric) > (spaced.even, spaced.numeric)
        if (delimited.split < _MOSTLY and beats_spaces) or (splits_header and rare.even == 1):
            return _name(sign)
    return None


def _likelier_spacing(tried: Mapping[str, _Trial]) -> str:
    if tried["spaces"].even > max(tried["space"].even, 0.5):
        return "spaces"
    return "space"


def _has_only_decimal_commas(lines: list[str]) -> bool:
    with_commas = [word for line in lines[-20:] for word in line.split()[:20] if "," in word]
    return all(re.fullmatch(r"[-+−]?\d+,\d+([eE][-+]?\d+)?", word) for word in with_commas)


def _tabs_only_align(tab: _Trial, space: _Trial) -> bool:
    """Tell whether runs of tabs line the columns up, rather than leave cells empty."""
    is_better_spaced = (space.even == 1 and tab.even < 1) or (space.numeric == 1 and tab.numeric < 1)
    return is_better_spaced and tab.even <= space.even


def _guess_separator(lines: list[str], base: Dialect) -> str:
    """Return the separator that splits the lines most evenly."""
    tried = {name: _Trial.of(replace(base, separator=name), lines) for name in (*DELIMITERS, *SPACED)}
    usual = max(DELIMITERS, key=lambda name: (tried[name].even + tried[name].split, tried[name].numeric))
    if rare := _rare_separator(lines, base, usual, tried):
        return rare
    if tried[usual].split < _MOSTLY:
        spacing = _likelier_spacing(tried)
        if tried[usual].split > tried[spacing].even:
            return usual
        return spacing
    if usual == "comma" and tried["space"].even >= tried["comma"].even and _has_only_decimal_commas(lines):
        return "space"
    if usual == "tab" and _tabs_only_align(tried["tab"], tried["space"]):
        return "space"
    return usual


def _is_single_quoted(lines: list[str], double: Dialect, single: Dialect) -> bool:
    """Whether single quotes make the lines more even, or as even and enclose all the words of the data."""
    before, after = _Trial.of(double, lines), _Trial.of(single, lines)
    if after.even != before.even:
        return after.even > before.even and before.rows != after.rows
    words = {cell.strip() for row in before.rows[1:] for cell in row if not cells.is_number(cell.strip())} - {
        ""
    }
    opened = sum(word[0] == "'" for word in words)
    return opened > 2 and all(word[0] == "'" or word[-1] == "'" for word in words)


def _dialect(text: Text, reading: Reading, hint: str | None) -> Dialect:
    file, lines = text.file, _sample(text) or [""]
    base = Dialect("comma", closing=_closing(lines))

    def pick_separator(guess: str) -> str:
        question = f"What separates the columns of {file.name}?"
        options = SEPARATORS if guess in SEPARATORS else SEPARATORS | {guess: f"The mark {_sign(guess)!r}"}
        return (
            reading.pick(
                "separator", question, options, guess, file.key, lambda s: _spelled(s, 4, SEPARATORS)
            )
            or guess
        )

    def under(quote: str) -> Dialect:
        quoted = replace(base, quote=quote)
        return replace(quoted, separator=pick_separator(hint or _guess_separator(lines, quoted)))

    has_single = any(re.search(r"(^|[\s,;|])'", line) for line in lines)
    guess = (
        "single" if has_single and _is_single_quoted(lines, under("double"), under("single")) else "double"
    )
    if has_single or '"' in text.start or reading.given("quote", file.key):
        question = f"What encloses text in {file.name}?"
        guess = (
            reading.pick("quote", question, QUOTES, guess, file.key, lambda s: _spelled(s, 1, QUOTES))
            or guess
        )
    return under(guess)


def grid_of(
    records: Iterable[tuple[int, list[str]]], text: Text, separator: str, reading: Reading
) -> RawRows:
    file, budget = text.file, reading.budget
    most_rows = max(budget.limits.nodes, budget.limits.links) + 100
    if file.data.count(b"\n") > 2 * most_rows:  # with an empty line after each row
        raise budget.refusal("links", file.name)
    rows, lines, flaw, unpaid = Rows(), array("q"), None, 0
    try:
        for line, record in records:
            row = [cell.strip() if len(cell) < 40 else cells.shortened(cell.strip()) for cell in record]
            unpaid += len(row)
            if any(row):
                rows.append(row)
                lines.append(line)
            if unpaid > 50_000:
                budget.spend("cells", unpaid, file.name)
                unpaid = 0
                if len(rows) > most_rows:
                    raise budget.refusal("links", file.name)
    except csv.Error as error:
        flaw = ReadError.at(file.name, "a quotation mark opens here and does not close.", error.args[0])
        if len(rows) < 2:
            raise flaw from None
    budget.spend("cells", unpaid, file.name)
    return RawRows(file.name, file.key, rows, lines, separator, flaw=flaw)


def read_delimited(text: Text, reading: Reading) -> RawRows:
    hint = EXCEL_HINT.match(text.start.partition("\n")[0])
    dialect = _dialect(text, reading, _spelled(hint[1], 1, SEPARATORS) if hint else None)
    records = islice(dialect.records(text.lines()), 1 if hint else 0, None)
    grid = _without_comments(grid_of(records, text, dialect.separator, reading))
    if len(grid.rows) > 1 and len(grid.rows[0]) == len(grid.rows[1]) - 1 and re.match(r'".*"\n"', text.start):
        grid.rows[0] = ("", *grid.rows[0])  # R leaves out the name of its column of row names
    return _with_keys_as_header(grid)


def _with_keys_as_header(grid: RawRows) -> RawRows:
    """Fields written as key=value are columns by those names, in whatever order each line has them."""
    keyed = re.compile(r"[^\W\d]\w*=")
    if not grid.rows or not all(sum(bool(keyed.match(cell)) for cell in row) > 1 for row in grid.sample):
        return grid
    records = Records()
    for row, line in zip(grid.rows, grid.lines, strict=True):
        bare = {f"field {n}": cell for n, cell in enumerate(row, 1) if not keyed.match(cell)}
        pairs = (cell.partition("=") for cell in row if keyed.match(cell))
        records.add(line, (), bare | {key: value.strip("\"'") for key, _, value in pairs})
    return replace(records.table(grid.name, grid.key, "line"), flaw=grid.flaw)


def _without_comments(grid: RawRows) -> RawRows:
    """Drops comments, but neither a header written as one nor a row whose id starts with #."""
    marked = set(grid.rows.starting(COMMENT))
    if not marked:
        return grid
    data = RawRows(
        "", "", grid.rows.take(index for index in range(len(grid.rows)) if index not in marked), ()
    )
    length = data.usual_length or grid.usual_length
    first = next((index for index in range(len(grid.rows)) if index not in marked), 0)
    numbered = len(data.rows) > 1 and all(cells.is_number(row[0]) for row in data.sample[1:])
    headed = bool(data.rows) and _names_columns(data.rows[0])
    for index in sorted(marked, reverse=True):
        row = grid.rows[index]
        bare = (row[0].lstrip("#%/~ "), *row[1:])
        bare = bare[1:] if len(bare) > length and not bare[0] else bare
        if index < first and not headed and len(bare) == length and _names_columns(bare):
            grid.rows[index], headed = bare, True
            marked.remove(index)
        elif len(row) == length and (cells.is_blank(row[0]) or (re.match(r".\w", row[0]) and not numbered)):
            marked.remove(index)
    kept = [index for index in range(len(grid.rows)) if index not in marked]
    lines = array("q", (grid.lines[index] for index in kept))
    return RawRows(grid.name, grid.key, grid.rows.take(kept), lines, grid.separator, flaw=grid.flaw)


def _names_columns(row: Row) -> bool:
    if len(row) > MOST_COLUMNS:
        return False
    pointed = len(row) > 1 and any(names.words(cell) in (["pos"], ["geometry"]) for cell in row)
    is_placed = pointed or names.names_coordinates(row) or names.names_hyperbolic_radius(row)
    return is_placed or bool(names.end_columns(row))
