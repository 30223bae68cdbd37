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
    """Each with its line. One that the next piece may finish is held back."""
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


def read_gml(text: Text, reading: Reading) -> Graph:
    file, is_drawing = text.file, bool(YED.search(text.start))
    builder = GraphBuilder(file.name, file.key, reading.budget)
    builder.directed = False
    path: list[str] = []
    held: dict[str, str] = {}  # of the open node or edge
    key, graphs = None, 0
    line = opened_on = 1
    for count, (token, line) in enumerate(_tokens(text), 1):
        if not count % 50_000:
            reading.budget.spend("cells", 25_000, file.name)
        if token[0] == "#":
            continue
        if key is None and token == "]" and path:
            if path == ["graph", "node"]:
                builder.add_node(opened_on, held.pop("id", None), held)
            elif path == ["graph", "edge"]:
                _add_link(builder, opened_on, held, is_drawing)
            path.pop()
        elif key is None:
            if not KEY.fullmatch(token):
                raise builder.error(f"a key should stand where {excerpt(token)} does.", line)
            key = token
        elif token in ("]", '"'):
            cause = "has no value" if token == "]" else "has a quotation mark that does not close"
            raise builder.error(f"{excerpt(key)} {cause}.", line)
        elif token == "[":
            path.append(key.lower())
            key, graphs = None, graphs + (path == ["graph"])
            if len(path) == 2:
                held, opened_on = {}, line
            if graphs > 1 or len(path) > DEEPEST or (len(path) > 2 and {*path[1:3]} <= {"node", "edge"}):
                cause = "a second graph starts here" if graphs > 1 else "a ] is missing before this list"
                raise builder.error(f"{cause}.", line)
        else:
            value = ESCAPE.sub(lambda escape: html.unescape(escape[0]), token.strip('"'))
            name = key.lower()
            if path == ["graph"] and name == "directed":
                if value.lower() not in YES:
                    raise builder.error("directed should be 0 or 1.", line)
                builder.directed = YES[value.lower()]
            elif path == ["graph"] and name == "crs":
                builder.crs = value
            elif len(path) > 1 and value != "_networkx_list_start":
                plain = name if name in ("id", "source", "target", "directed") else key
                title = " ".join([*path[2:], plain])
                # networkx writes a list, such as a position, as one key over and over.
                held[title] = f"{held[title][:200]} {value}" if title in held else value
            key = None
    if path or key:
        raise builder.error("the file is cut short: a ] or a value is missing.", line)
    return builder.graph()
