"""How much may be read, and the running totals of one reading."""

from collections import Counter
from dataclasses import dataclass

from navsw.spatial.reading.errors import LimitError


@dataclass(frozen=True)
class Limits:
    """Bounds on all the files together. Nodes and links count as read, before any is dropped or merged."""

    bytes: int = 500_000_000
    unpacked_bytes: int = 1_000_000_000
    nodes: int = 2_000_000
    links: int = 20_000_000
    cells: int = 100_000_000  # of tables, sheets and dense arrays
    files: int = 100  # and, apart from that, sheets or variables in one file


class Budget:
    """Counts what is read against the limits, before the memory for it is taken."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self._spent: Counter[str] = Counter()

    def left(self, kind: str) -> int:
        return int(getattr(self.limits, kind)) - self._spent[kind]

    def check(self, kind: str, amount: int, file: str) -> None:
        if amount > self.left(kind):
            raise self.refusal(kind, file)

    def spend(self, kind: str, amount: int, file: str) -> None:
        self.check(kind, amount, file)
        self._spent[kind] += amount

    def refusal(self, kind: str, file: str) -> LimitError:
        limit = getattr(self.limits, kind)
        megabytes = f"{limit / 1e6:,.6g} MB" if limit >= 1e5 else f"{limit:,} bytes"
        amount = {"bytes": megabytes, "unpacked_bytes": f"{megabytes} once unpacked"}
        error = LimitError(
            f"{file}: this goes past the limit of {amount.get(kind, f'{limit:,} {kind}')}.", "limits"
        )
        error.file = file
        return error
