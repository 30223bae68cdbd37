"""The plan: all that was decided about the files, which `build` follows to make the network."""

from dataclasses import dataclass

from navsw.spatial.reading.previews import Preview
from navsw.spatial.reading.steps.links import Cut, TableLinks
from navsw.spatial.reading.steps.matrix import MatrixLinks
from navsw.spatial.reading.steps.nodes import NodeTable
from navsw.spatial.report import Choice


@dataclass(frozen=True)
class ReadingPlan:
    """`build` follows the first four fields. The others explain them to a person.

    `nodes` and `links` are steps, which name their tables, rows and columns. `roles` has the name and the
    role of each table. Each of the `choices` lists its rivals as options, and has a doubt if one came close.
    """

    nodes: NodeTable
    links: tuple[TableLinks | MatrixLinks, ...]
    direction: str
    cut: Cut
    roles: tuple[tuple[str, str], ...]
    choices: tuple[Choice, ...]
    notes: tuple[str, ...]
    previews: tuple[Preview, ...]
