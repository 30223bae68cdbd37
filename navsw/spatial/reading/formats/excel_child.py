"""Run as a script by excel.py: a workbook on standard input, and lines of JSON on standard output.

Each sheet's name is followed by its rows, each with its number first. The last line says how it ended.
"""

import contextlib
import io
import json
import sys


def bound(memory: int, seconds: int) -> None:
    if sys.platform != "win32":
        import resource

        bounds = {resource.RLIMIT_CORE: 0, resource.RLIMIT_AS: memory, resource.RLIMIT_CPU: seconds}
        for kind, most in bounds.items():
            with contextlib.suppress(ValueError, OSError):  # a tighter bound is already set
                resource.setrlimit(kind, (most, most))


def read(cells: int, letters: int, most_sheets: int) -> dict[str, object]:
    try:
        from python_calamine import CalamineWorkbook, SheetTypeEnum
    except ImportError:
        return {"missing": True}
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    names = [sheet.name for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if len(names) > most_sheets:
        return {"limit": "files"}
    for name in names:
        sheet = workbook.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (-1, -1)
        cells -= (last_row + 1) * (last_column + 1)
        if cells < 0:
            return {"limit": "cells"}
        print(json.dumps(name))
        margin = [""] * sheet.start[1] if sheet.start else []
        for number, row in enumerate(sheet.iter_rows() if sheet.end else (), 1):
            # One stored text can fill any number of cells.
            letters -= sum(len(cell) for cell in row if isinstance(cell, str))
            if letters < 0:
                return {"limit": "unpacked_bytes"}
            print(json.dumps([number, *margin, *row], default=str))
        del sheet
    return {"done": True}


if __name__ == "__main__":
    cells, letters, most_sheets, memory, seconds = map(int, sys.argv[1:])
    bound(memory, seconds)
    print(json.dumps(read(cells, letters, most_sheets)))
