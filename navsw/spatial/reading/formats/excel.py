"""Workbooks, one grid to a sheet.

calamine sets aside memory for every cell between a sheet's corners, and ends its process if it cannot.
So it runs in a child, bounded in memory and time.
"""

import json
import re
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from navsw.spatial.reading.cells import as_cell
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.formats.files import ZIP, File, shown_name, zip_members
from navsw.spatial.reading.parts import RawRows
from navsw.spatial.reading.rows import Rows

CHILD = Path(__file__).with_name("excel_child.py")
CELL_PLACE = re.compile(rb"""\sr=["']([A-Za-z]{1,7})([0-9]{1,10})["']""")


def _inspect(file: File, reading: Reading) -> int:
    """Refuses what an .xlsx file's XML shows to be too large or unsafe. Returns the size unpacked."""
    size = 0
    for path, content in zip_members(file.name, file.data, reading.budget):
        size += len(content)
        if b"<!ENTITY" in content:
            raise ReadError.at(file.name, "it defines XML entities, which are not allowed.")
        if "worksheets/" in path:
            height, letters = 0, b""
            # A cell that closes at once is only formatted, and takes no room.
            for place in CELL_PLACE.finditer(content):
                end = content.find(b">", place.end(), place.end() + 200)
                if content[end - 1 : end] != b"/":
                    height = max(height, int(place[2]))
                    letters = max(letters, place[1].upper(), key=lambda column: (len(column), column))
            width = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
            reading.budget.check("cells", height * width, file.name)
    return size


def read_workbook(file: File, reading: Reading) -> list[RawRows]:
    budget = reading.budget
    size = _inspect(file, reading) if file.data.startswith(ZIP) else len(file.data)
    seconds, memory = 5 + size // 1_000_000, 300_000_000 + 60 * size
    bounds = (
        budget.left("cells"),
        budget.left("unpacked_bytes") + size,
        budget.limits.files,
        memory,
        seconds,
    )
    command = [sys.executable, "-P", str(CHILD), *map(str, bounds)]
    sheets: list[tuple[str, Rows, list[int]]] = []
    ending: dict[str, Any] = {}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as child:
        assert child.stdin and child.stdout
        deadline = threading.Timer(6 * seconds, child.kill)
        deadline.start()
        try:
            with suppress(OSError), child.stdin:
                child.stdin.write(file.data)
            for line in child.stdout:
                match json.loads(line) if line.endswith(b"\n") else {}:
                    case str(name):
                        sheets.append((name, Rows(), []))
                    case [int(number), *values]:
                        budget.spend("cells", len(values), file.name)
                        if any(row := list(map(as_cell, values))):
                            sheets[-1][1].append(row)
                            sheets[-1][2].append(number)
                    case news:
                        ending = news
        finally:
            deadline.cancel()
            child.kill()
    reading.progress(1)
    if "limit" in ending:
        raise budget.refusal(ending["limit"], file.name)
    if "missing" in ending:
        raise ReadError.at(file.name, "reading a workbook needs the package python-calamine.")
    if "done" not in ending:
        raise ReadError.at(
            file.name, "the workbook is damaged, has a password, or has cells very far apart. Save it as CSV."
        )
    grids = [
        RawRows(f"{file.name} [{shown_name(sheet)}]", f"{file.key}_{number}", rows, lines, unit="row")
        for number, (sheet, rows, lines) in enumerate(sheets, 1)
        if rows
    ]
    if not grids:
        raise ReadError.at(file.name, "every sheet is empty.")
    return grids
