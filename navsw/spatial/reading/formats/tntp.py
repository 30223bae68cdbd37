"""TNTP, of transport research: metadata, a header behind a tilde, and padded rows of one-way links."""

from collections.abc import Iterator

from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.formats.delimited import grid_of
from navsw.spatial.reading.formats.text import Text
from navsw.spatial.reading.parts import RawRows


def _records(text: Text) -> Iterator[tuple[int, list[str]]]:
    header = None
    for number, line in enumerate(text.lines(), 1):
        bare = line.strip().removesuffix(";")
        if bare.startswith("~"):  # a title may have spaces in it
            header = (
                number,
                [title for title in bare[1:].split("\t" if "\t" in bare else None) if title.strip()],
            )
        elif bare and not bare.startswith("<"):
            row = bare.split()
            if header and len(header[1]) == len(row):
                yield header
            header = None
            yield number, row


def read_tntp(text: Text, reading: Reading) -> RawRows:
    grid = grid_of(_records(text), text, "space", reading)
    grid.one_way = True
    return grid
