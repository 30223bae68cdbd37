"""A networkx graph as the tables of a graph file."""

from collections.abc import Sequence
from typing import Any

from navsw.model import ParameterError
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.keywords import Keywords
from navsw.spatial.reading.limits import Limits
from navsw.spatial.reading.names import axis_columns
from navsw.spatial.reading.parts import MOST_COLUMNS, Graph
from navsw.spatial.reading.records import GraphBuilder, as_text


def read_networkx(
    graph: Any,
    position: str | Sequence[str] | None,
    label: str | None,
    directed: bool | None,
    distance: str | None,
) -> tuple[Graph, Reading]:
    """With a reading whose keywords say what the arguments do."""
    if not hasattr(graph, "is_directed"):
        raise ParameterError(f"graph must be a networkx graph, not a {type(graph).__name__}.", "graph")
    if len(set(map(str, graph))) < len(graph):
        raise ParameterError("Two nodes have the same name once written as text, as 1 and '1' do.", "graph")
    wanted = [position] if isinstance(position, str) else list(position or ())
    if len(wanted) > 3:
        raise ParameterError("position names more than three attributes.", "position")
    answers: dict[str, object] = {"label": label, "directed": directed, "distance": distance}
    unlimited = Limits(nodes=len(graph), links=graph.number_of_edges(), cells=len(graph) * MOST_COLUMNS)
    if len(wanted) > 1:
        axes = axis_columns(wanted)
        if "latitude" in axes and "longitude" in axes:
            wanted = [wanted[axes["longitude"][0]], wanted[axes["latitude"][0]]]
        elif distance == "great-circle" and "x" not in axes:
            wanted.reverse()
        answers |= dict(zip("xyz", [*wanted, "none"], strict=False))
    reading = Reading(Keywords.of(answers), unlimited)
    builder = GraphBuilder("The graph", "1", reading.budget, unit="item")
    builder.directed, builder.crs = graph.is_directed(), str(graph.graph.get("crs") or "plane")
    for number, (node, held) in enumerate(graph.nodes(data=True), 1):
        if len(wanted) == 1:
            held = {key: held[key] for key in (label, "label", "name") if key in held} | {
                "pos": held.get(wanted[0])
            }
        builder.add_node(number, str(node), {str(key): as_text(value) for key, value in held.items()})
    for number, (source, target) in enumerate(graph.edges(), 1):
        builder.add_link(number, str(source), str(target))
    return builder.graph(), reading
