"""Text split into rows and cells: CSV, TSV and spaced columns."""

import csv
import io
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from navsw.spatial.reading import cells, names
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.files import File
from navsw.spatial.reading.table import MOST_COLUMNS, Grid, Row

DELIMITERS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ","}
SEPARATORS = {
    "comma": "Commas",
    "semicolon": "Semicolons",
    "tab": "Tabs",
    "space": "Spaces or tabs",
    "spaces": "Two or more spaces",
    "bar": "Vertical bars",
}
SPELLINGS = {sign: name for name, sign in DELIMITERS.items()} | {" ": "space", "\\t": "tab"}
EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
COMMENT = ("#", "%", "//")
WORD = re.compile(r'"([^"]*)"(?!\S)|(\S+)')
ATTRIBUTES = re.compile(r"""\s\{(['"].*)?\}\s*$""")  # as networkx ends each line of an edge list
SAMPLE_LINES, SAMPLE_LETTERS, LONGEST_LINE = 200, 300_000, 2_000_000


def split_spaced(line: str) -> list[str]:
    return [quoted or bare for quoted, bare in WORD.findall(line)] if '"' in line else line.split()


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each record with the line it starts on. Raises csv.Error, with that line, where quotes do not close."""
    lines = io.StringIO(text)
    if separator not in DELIMITERS:
        for number, line in enumerate(lines, 1):
            if "{" in line and len(line) < 2000:
                line = ATTRIBUTES.sub("", line)
            yield number, split_spaced(line) if separator == "space" else re.split(r"\s\s+|\t", line.strip())
        return
    ended = False

    def feed() -> Iterator[str]:
        nonlocal ended
        for line in lines:
            yield line.replace('"', "") if line.startswith(("# ", "% ")) and line.count('"') % 2 else line
        ended = True

    reader = csv.reader(feed(), delimiter=DELIMITERS[separator], skipinitialspace=True)
    start = 1
    try:
        for record in reader:
            # A stray quote swallows lines up to the next one, which shows as whole rows inside a cell.
            if ended or (reader.line_num > start and _holds_rows(record, DELIMITERS[separator])):
                raise csv.Error
            yield start, record
            start = reader.line_num + 1
    except csv.Error:
        raise csv.Error(start) from None


def _holds_rows(record: list[str], delimiter: str) -> bool:
    return any("\n" in cell and cell.count(delimiter) >= max(len(record) - 1, 1) for cell in record)


def _guess_separator(text: str) -> str:
    start = text[:SAMPLE_LETTERS]
    lines = [line for line in start.split("\n") if line.strip()]
    lines = lines[:-1] if len(start) < len(text) and len(lines) > 1 else lines
    lines = [line for line in lines if not line.lstrip().startswith(COMMENT)] or lines
    lines = [ATTRIBUTES.sub("", line) if len(line) < 2000 else line for line in lines[:SAMPLE_LINES]]
    sample = "\n".join(lines)
    split, even, numeric = {}, {}, {}
    for separator in (*DELIMITERS, "space", "spaces"):
        rows: list[list[str]] = []
        try:
            for _, row in islice(_records(sample, separator), SAMPLE_LINES):
                rows.append(row)
        except csv.Error:
            rows = [line.split(DELIMITERS[separator]) for line in lines]
        lengths = Counter(len(row) for row in rows if len(row) > 1)
        split[separator] = lengths.total() / (len(rows) or 1)
        even[separator] = max(lengths.values(), default=0) / (len(rows) or 1)
        last = [cell.strip() for row in rows[-20:] for cell in row[:20]]
        numeric[separator] = sum(map(cells.is_number, last)) / (len(last) or 1)
    best = max(DELIMITERS, key=lambda name: (even[name] + split[name], numeric[name]))
    spaced = "spaces" if even["spaces"] > max(even["space"], 0.5) else "space"
    if split[best] < 0.6:
        return best if split[best] > even[spaced] else spaced
    if best == "comma" and even["space"] >= even["comma"]:
        holding = [word for line in lines[-20:] for word in line.split()[:20] if "," in word]
        if all(re.fullmatch(r"[-+−]?\d+,\d+([eE][-+]?\d+)?", word) for word in holding):
            return "space"
    if best == "tab" and (even["space"] == 1 > even["tab"] or numeric["space"] == 1 > numeric["tab"]):
        gaps = even["tab"] > even["space"]  # empty cells, rather than tabs that line columns up
        return "tab" if gaps else "space"
    return best


def read_delimited(file: File, text: str, reading: Reading) -> Grid:
    budget = reading.budget
    hint = EXCEL_HINT.match(text)
    text = text[hint.end() - 1 :] if hint else text
    guess = (SPELLINGS.get(hint[1]) if hint else None) or _guess_separator(text)
    question = f"What separates the columns of {file.name}?"
    separator = reading.pick("separator", question, SEPARATORS, guess, file.key, SPELLINGS.get) or guess
    most_rows, line_count = max(budget.limits.nodes, budget.limits.links) + 100, text.count("\n") + 1
    if line_count > 2 * most_rows:  # allows for an empty line after every row
        raise budget.refusal("links", file.name)
    if separator in DELIMITERS:
        budget.check("cells", text.count(DELIMITERS[separator]), file.name)
    if any(text.find("\n", at, at + LONGEST_LINE) < 0 for at in range(0, len(text) - LONGEST_LINE, 100_000)):
        raise ReadError.at(file.name, f"a line is longer than {LONGEST_LINE:,} characters.")
    rows: list[Row] = []
    lines, flaw, unpaid = array("q"), None, 0
    seen: dict[str, str] = {}  # ids repeat, and one copy of each takes far less memory
    try:
        for line, record in _records(text, separator):
            stripped = list(map(str.strip, record))
            row = tuple(map(seen.setdefault, stripped, stripped))
            unpaid += len(row)
            if any(row):
                rows.append(row)
                lines.append(line)
            if unpaid > 50_000:
                budget.spend("cells", unpaid, file.name)
                unpaid, seen = 0, seen if len(seen) < 50_000 else {}
                if len(rows) > most_rows:
                    raise budget.refusal("links", file.name)
                reading.progress(line / line_count)
    except csv.Error as error:
        flaw = ReadError.at(file.name, "a quotation mark opens here and does not close.", error.args[0])
        if len(rows) < 2:
            raise flaw from None
    budget.spend("cells", unpaid, file.name)
    grid = _without_comments(Grid(file.name, file.key, rows, lines, separator, flaw=flaw))
    if len(grid.rows) > 1 and len(grid.rows[0]) == len(grid.rows[1]) - 1 and re.match(r'".*"\n"', text):
        grid.rows[0] = ("", *grid.rows[0])  # R leaves out the name of its column of row names
    return grid


def _without_comments(grid: Grid) -> Grid:
    """Drops comments, but neither a header written as one nor a row whose id starts with #."""
    marked = {index for index, row in enumerate(grid.rows) if row[0].startswith(COMMENT)}
    if not marked:
        return grid
    data = Grid("", "", [row for index, row in enumerate(grid.rows) if index not in marked], ())
    length = data.usual_length or grid.usual_length
    first = next((index for index in range(len(grid.rows)) if index not in marked), 0)
    numbered = len(data.rows) > 1 and all(cells.is_number(row[0]) for row in data.sample[1:])
    headed = bool(data.rows) and _names_columns(data.rows[0])
    for index in sorted(marked, reverse=True):
        row = grid.rows[index]
        bare = (row[0].lstrip("#%/ "), *row[1:])
        bare = bare[1:] if len(bare) > length and not bare[0] else bare
        if index < first and not headed and len(bare) == length and _names_columns(bare):
            grid.rows[index], headed = bare, True
            marked.remove(index)
        elif len(row) == length and (cells.is_blank(row[0]) or (re.match(r".\w", row[0]) and not numbered)):
            marked.remove(index)
    kept = [index for index in range(len(grid.rows)) if index not in marked]
    rows, lines = [grid.rows[index] for index in kept], [grid.lines[index] for index in kept]
    return Grid(grid.name, grid.key, rows, lines, grid.separator, flaw=grid.flaw)


def _names_columns(row: Row) -> bool:
    if len(row) > MOST_COLUMNS:
        return False
    pointed = len(row) > 1 and any(names.words(cell) in (["pos"], ["geometry"]) for cell in row)
    return pointed or names.names_coordinates(row) or bool(names.end_columns(row))
