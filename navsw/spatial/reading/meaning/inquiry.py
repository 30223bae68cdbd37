"""Putting questions about tables: which column answers one, and how its numbers are written."""

from collections.abc import Sequence
from dataclasses import replace

from navsw.model import excerpt
from navsw.spatial.reading import cells
from navsw.spatial.reading.context import Questions
from navsw.spatial.reading.keywords import Keywords, keyword_for
from navsw.spatial.reading.parts import NO_COLUMN, Table
from navsw.spatial.reading.previews import Preview, abridged
from navsw.spatial.reading.steps.numbers import Amounts, Numbers
from navsw.spatial.reading.tables import Tables

_MARKS = {"point": "A point: 1.5", "comma": "A comma: 1,5"}
_SIGNS = {"point": ".", "comma": ","}
_NAMES_OF_SIGNS = {sign: name for name, sign in _SIGNS.items()}
_PREVIEWED_ROWS = 3


def _column_meant(table: Table, answer: str) -> int | None:
    """Return the column that an answer means, by its number from 1 or by its name."""
    answer = answer.strip()
    if answer in table.options:
        return int(answer) - 1
    for fold in (str, str.casefold):
        titles = [fold(title) for title in cells.comparable(table.titles)]
        if fold(answer) in titles:
            return titles.index(fold(answer))
    if answer.lower() in ("none", "no", "row"):
        return NO_COLUMN
    return None


class Inquiry(Questions):
    """The questions of one proposal, and the tables that they are about."""

    def __init__(self, tables: Tables, keywords: Keywords) -> None:
        super().__init__(keywords, tables.choices)
        self.make, self.budget = tables.make, tables.budget
        self.previews: dict[tuple[str, str], Preview] = {}

    def show(self, table: Table, side: str = "") -> None:
        """Preview a table, in place of any earlier guess at it. A graph file has two `side`s."""
        name = f"{table.name}: {side}" if side else table.name
        rows = list(map(abridged, table.rows[:_PREVIEWED_ROWS]))
        self.previews[table.key, side] = Preview(
            table.key, name, abridged(table.header), rows, len(table.rows)
        )

    def given_column(self, table: Table, name: str, key: str = "") -> int | None:
        answer = self.given(name, key)
        if answer is None:
            return None
        return _column_meant(table, answer)

    def pick_column(
        self, table: Table, name: str, question: str, guess: int | None, key: str = "", without: str = ""
    ) -> int | None:
        """Ask for a column. `without` describes the answer NO_COLUMN, if that is one. None is no answer."""
        options = dict(table.options)
        if without:
            options["none"] = without

        def as_option(column: int | None) -> str | None:
            if column == NO_COLUMN and without:
                return "none"
            if column is None or column == NO_COLUMN:
                return None
            return str(column + 1)

        value = self.pick(
            name, question, options, as_option(guess), key, lambda text: as_option(_column_meant(table, text))
        )
        column = NO_COLUMN
        if value is not None and value != "none":
            column = int(value) - 1
        self._mark_in_previews(table, keyword_for(name, key), column)
        if value is None:
            return None
        return column

    def pick_optional_column(
        self, table: Table, name: str, question: str, guess: int | None, key: str, without: str = "None"
    ) -> int:
        """Ask for a column that the table need not have. With no answer it has NO_COLUMN."""
        column = self.pick_column(table, name, question, guess, key, without)
        if column is None:
            return NO_COLUMN
        return column

    def _mark_in_previews(self, table: Table, keyword: str, column: int) -> None:
        for place, preview in self.previews.items():
            # Columns that were added to a table, such as a point's x and y, are past the end of its preview.
            if preview.key == table.key and abridged(table.header)[: len(preview.header)] == preview.header:
                self.previews[place] = replace(preview, taken={**preview.taken, keyword: column})

    def numbers(self, table: Table, columns: Sequence[int]) -> Numbers:
        """Return the step that reads these columns, once their decimal mark is settled."""
        check_lengths(table, max(columns))
        texts = [cell for index in columns for cell in table.column(index)]
        if table.typed and cells.plain_numbers(texts) is not None:
            return Numbers(table.step, tuple(columns))
        guess: str | None = "point"
        if any("," in cell for cell in texts):
            guess, unclear = _decimal_mark(
                [cell for cell in texts if cells.NUMBER.fullmatch(cell[:400])], table.separator
            )
        elif table.separator == "semicolon":
            self._doubt_points(table, texts)
        question = f"What marks the decimals in {table.name}?"
        value = self.pick("decimal", question, _MARKS, guess, table.key, _NAMES_OF_SIGNS.get)
        if value is None:
            cause = f"the mark in {excerpt(unclear)} may set off decimals or thousands."
            row = texts.index(unclear) % len(table.rows)
            raise table.error(f"{cause} Choose the decimal mark: point or comma.", row)
        return Numbers(table.step, tuple(columns), _SIGNS[value])

    def _doubt_points(self, table: Table, texts: list[str]) -> None:
        """Ask if every point could set off thousands, as it does in the countries that write semicolons."""
        pointed = [cell for cell in texts if "." in cell]
        if pointed and all(map(cells.EITHER_MARK.fullmatch, pointed)):
            taken = f"In {table.name}, the point in {excerpt(pointed[0])} was taken to mark decimals."
            advice = "If it sets off thousands, choose the comma."
            self.doubt(keyword_for("decimal", table.key), f"{taken} {advice}")

    def amounts(self, table: Table, column: int) -> Amounts:
        """Return the step that reads a column leniently. Its decimal mark is never a question."""
        shown = {cells.mark_shown(text) for text in table.sampled(column)}
        if said := self.given("decimal", table.key):
            is_comma = said in ("comma", ",")
        else:
            is_comma = "," in shown or (table.separator == "semicolon" and "." not in shown)
        return Amounts(table.step, column, "," if is_comma else ".")


def _decimal_mark(numbers: list[str], separator: str) -> tuple[str | None, str]:
    """Return the mark that these numbers show, or else None and a number that could have either."""
    shown = set(map(cells.mark_shown, numbers)) - {None}
    mark, other_mark = "point", ","
    if shown == {","} or (not shown and separator == "semicolon"):
        mark, other_mark = "comma", "."
    either = [cell for cell in numbers if other_mark in cell and cells.EITHER_MARK.fullmatch(cell)]
    shows_thousands = len(shown) == 1 and any(cell.count(".") + cell.count(",") > 1 for cell in numbers)
    if either and not shows_thousands:
        return None, either[0]
    return mark, ""


def check_lengths(table: Table, last_needed: int) -> None:
    """Refuse a row whose cells may have slipped into the wrong columns."""
    if table.flaw:
        raise table.flaw
    if not table.separator:
        return
    expected, standard = len(table.header), "the header"
    if not table.header:
        expected, standard = table.usual_length, "most lines"
    for index, length in enumerate(table.rows.lengths()):
        if length == expected:
            continue
        row = table.rows[index]
        if table.separator == "space":
            is_sound = length > last_needed and all(map(cells.is_number, row[: last_needed + 1]))
        else:
            is_sound = not any(row[expected:])
        if not is_sound:
            raise table.error(
                f"the number of fields is {length}, but {expected} in {standard}. Put quotes around text "
                "that holds the separator, and fill any gap, or choose another separator or header.",
                index,
            )
