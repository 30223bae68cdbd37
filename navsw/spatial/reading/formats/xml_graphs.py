"""GraphML and GEXF, streamed through expat with no DTD and no entities."""

from typing import NoReturn
from xml.parsers import expat

from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.files import File
from navsw.spatial.reading.graphs import GraphBuilder
from navsw.spatial.reading.table import Graph

DEEPEST, PIECE = 100, 1 << 20
ONE_WAY = {"directed": True, "true": True, "1": True}
ONE_WAY |= {"undirected": False, "mutual": False, "false": False, "0": False}


class Parser:
    """One parser serves both formats, since their elements differ in name but do not clash."""

    def __init__(self, file: File, reading: Reading) -> None:
        self.reading, self.builder = reading, GraphBuilder(file.name, file.key, reading)
        self.path: list[str] = []
        self.nodes: list[dict[str, str]] = []  # those now open: a node may hold a graph
        self.titles: dict[str, str] = {}  # of attributes, by their ids
        self.declared: str | None = None  # the node attribute now being declared
        self.declaring = "node"
        self.directions: list[bool] = []
        self.graphs = 0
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

    def characters(self, text: str) -> None:
        if self.keeping and self.keeping[2] == len(self.path):
            self.letters.append(text)

    def start(self, tag: str, given: dict[str, str]) -> None:
        tag, parent = tag.rpartition(":")[2].lower(), self.path[-1] if self.path else ""
        self.path.append(tag)
        if not parent and tag not in ("graphml", "gexf"):
            self.fail(f"this XML is <{tag[:20]}>, and only GraphML and GEXF can be read.")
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
            self.builder.add_node(self.expat.CurrentLineNumber, given.get("id"), self.nodes[-1])
        elif tag == "edge":
            one_way = self.direction(given.get("directed", given.get("type")), any(self.directions[-1:]))
            self.builder.add_link(
                self.expat.CurrentLineNumber, given.get("source"), given.get("target"), one_way
            )
        elif tag == "hyperedge":
            self.fail("a hyperedge joins more than two nodes, and cannot be routed on.")
        elif self.nodes and "edge" not in self.path[-3:]:
            self.describe_node(tag, given)
        else:
            self.declare(tag, parent, given)

    def declare(self, tag: str, parent: str, given: dict[str, str]) -> None:
        if tag == "attributes":
            self.declaring = given.get("class", "node")
        elif tag in ("key", "attribute"):
            owner = given.get("for", "all") if tag == "key" else self.declaring
            title = given.get("attr.name") or given.get("title") or given.get("id", "")
            self.declared = title if owner in ("node", "all") else None
            if owner != "edge":
                self.titles[given.get("id", "")] = title
        elif tag == "default" and self.declared:
            self.keep(self.builder.defaults, self.declared)
        elif tag == "data" and parent == "graph":
            self.keep(self.whole, self.titles.get(given.get("key", ""), ""))

    def describe_node(self, tag: str, given: dict[str, str]) -> None:
        node = self.nodes[-1]
        if tag == "data":
            self.keep(node, self.titles.get(given.get("key", ""), given.get("key", "")))
        elif tag == "attvalue":
            key = given.get("for", given.get("id", ""))
            node[self.titles.get(key, key)] = given.get("value", "")
        elif tag == "position":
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
        elif tag == "graph":
            self.directions.pop()


def read_markup(file: File, text: str, reading: Reading) -> Graph:
    parser = Parser(file, reading)
    body = text.lstrip()
    if body.startswith("<?xml"):  # it is already decoded, and blank lines before it do no harm
        body = body.partition("?>")[2]
    text = "\n" * text.count("\n", 0, len(text) - len(body)) + body
    try:
        for at in range(0, len(text), PIECE):
            parser.expat.Parse(text[at : at + PIECE], False)
            reading.progress(at / len(text))
        parser.expat.Parse("", True)
    except expat.ExpatError as error:
        cause = f"the XML is damaged or cut short ({expat.ErrorString(error.code)})."
        raise parser.builder.error(cause, error.lineno) from None
    parser.builder.crs = parser.whole.get("crs", "")
    return parser.builder.graph()
