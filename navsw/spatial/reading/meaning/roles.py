"""What each file, sheet or variable holds: as the caller says, or else as the rules of `casting` guess."""

from collections.abc import Mapping, Sequence

from navsw.model import excerpt
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.meaning.casting import Casting, Unclear
from navsw.spatial.reading.meaning.header import guessed_table
from navsw.spatial.reading.meaning.traits import is_aside
from navsw.spatial.reading.parts import Graph, Part, RawRows

IGNORE = {"ignore": "Nothing: ignore it"}
GRID_ROLES = {
    "nodes": "Nodes",
    "links": "Links, one to a row",
    "network": "Nodes, each naming those that it links to",
    "lines": "Links, with the places of both ends",
    "neighbours": "Links, as a node and its neighbours",
    "matrix": "Links, as a matrix",
    "places": "Places, to which the nodes refer",
    "labels": "The nodes' names, in order",
} | IGNORE
GRAPH_ROLES = {"network": "Nodes and links", "nodes": "Only the nodes", "links": "Only the links"} | IGNORE
HOLDING_NODES = ("nodes", "network")
HOLDING_LINKS = ("links", "network", "neighbours", "matrix")


def ask_role(name: str, key: str, options: dict[str, str], guess: str | None, reading: Reading) -> str | None:
    return reading.pick("role", f"What does {name} hold?", options, guess, key)


def named_roles(name: str, reading: Reading) -> list[tuple[str, str]]:
    """The roles given by keywords such as nodes="buses.csv", each with the text that named it."""
    file, _, inner = name.removesuffix("]").partition(" [")
    spellings = {text.casefold() for text in (name, file, inner, file.rpartition(".")[0]) if text}
    return [
        (role, text)
        for role in ("ignore", "nodes", "matrix", "links")
        for text in _listed(role, reading)
        if text.replace("\\", "/").rpartition("/")[2].casefold() in spellings
    ]


def _listed(role: str, reading: Reading) -> list[str]:
    return [text.strip() for text in (reading.given(role) or "").split(",") if text.strip()]


def check_named(found: Sequence[str], reading: Reading) -> None:
    matched = {named for name in found for named in named_roles(name, reading)}
    for role in ("ignore", "nodes", "matrix", "links"):
        for text in _listed(role, reading):
            if (role, text) not in matched:
                raise ReadError(f"{role} = {excerpt(text)} is none of these: {', '.join(found)}.", role)


def answer_named(parts: Sequence[Part], reading: Reading) -> None:
    for part in parts:
        if roles := [role for role, _ in named_roles(part.name, reading)]:
            reading.answer(f"role_{part.key}", "network" if set(roles) == {"nodes", "links"} else roles[0])


def _ask(part: Part, guess: str | None, reading: Reading) -> str | None:
    if isinstance(part, Graph) and part.is_gathered:
        return "network"  # its tables have been asked about already
    if is_aside(part) and reading.given("role", part.key):
        reading.answer(f"role_{part.key}", "ignore")  # a role for its whole file is not meant for it
    return ask_role(
        part.name, part.key, GRAPH_ROLES if isinstance(part, Graph) else GRID_ROLES, guess, reading
    )


def _unclear(parts: Sequence[Part], cause: str, reading: Reading) -> ReadError:
    for part in parts:
        reading.reopen(f"role_{part.key}")
    return ReadError.at(", ".join(part.name for part in parts), cause)


def _check_whole(roles: Mapping[Part, str], guessed_out: Sequence[Part], reading: Reading) -> None:
    """Nothing is called missing while there is a table that was not understood."""
    if not set(HOLDING_NODES).intersection(roles.values()):
        missing = "the nodes are missing. Add a table of their coordinates, such as id, x, y."
    elif not set(HOLDING_LINKS).intersection(roles.values()):
        missing = "the links are missing. Add a matrix, or a table of source, target."
    else:
        return
    grids = [part for part in guessed_out if isinstance(part, RawRows)]
    for flaw in (grid.flaw for grid in grids if grid.flaw):
        raise flaw
    if strange := [grid for grid in grids if len(guessed_table(grid).filled) != 2 or grid.unit == "item"]:
        raise _unclear(
            strange, "it is not clear what this holds. Choose its role, and check its columns.", reading
        )
    raise ReadError.at(", ".join(part.name for part in roles) or "All files are ignored", missing)


def assign_roles(parts: Sequence[Part], reading: Reading) -> dict[Part, str]:
    said = {part: _ask(part, None, reading) for part in parts}
    casting, unclear = Casting(said, reading.given("x") is not None), None
    try:
        casting.run()
    except Unclear as error:
        unclear = error
    roles = {part: _ask(part, casting.roles.get(part) or "ignore", reading) or "ignore" for part in parts}
    if unclear:
        raise _unclear(unclear.parts, str(unclear), reading)
    guessed_out = [
        part for part in parts if roles[part] == "ignore" and not said[part] and not is_aside(part)
    ]
    _check_whole(roles, guessed_out, reading)
    for part in guessed_out:
        reading.note(f"Ignored {part.name}. If it is part of the network, choose its role.")
    for part, doubt in casting.doubts.items():
        reading.doubt(f"role_{part.key}", doubt)
    return roles
