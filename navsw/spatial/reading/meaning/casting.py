"""The rules that guess what each table holds. Each does one thing, and none overrules the caller."""

from collections.abc import Callable, Mapping, Sequence

from navsw.spatial.reading import names
from navsw.spatial.reading.meaning import traits
from navsw.spatial.reading.meaning.coordinates import named_axes
from navsw.spatial.reading.meaning.header import guessed_table
from navsw.spatial.reading.meaning.matrix import find_layout
from navsw.spatial.reading.meaning.traits import has_coordinates, hint, link_fit
from navsw.spatial.reading.parts import SMALL_SQUARE, Graph, Part, RawRows, Table

_MOST_COMPARED = 6
_WHICH_IS_WHICH = "it is not clear which holds the nodes and which the links. Choose the role of each."
_RIVALS = "more than one holds {}. Choose the role of the one to use, or ignore the others."


class Unclear(Exception):
    """No rule can choose among these parts."""

    def __init__(self, parts: Sequence[Part], cause: str) -> None:
        super().__init__(cause)
        self.parts = list(parts)


def _narrowed(grids: list[RawRows], test: Callable[[RawRows], bool]) -> list[RawRows]:
    return [grid for grid in grids if test(grid)] or grids


class Casting:
    """`roles` fills in as the rules run. `doubts` has the guesses that the caller should confirm."""

    def __init__(self, said: Mapping[Part, str | None], knows_axes: bool) -> None:
        self.said, self._knows_axes = said, knows_axes
        used = [part for part in said if said[part] or not traits.is_aside(part)]
        self.tables = {part: guessed_table(part) for part in used if isinstance(part, RawRows)}
        self.roles = {part: said[part] or self._evident_role(part) for part in used}
        self.doubts: dict[Part, str] = {}
        self._passed_over: list[Part] = []  # tables of nodes that lost to another

    def run(self) -> None:
        self._graphs_without_places_are_links()
        if not (holders := self._choose_nodes()):
            return
        nodes = self._nodes_of(holders[0])
        self._small_squares_are_no_matrices(nodes)
        self._others_by_their_fit_to(nodes)
        self._nodes_may_have_their_places_apart(holders)
        self._nodes_may_name_their_own_links()
        self._the_last_table_is_the_links()
        self._one_matrix_or_lists(nodes)
        self._pairs_with_other_columns_may_be_no_links()

    def _evident_role(self, part: Part) -> str | None:
        return "network" if isinstance(part, Graph) else traits.evident_role(part, self.tables[part])

    def having(self, *wanted: str | None) -> list[Part]:
        return [part for part, role in self.roles.items() if role in wanted]

    def _grids(self, *wanted: str | None) -> list[RawRows]:
        return [grid for grid in self.tables if self.roles[grid] in wanted]

    def _unplaced(self) -> list[RawRows]:
        return [grid for grid in self._grids(None) if grid not in self._passed_over]

    def _nodes_of(self, part: Part) -> Table:
        return part.nodes if isinstance(part, Graph) else self.tables[part]

    def _link_tables(self) -> list[Table]:
        linking = self.having("links", "network", "neighbours")
        return [part.links if isinstance(part, Graph) else self.tables[part] for part in linking]

    def _small_squares(self) -> list[RawRows]:
        return [g for g in self._grids("matrix") if not self.said[g] and 0 < len(g.rows) <= SMALL_SQUARE]

    def _graphs_without_places_are_links(self) -> None:
        tables = self.having("nodes")
        for part in self.having("network") if tables else ():
            is_placed = has_coordinates(self._nodes_of(part)) and not any(self.said[each] for each in tables)
            if not (self.said[part] or is_placed):
                self.roles[part] = "links"

    def _likeliest_nodes(self) -> list[RawRows]:
        """Among the tables of no evident role."""
        tables = self.tables
        found = [grid for grid in self._grids(None) if tables[grid].numeric]
        sizes = {find_layout(grid).width for grid in self._grids("matrix")}
        found = _narrowed(found, lambda grid: len(tables[grid].rows) in sizes)
        found = _narrowed(found, lambda grid: hint(grid) == "nodes")
        found = _narrowed(found, lambda grid: hint(grid) != "links")
        found = _narrowed(found, lambda grid: len(tables[grid].numeric) > 1)
        found = _narrowed(found, lambda g: sum(tables[g].fractional(i) > 0 for i in tables[g].numeric) > 1)
        return self._best_referred_to(found) if 1 < len(found) <= _MOST_COMPARED else found

    def _best_referred_to(self, found: list[RawRows]) -> list[RawRows]:
        tables, others = self.tables, self._grids(None, "links")[:_MOST_COMPARED]
        fits = {
            g: max(link_fit(tables[other], tables[g]) for other in others if other is not g) for g in found
        }
        found = _narrowed(found, lambda grid: fits[grid] == max(fits.values()))
        # Small whole coordinates pass for links too, but they would leave most of the nodes out.
        used = {grid: len({*tables[grid].column(0), *tables[grid].column(1)}) for grid in others}
        return _narrowed(
            found, lambda g: any(2 * used[o] > len(tables[g].rows) for o in others if o is not g)
        )

    def _links_with_coordinates(self) -> list[RawRows]:
        """From and to may be years, or one table may be both the nodes and the links."""
        links = [grid for grid in self._grids("links") if not self.said[grid]]
        placed = [grid for grid in links if len(named_axes(self.tables[grid]) or ()) > 1]
        if len(self.having("links")) > 1:
            return placed[:1]
        return [grid for grid in placed if traits.own_links(self.tables[grid])]

    def _add_up(self, holders: Sequence[Part]) -> bool:
        """Whether the links use ids of each table, and most of the ids are in only one."""
        ends = traits.link_ends(self._link_tables())
        if not ends or any(isinstance(part, Graph) for part in holders):
            return False
        ids = [traits.ids_of(self._nodes_of(part), ends) for part in holders]
        are_apart = len(set().union(*ids)) > 0.9 * sum(map(len, ids))
        return are_apart and all(own.intersection(ends) for own in ids)

    def _choose_nodes(self) -> list[Part]:
        holders: Sequence[Part] = self.having("nodes", "network") or self._likeliest_nodes()
        if not holders:
            holders = self._links_with_coordinates()
            self.roles |= dict.fromkeys(holders, "nodes")
        if not holders and len(self.roles) > 1 and (small := self._small_squares()):
            raise Unclear(small, _WHICH_IS_WHICH)
        said = [part for part in holders if self.said[part]]
        if not said and len(holders) > 1 and not self._add_up(holders):
            raise Unclear(holders, _RIVALS.format("nodes") if self.roles[holders[0]] else _WHICH_IS_WHICH)
        for part in holders:
            if said and part not in said:
                self.roles[part] = None
                self._passed_over.append(part)
            else:
                self.roles[part] = self.roles[part] or "nodes"
        return said or list(holders)

    def _small_squares_are_no_matrices(self, nodes: Table) -> None:
        """A few links can be square by chance."""
        for grid in self._small_squares():
            if find_layout(grid).width != len(nodes.rows):
                self.roles[grid] = None

    def _role_beside(self, grid: RawRows, nodes: Table, taken: set[str | None]) -> str | None:
        table, has_links = self.tables[grid], "links" in taken
        if traits.is_list_of_names(grid, table, nodes):
            return "labels"
        if taken & {"matrix", "network"}:
            return None
        if traits.resembles_matrix(table, nodes):
            return None if has_links else "matrix"
        layout, fit = find_layout(grid), link_fit(table, nodes)
        if layout.square and layout.width == len(nodes.rows) and fit < 1 and not has_links:
            return "matrix"
        may_be_more = names.end_columns(table.header, names.WEAK_ENDS) or not table.header
        return "links" if fit and (may_be_more or not has_links) else None

    def _others_by_their_fit_to(self, nodes: Table) -> None:
        taken = set(self.roles.values())
        for grid in self._unplaced():
            self.roles[grid] = self._role_beside(grid, nodes, taken)

    def _nodes_may_have_their_places_apart(self, holders: Sequence[Part]) -> None:
        """A node gives the key of its place, and another table has the coordinates."""
        holder, links = holders[0], self._link_tables()
        if len(holders) > 1 or self.having("places"):
            return
        table = self._nodes_of(holder)
        if self.said[holder]:
            if not (names.is_generic(table.header) or has_coordinates(table) or self._knows_axes):
                places = [
                    part for part in self._passed_over if traits.key_column(table, self._nodes_of(part))
                ]
                self.roles |= dict.fromkeys(places[:1], "places")
            return
        for grid in self._unplaced() if links and self.roles[holder] == "nodes" else ():
            nodes = self.tables[grid]
            key = traits.key_column(nodes, table)
            if not key or key[0] == traits.keys_of(nodes).guess(()) or not link_fit(links[0], nodes):
                continue
            ends = traits.link_ends(links)
            if traits.ids_of(table, ends).intersection(ends):
                self.doubts[grid] = (
                    f"The links could be between the rows of {grid.name}, placed by its "
                    f"{nodes.title(key[0])}. They were taken to be between those of {holder.name}."
                )
            else:
                self.roles |= {grid: "nodes", holder: "places"}
                return

    def _nodes_may_name_their_own_links(self) -> None:
        for grid in (
            self._grids("nodes") if not self.having("links", "matrix", "network", "neighbours") else ()
        ):
            if not self.said[grid] and (ends := traits.own_links(self.tables[grid])):
                self.roles[grid] = "network"
                title = self.tables[grid].title(ends[1])
                self.doubts[grid] = f"Each node of {grid.name} was taken to link to the one in its {title}."

    def _the_last_table_is_the_links(self) -> None:
        if self.having("links", "matrix", "network", "neighbours"):
            return
        rest = _narrowed(self._unplaced(), lambda grid: hint(grid) == "links")
        rest = _narrowed(rest, lambda grid: len(self.tables[grid].filled) > 1)
        if len(rest) > 1:
            raise Unclear(rest, _WHICH_IS_WHICH)
        for grid in rest:
            table = self.tables[grid]
            is_wide = len(table.numeric) > max(SMALL_SQUARE, len(table.rows) / 2)
            self.roles[grid] = "matrix" if is_wide or find_layout(grid).square else "links"

    def _one_matrix_or_lists(self, nodes: Table) -> None:
        matrices = self._grids("matrix")
        kept = _narrowed(matrices, lambda grid: bool(self.said[grid]))
        kept = _narrowed(
            kept, lambda grid: bool(self.said[grid]) or find_layout(grid).width == len(nodes.rows)
        )
        self.roles |= {grid: None for grid in matrices if grid not in kept}
        rivals = self.having("matrix", "links", "network", "neighbours")
        if not kept or len(rivals) < 2:
            return
        if not any(self.said[part] for part in rivals):
            raise Unclear(rivals, _RIVALS.format("links"))
        self.roles |= {part: None for part in rivals if not self.said[part] and self.roles[part] != "network"}

    def _pairs_with_other_columns_may_be_no_links(self) -> None:
        """A table of demand between places has the same two ends as one of links."""
        grids = self._grids("links")
        main = _narrowed(
            _narrowed(grids, lambda grid: bool(self.said[grid])), lambda grid: hint(grid) == "links"
        )
        for grid in grids:
            titles = traits.other_titles(self.tables[grid])
            unlike = [other for other in main if traits.other_titles(self.tables[other]) != titles]
            if unlike and not self.said[grid]:
                self.doubts[grid] = (
                    f"{grid.name} lists pairs too, with other columns than {unlike[0].name}. They were "
                    "added to the links, but could be something else, such as demand."
                )
