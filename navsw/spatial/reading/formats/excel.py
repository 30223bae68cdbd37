"""Workbooks, one grid to a sheet.

calamine sets aside memory for every cell between a sheet's corners, and ends its process if it cannot.
So it runs in a child, bounded in memory and time.
"""

import json
import re
import subprocess
import sys
from pathlib import Path

from navsw.spatial.reading.cells import as_cell
from navsw.spatial.reading.context import Reading
from navsw.spatial.reading.errors import ReadError
from navsw.spatial.reading.files import ZIP, File, shown_name, zip_members
from navsw.spatial.reading.table import Grid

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


def read_workbook(file: File, reading: Reading) -> list[Grid]:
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
    try:
        child = subprocess.run(
            command, input=file.data, capture_output=True, timeout=6 * seconds, check=False
        )
        reply = json.loads(child.stdout) if child.returncode == 0 else {}
    except subprocess.TimeoutExpired:
        reply = {}
    if "limit" in reply:
        raise budget.refusal(reply["limit"], file.name)
    if "missing" in reply:
        raise ReadError.at(file.name, "reading a workbook needs the package python-calamine.")
    if "sheets" not in reply:
        raise ReadError.at(
            file.name, "the workbook is damaged, has a password, or has cells very far apart. Save it as CSV."
        )
    grids = []
    for number, (sheet, values) in enumerate(reply["sheets"], 1):
        reading.progress(number / len(reply["sheets"]))
        budget.spend("cells", sum(map(len, values)), file.name)
        rows = {line: tuple(map(as_cell, row)) for line, row in enumerate(values, 1)}
        lines = [line for line, row in rows.items() if any(row)]
        if lines:
            name, key = f"{file.name} [{shown_name(sheet)}]", f"{file.key}_{number}"
            grids.append(Grid(name, key, [rows[line] for line in lines], lines, unit="row"))
    if not grids:
        raise ReadError.at(file.name, "every sheet is empty.")
    return grids
