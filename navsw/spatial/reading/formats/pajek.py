"""Pajek: *Vertices, then sections of one-way *Arcs and two-way *Edges, as pairs, lists or a *Matrix.

`networkx.read_pajek` misreads ordinary files without an error. Beside *Arcs it takes the *Edges as one-way,
and of a line "1 2 3" in an *Edgeslist it keeps only the first link.
"""

from itertools import takewhile

from navsw.model import excerpt
from navsw.spatial.matrices import ASYMMETRIC
from navsw.spatial.reading import cells
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.formats.delimited import split_spaced
from navsw.spatial.reading.formats.files import File
from navsw.spatial.reading.formats.text import Text
from navsw.spatial.reading.parts import Graph
from navsw.spatial.reading.records import GraphBuilder

LINKS = ("*arcs", "*edges", "*arcslist", "*edgeslist")
BESIDE_THE_NETWORK = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def _label(words: list[str], quoted: bool) -> tuple[str, list[str]]:
    """A vertex's label and what follows it. Files typed by hand leave out the quotes, or the label.

    Two numbers alone can only be x and y. Of more, the first is the label, as the format has it.
    """
    if quoted or not words:
        return "".join(words[:1]), words[1:]
    if len(list(takewhile(cells.is_number, words))) == 2 and "." in words[0]:
        return "", words
    end = next((i for i in range(1, len(words) - 1) if all(map(cells.is_number, words[i : i + 2]))), 1)
    return " ".join(words[:end]), words[end:]


class PajekParser:
    def __init__(self, file: File, reading: Reading) -> None:
        self.reading, self.builder = reading, GraphBuilder(file.name, file.key, reading.budget)
        self.size: int | None = None
        self.section, self.line = "", 0
        self.vertices: dict[int, tuple[int, str]] = {}  # each with its line
        self.entries: dict[tuple[int, int], tuple[int, float]] = {}  # of a matrix, each with its line
        self.entries_read = 0
        self.relations: set[str] = set()

    def vertex(self, word: str) -> int:
        number = cells.whole(word)
        if number is None or not 0 <= number <= (self.size or 0):
            cause = f"{excerpt(word)} is not the number of a vertex, from 1 to {self.size}."
            raise self.builder.error(cause, self.line)
        return number

    def open_section(self, words: list[str]) -> None:
        section = words[0].lower().partition(":")[0]
        if self.section in BESIDE_THE_NETWORK and section == "*vertices":
            return
        if section == "*vertices":
            if self.size is not None:
                raise self.builder.error("a second network starts here. Save each one apart.", self.line)
            self.size = cells.whole(words[1]) if len(words) > 1 else None
            if self.size is None or self.size < 0:
                raise self.builder.error("*Vertices must be followed by their number.", self.line)
            self.reading.budget.check("nodes", self.size, self.builder.name)
        elif section not in (*LINKS, "*matrix", "*network", "*description", *BESIDE_THE_NETWORK):
            raise self.builder.error(f"{excerpt(words[0])} is not a section that can be read.", self.line)
        self.section = section
        self.relations.update(word for word in words[1:2] if word.startswith(":"))

    def read(self, words: list[str], quoted: bool) -> None:
        """Read one line of the open section."""
        if self.section == "*vertices":
            self._read_vertex(words, quoted)
        elif self.section in LINKS:
            self._read_links(words)
        elif self.section == "*matrix":
            self._read_entries(words)

    def _read_vertex(self, words: list[str], quoted: bool) -> None:
        number = self.vertex(words[0])
        if number in self.vertices:
            raise self.builder.error(f"vertex {number} is listed twice. Is *Edges missing?", self.line)
        label, rest = _label(words[1:], quoted)
        place = takewhile(lambda word: cells.is_number(word) or cells.is_blank(word), rest[:3])
        self.vertices[number] = self.line, "\0".join([label, *place])

    def _read_links(self, words: list[str]) -> None:
        if words[0].endswith(":") and len(words) > 1:
            self.relations.add(words.pop(0))
        attributes = {}
        if self.section.endswith("list"):
            targets = [word.removeprefix("-") for word in words[1:]]
        elif len(words) < 2:
            raise self.builder.error("a link needs two vertices.", self.line)
        else:
            targets = [words[1]]
            if len(words) > 2 and cells.is_number(words[2]):
                attributes["weight"] = words[2]
        source, one_way = str(self.vertex(words[0])), self.section.startswith("*arcs")
        for target in targets:
            self.builder.add_link(self.line, source, str(self.vertex(target)), one_way, attributes)

    def _read_entries(self, words: list[str]) -> None:
        for word in words:
            value = 0 if word == "0" else cells.number(word)  # most are 0, and this is quicker
            if value is None:
                raise self.builder.error(f"{excerpt(word)} is not a number.", self.line)
            if abs(value) > 0:
                self.entries[divmod(self.entries_read, self.size or 1)] = self.line, value
            self.entries_read += 1
        self.reading.budget.check("links", len(self.entries) // 2, self.builder.name)

    def finish(self) -> Graph:
        size = self.size or 0
        if self.entries_read not in (0, size**2):
            raise self.builder.error(f"*Matrix has {self.entries_read:,} entries, not {size} × {size}.")
        symmetric = all((column, row) in self.entries for row, column in self.entries)
        if not symmetric and not self.reading.given("direction"):
            self.reading.note(ASYMMETRIC)
        for (row, column), (line, value) in self.entries.items():
            if row <= column or not symmetric:
                self.builder.add_link(
                    line, str(row + 1), str(column + 1), not symmetric, {"weight": repr(value)}
                )
        first = 0 if 0 in self.vertices else 1  # some programs count from 0
        for number in range(first, max([size + first - 1, *self.vertices]) + 1):
            line, fields = self.vertices.get(number, (1, ""))
            self.builder.add_node(
                line, str(number), dict(zip(("label", *"xyz"), fields.split("\0"), strict=False))
            )
        if len(numbers := {relation.strip(":") for relation in self.relations}) > 1:
            self.reading.note(
                f"{self.builder.name} has {len(numbers)} relations, and the links of all count."
            )
        return self.builder.graph()


def read_pajek(text: Text, reading: Reading) -> Graph:
    file, parser = text.file, PajekParser(text.file, reading)
    reading.budget.check("cells", file.data.count(b"\n"), file.name)
    for parser.line, line in enumerate(text.lines(), 1):
        words = split_spaced(line)
        reading.budget.spend("cells", len(words), file.name)
        if words and words[0].startswith("*"):
            parser.open_section(words)
        elif words and not words[0].startswith(("%", "#")):
            parser.read(words, quoted='"' in line)
    return parser.finish()
