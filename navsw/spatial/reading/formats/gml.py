"""GML: keys, each followed by a number, a quoted text or a [list] of more keys."""

import html
import re

from navsw.model import excerpt
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.files import File
from navsw.spatial.reading.graphs import GraphBuilder
from navsw.spatial.reading.table import Graph

TOKEN = re.compile(r'"[^"]*"|#.*|[^\s\[\]"]+|\S')
KEY = re.compile(r'[^\d"\[\].+-].{0,100}')
ESCAPE = re.compile(r"&#?\w{1,8};")
DEEPEST = 20
YES = {"1": True, "true": True, "0": False, "false": False}


def read_gml(file: File, text: str, reading: Reading) -> Graph:
    builder = GraphBuilder(file.name, file.key, reading)
    path: list[str] = []
    held: dict[str, str] = {}  # of the open node or edge
    key, graphs = None, 0
    line, counted_to, opened_on = 1, 0, 1

    def line_at(place: int) -> int:
        nonlocal line, counted_to
        line, counted_to = line + text.count("\n", counted_to, place), place
        return line

    for count, match in enumerate(TOKEN.finditer(text), 1):
        token = match[0]
        if not count % 50_000:
            reading.budget.spend("cells", 25_000, file.name)
            reading.progress(match.start() / len(text))
        if token[0] == "#":
            continue
        if key is None and token == "]" and path:
            if path == ["graph", "node"]:
                builder.add_node(opened_on, held.pop("id", None), held)
            elif path == ["graph", "edge"]:
                one_way = YES.get(held.get("directed", "").lower())
                builder.add_link(opened_on, held.get("source"), held.get("target"), one_way)
            path.pop()
        elif key is None:
            if not KEY.fullmatch(token):
                raise builder.error(
                    f"a key should stand where {excerpt(token)} does.", line_at(match.start())
                )
            key = token
        elif token in ("]", '"'):
            cause = "has no value" if token == "]" else "has a quotation mark that does not close"
            raise builder.error(f"{excerpt(key)} {cause}.", line_at(match.start()))
        elif token == "[":
            path.append(key.lower())
            key, graphs = None, graphs + (path == ["graph"])
            if len(path) == 2:
                held, opened_on = {}, line_at(match.start())
            if graphs > 1 or len(path) > DEEPEST or (len(path) > 2 and {*path[1:3]} <= {"node", "edge"}):
                cause = "a second graph starts here" if graphs > 1 else "a ] is missing before this list"
                raise builder.error(f"{cause}.", line_at(match.start()))
        else:
            value = ESCAPE.sub(lambda escape: html.unescape(escape[0]), token.strip('"'))
            name = key.lower()
            if path == ["graph"] and name == "directed":
                if value.lower() not in YES:
                    raise builder.error("directed should be 0 or 1.", line_at(match.start()))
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
        raise builder.error("the file is cut short: a ] or a value is missing.", line_at(len(text.rstrip())))
    return builder.graph()
