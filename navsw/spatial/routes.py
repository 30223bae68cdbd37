"""One greedy route on a spatial network, beside the shortest path."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from navsw.model import ParameterError, Range, choose, excerpt
from navsw.results import Json, Plottable
from navsw.solvers.work import Ints
from navsw.spatial.greedy import RULES, Neighbours, next_steps
from navsw.spatial.network import SpatialNetwork
from navsw.spatial.shortest import Search


@dataclass(frozen=True, eq=False, repr=False)
class SpatialRoute(Plottable):
    """`nodes` are those visited, each once, from the source on. `ending` is one of:

    - "arrived";
    - "loop": the next step would go back to `revisits`;
    - "no closer": no neighbour is nearer the target, under the rule "closer";
    - "dead end": no link leaves the last node.

    A route that fails is `stuck` at its last node, or at its loop's node nearest the target.
    `shortest` is a path of fewest steps, or None if no path joins the two.
    """

    _REPORTED = "source", "target", "time", "ending", "nodes", "stuck", "shortest"
    seed: ClassVar[None] = None
    rule: str
    source: int
    target: int
    nodes: Ints
    ending: str
    stuck: int | None
    revisits: int | None
    shortest: Ints | None
    network: SpatialNetwork | None = None

    @property
    def arrived(self) -> bool:
        return self.ending == "arrived"

    @property
    def hops(self) -> int:
        return len(self.nodes) - 1

    @property
    def time(self) -> int:
        return self.hops

    @property
    def method(self) -> str:
        return f"greedy, rule {self.rule}"

    def _columns(self) -> Json:
        return {"node": self.nodes}

    @property
    def shortest_hops(self) -> int | None:
        return None if self.shortest is None else len(self.shortest) - 1

    def __repr__(self) -> str:
        best = "no path" if self.shortest is None else f"shortest {self.shortest_hops}"
        return f"Route({self.method}: {self.ending} at hop {self.hops}; {best})"


Route = SpatialRoute  # programs may import it by this name


def node_index(net: SpatialNetwork, node: object, name: str) -> int:
    """A node given by its name, which is text, or by its index."""
    if not isinstance(node, str):
        return int(Range(name, 0, len(net.names) - 1, whole=True).check(node))
    if node not in net.names:
        raise ParameterError(f"{name} = {excerpt(node)} is not the name of a node of this network.", name)
    return list(net.names).index(node)


def route(net: SpatialNetwork, source: int | str, target: int | str, rule: str = "nearest") -> SpatialRoute:
    """The greedy route between two nodes, beside a shortest path.

    Parameters
    ----------
    net : SpatialNetwork
        From `read_network`, or one of the class's constructors.
    source : str or int
        A node's name, or its index.
    target : str or int
        Likewise.
    rule : {"nearest", "closer", "lookahead"}
        As in `navigate`.

    Returns
    -------
    SpatialRoute
        The `nodes` visited, and the route's `ending`.

    Examples
    --------
    >>> import navsw
    >>> navsw.route(navsw.us_flights(), "BGR", "SBA")
    Route(greedy, rule nearest: arrived at hop 3; shortest 3)
    """
    rule = choose("rule", rule, RULES)
    source, target = node_index(net, source, "source"), node_index(net, target, "target")
    neighbours = Neighbours(len(net.names), net.links, net.directed)
    targets = np.array([target])
    distances = net.distance(np.arange(neighbours.nodes), targets[:, None])
    step = next_steps(neighbours, targets, distances, rule)[0].tolist()

    order, here = {source: 0}, source
    while step[here] not in order:
        here = step[here]
        order[here] = len(order)
    nodes = list(order)

    stuck, revisits = None, None
    if here == target:
        ending = "arrived"
    elif step[here] == here:
        ending, stuck = "no closer" if neighbours.degrees[here] else "dead end", here
    else:
        ending, revisits = "loop", step[here]
        stuck = min(nodes[order[revisits] :], key=lambda node: (distances[0, node], node))
    shortest = Search(neighbours).path(source, target)
    return SpatialRoute(rule, source, target, np.array(nodes), ending, stuck, revisits, shortest, net)
