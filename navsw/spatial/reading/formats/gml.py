"""GML: keys, each followed by a number, a quoted text or a [list] of more keys.

`networkx.read_gml` refuses ordinary files: one with a label such as "Köln" in UTF-8, and one that lists a
link twice without declaring "multigraph 1", as the Internet Topology Zoo's do.
"""

import html
import re
from collections.abc import Iterator
from itertools import chain

from navsw.model import excerpt
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.formats.arrows import by_arrows
from navsw.spatial.reading.formats.text import Text
from navsw.spatial.reading.parts import Graph
from navsw.spatial.reading.records import GraphBuilder

TOKEN = re.compile(r'"[^"]*"|#.*|[^\s\[\]"]+|\S')
KEY = re.compile(r'[^\d"\[\].+-].{0,100}')
ESCAPE = re.compile(r"&#?\w{1,8};")
YED = re.compile(r'Creator\s+"yFiles')
DEEPEST = 20
YES = {"1": True, "true": True, "0": False, "false": False}


def _tokens(text: Text) -> Iterator[tuple[str, int]]:
    """Yield each token with its line. One that the next piece of text may finish is held back."""
    rest, line = "", 1
    for piece in chain(text.pieces(), [None]):
        here, at = rest + (piece or ""), 0
        rest = ""
        for match in TOKEN.finditer(here):
            line, at = line + here.count("\n", at, match.start()), match.start()
            if piece is not None and (match.end() == len(here) or match[0] == '"'):
                rest = here[at:]
                break
            yield match[0], line
        else:
            line += here.count("\n", at)


def _add_link(builder: GraphBuilder, line: int, held: dict[str, str], is_drawing: bool) -> None:
    ends = held.pop("source", None), held.pop("target", None)
    one_way = YES.get(held.pop("directed", "").lower())
    drawn = {
        key.removeprefix("graphics "): held.pop(key) for key in list(held) if key.startswith("graphics ")
    }
    if is_drawing and drawn and builder.directed:
        arrow = drawn.get("arrow", "none")
        at_source = drawn.get("sourceArrow", "none") != "none" or arrow in ("first", "both")
        at_target = drawn.get("targetArrow", "none") != "none" or arrow in ("last", "both")
        ends, one_way = by_arrows(ends, at_source, at_target)
    builder.add_link(line, *ends, one_way, held)


class _Parser:
    """Follows the nesting of the lists, and hands each node and edge to the builder as its list closes."""

    def __init__(self, builder: GraphBuilder, is_drawing: bool) -> None:
        self._builder, self._is_drawing = builder, is_drawing
        self.path: list[str] = []  # the keys of the lists that are open
        self._held: dict[str, str] = {}  # the attributes of the open node or edge
        self._opened_on = 1  # the line on which that began
        self._has_graph = False

    def open_list(self, key: str, line: int) -> None:
        path = self.path
        path.append(key.lower())
        if path == ["graph"]:
            if self._has_graph:
                raise self._builder.error("a second graph starts here.", line)
            self._has_graph = True
        if len(path) == 2:
            self._held, self._opened_on = {}, line
        is_element_in_element = len(path) > 2 and {*path[1:3]} <= {"node", "edge"}
        if is_element_in_element or len(path) > DEEPEST:
            raise self._builder.error("a ] is missing before this list.", line)

    def close_list(self) -> None:
        if self.path == ["graph", "node"]:
            self._builder.add_node(self._opened_on, self._held.pop("id", None), self._held)
        elif self.path == ["graph", "edge"]:
            _add_link(self._builder, self._opened_on, self._held, self._is_drawing)
        self.path.pop()

    def set_value(self, key: str, token: str, line: int) -> None:
        value = ESCAPE.sub(lambda escape: html.unescape(escape[0]), token.strip('"'))
        name = key.lower()
        if self.path == ["graph"] and name == "directed":
            if value.lower() not in YES:
                raise self._builder.error("directed should be 0 or 1.", line)
            self._builder.directed = YES[value.lower()]
        elif self.path == ["graph"] and name == "crs":
            self._builder.crs = value
        elif len(self.path) > 1 and value != "_networkx_list_start":
            if name in ("id", "source", "target", "directed"):
                key = name
            title = " ".join([*self.path[2:], key])
            if title in self._held:  # networkx writes a list, such as a position, as one key over and over
                value = f"{self._held[title][:200]} {value}"
            self._held[title] = value


def read_gml(text: Text, reading: Reading) -> Graph:
    builder = GraphBuilder(text.file.name, text.file.key, reading.budget)
    builder.directed = False
    parser = _Parser(builder, is_drawing=bool(YED.search(text.start)))
    key, line = None, 1  # a key that waits for its value
    for count, (token, line) in enumerate(_tokens(text), 1):
        if count % 50_000 == 0:
            reading.budget.spend("cells", 25_000, text.file.name)
        if token[0] == "#":
            continue
        if key is None:
            if token == "]" and parser.path:
                parser.close_list()
            elif KEY.fullmatch(token):
                key = token
            else:
                raise builder.error(f"a key should stand where {excerpt(token)} does.", line)
            continue
        if token == "]":
            raise builder.error(f"{excerpt(key)} has no value.", line)
        if token == '"':
            raise builder.error(f"{excerpt(key)} has a quotation mark that does not close.", line)
        if token == "[":
            parser.open_list(key, line)
        else:
            parser.set_value(key, token, line)
        key = None
    if parser.path or key:
        raise builder.error("the file is cut short: a ] or a value is missing.", line)
    return builder.graph()
