"""GraphML and GEXF, streamed through expat with no DTD and no entities.

expat does the parsing, and this module only says what the elements mean. networkx's readers hold the whole
tree in memory, and take every link of a yEd drawing as one-way, even one that is drawn with no arrow.
"""

import re
from dataclasses import dataclass
from typing import NoReturn
from xml.parsers import expat

from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import LimitError
from navsw.spatial.reading.formats.arrows import by_arrows
from navsw.spatial.reading.formats.files import File
from navsw.spatial.reading.formats.text import Text
from navsw.spatial.reading.parts import Graph
from navsw.spatial.reading.records import GraphBuilder

DEEPEST = 100
MOST_NAMES = 10_000  # of elements and attributes, all of which expat keeps
_ATTRIBUTE = re.compile(r"""=\s*["']""")
ONE_WAY = {"directed": True, "true": True, "1": True}
ONE_WAY |= {"undirected": False, "mutual": False, "false": False, "0": False}


@dataclass
class _Link:
    line: int
    ends: tuple[str | None, str | None]
    one_way: bool
    attributes: dict[str, str]


class XmlParser:
    """One parser serves both formats, since their elements differ in name but do not clash."""

    def __init__(self, file: File, reading: Reading) -> None:
        self.reading, self.builder = reading, GraphBuilder(file.name, file.key, reading.budget)
        self.path: list[str] = []
        self.nodes: list[dict[str, str]] = []  # those now open: a node may hold a graph
        self.waiting: list[tuple[int, str | None, dict[str, str]]] = []  # until the outermost node closes
        self.link: _Link | None = None
        self.titles: dict[str, dict[str, str]] = {"node": {}, "edge": {}}  # of attributes, by their ids
        self.defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self.declared: tuple[str, str] | None = (
            None  # the owner and title of the attribute now being declared
        )
        self.declaring = "node"
        self.directions: list[bool] = []
        self.graphs = self.unread_attributes = 0
        self.letters: list[str] = []
        self.keeping: tuple[dict[str, str], str, int] | None = None  # where the text goes, and at what depth
        self.whole: dict[str, str] = {}
        self.expat = expat.ParserCreate("utf-8")
        self.expat.buffer_text = True
        self.expat.StartElementHandler, self.expat.EndElementHandler = self.start, self.end
        self.expat.CharacterDataHandler = self.characters
        self.expat.StartDoctypeDeclHandler = self.doctype
        self.expat.SkippedEntityHandler = self.expat.EntityDeclHandler = self.entity

    def fail(self, cause: str) -> NoReturn:
        raise self.builder.error(cause, self.expat.CurrentLineNumber)

    def entity(self, *_: object) -> NoReturn:
        self.fail("XML entities and DTDs are not allowed.")

    def doctype(self, name: str, system: str | None, public: str | None, internal: bool) -> None:
        if internal:
            self.entity()

    def direction(self, word: str | None, default: bool) -> bool:
        if word is not None and word.strip().lower() not in ONE_WAY:
            self.fail(f"{word[:20]!r} is not a direction: it should be directed or undirected.")
        return default if word is None else ONE_WAY[word.strip().lower()]

    def keep(self, holder: dict[str, str], title: str) -> None:
        self.keeping, self.letters = (holder, title, len(self.path)), []

    def check_names(self, count: int) -> None:
        if count > MOST_NAMES:
            cause = f"this goes past the limit of {MOST_NAMES:,} different XML attributes."
            raise LimitError.at(self.builder.name, cause, self.expat.CurrentLineNumber)

    def feed(self, piece: str) -> None:
        """expat holds a whole element before it tells of it, so its attributes are counted on the way in."""
        self.unread_attributes += len(_ATTRIBUTE.findall(piece))
        self.expat.Parse(piece, False)
        self.check_names(self.unread_attributes)

    def characters(self, text: str) -> None:
        self.unread_attributes = 0
        if self.keeping and self.keeping[2] == len(self.path):
            self.letters.append(text)

    def start(self, tag: str, given: dict[str, str]) -> None:
        tag, parent = tag.rpartition(":")[2].lower(), self.path[-1] if self.path else ""
        self.path.append(tag)
        self.unread_attributes = 0
        self.check_names(len(self.expat.intern or ()))
        if not parent and tag not in ("graphml", "gexf"):
            self.fail(f"this XML is <{tag[:20]}>, and only GraphML and GEXF can be read. Convert it to CSV.")
        if len(self.path) > DEEPEST:
            self.fail("the elements are nested too deeply.")
        self.reading.budget.spend("cells", 1, self.builder.name)
        if tag == "graph":
            self.graphs += not self.directions
            if self.graphs > 1:
                self.fail("a second graph starts here. Save each graph in a file of its own.")
            default = given.get("edgedefault", given.get("defaultedgetype"))
            self.directions.append(self.direction(default, any(self.directions[-1:])))
        elif tag == "node":
            self.nodes.append({"label": given["label"]} if "label" in given else {})
            self.waiting.append((self.expat.CurrentLineNumber, given.get("id"), self.nodes[-1]))
            self.reading.budget.check("nodes", len(self.waiting), self.builder.name)
        elif tag == "edge":
            one_way = self.direction(given.get("directed", given.get("type")), any(self.directions[-1:]))
            ends, weight = (given.get("source"), given.get("target")), given.get("weight")
            self.link = _Link(
                self.expat.CurrentLineNumber, ends, one_way, {"weight": weight} if weight else {}
            )
        elif tag == "hyperedge":
            self.fail("a hyperedge joins more than two nodes, and cannot be routed on.")
        elif self.link:
            self.describe_link(self.link, tag, given)
        elif self.nodes:
            self.describe_node(tag, given)
        else:
            self.declare(tag, parent, given)

    def declare(self, tag: str, parent: str, given: dict[str, str]) -> None:
        if tag == "attributes":
            self.declaring = given.get("class", "node")
        elif tag in ("key", "attribute"):
            owner = given.get("for", "all") if tag == "key" else self.declaring
            title = given.get("attr.name") or given.get("title") or given.get("id", "")
            self.declared = {"node": ("node", title), "all": ("node", title), "edge": ("edge", title)}.get(
                owner
            )
            for kind in ("node", "edge") if owner == "all" else ("edge" if owner == "edge" else "node",):
                self.titles[kind][given.get("id", "")] = title
        elif tag == "default" and self.declared:
            self.keep(self.defaults[self.declared[0]], self.declared[1])
        elif tag == "data" and parent == "graph":
            self.keep(self.whole, self.titles["node"].get(given.get("key", ""), ""))

    def describe(self, attributes: dict[str, str], kind: str, tag: str, given: dict[str, str]) -> None:
        key = given.get("key" if tag == "data" else "for", given.get("id", ""))
        if tag == "data":
            self.keep(attributes, self.titles[kind].get(key, key))
        elif tag == "attvalue":
            attributes[self.titles[kind].get(key, key)] = given.get("value", "")

    def describe_link(self, link: _Link, tag: str, given: dict[str, str]) -> None:
        self.describe(link.attributes, "edge", tag, given)
        if tag == "arrows":
            at_source, at_target = (given.get(end, "none") != "none" for end in ("source", "target"))
            link.ends, link.one_way = by_arrows(link.ends, at_source, at_target)

    def describe_node(self, tag: str, given: dict[str, str]) -> None:
        node = self.nodes[-1]
        self.describe(node, "node", tag, given)
        if tag == "position":
            node |= {f"viz {axis}": given[axis] for axis in "xyz" if axis in given}
        elif tag == "nodelabel" and "label" not in node:
            self.keep(node, "label")
        elif tag == "geometry":  # yEd gives a box, by its corner
            for axis, side in (("x", "width"), ("y", "height")):
                try:
                    node[f"drawn {axis}"] = repr(float(given[axis]) + float(given.get(side, 0)) / 2)
                except (KeyError, ValueError):
                    self.fail(f"this node's box has no number for {axis} or {side}.")

    def end(self, _: str) -> None:
        if self.keeping and self.keeping[2] == len(self.path):
            holder, title, _depth = self.keeping
            if text := "".join(self.letters).strip():
                holder[title] = text
            self.keeping = None
        tag = self.path.pop()
        if tag == "node":
            self.nodes.pop()
            if not self.nodes:
                for line, name, attributes in self.waiting:
                    self.builder.add_node(line, name, self.defaults["node"] | attributes)
                self.waiting.clear()
        elif tag == "edge" and (link := self.link):
            self.builder.add_link(
                link.line, *link.ends, link.one_way, self.defaults["edge"] | link.attributes
            )
            self.link = None
        elif tag == "graph":
            self.directions.pop()


def read_xml_graph(text: Text, reading: Reading) -> Graph:
    parser, pieces = XmlParser(text.file, reading), text.pieces()
    body = (first := next(pieces)).lstrip()
    if body.startswith("<?xml"):  # it is already decoded, and blank lines before it do no harm
        body = body.partition("?>")[2]
    try:
        parser.feed("\n" * first.count("\n", 0, len(first) - len(body)) + body)
        for piece in pieces:
            parser.feed(piece)
        parser.expat.Parse("", True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})."
        raise parser.builder.error(cause, error.lineno) from None
    parser.builder.crs = parser.whole.get("crs", "")
    return parser.builder.graph()
