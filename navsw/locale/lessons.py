"""Which keys of a lesson's file hold words for a reader, and so are translated."""

from collections.abc import Callable, Mapping
from typing import Any

_SINGLE_TEXTS = ("title", "summary", "text", "caption", "reveal", "question", "alt")


def texts_in(table: Mapping[str, Any]) -> dict[str, list[str]]:
    """Return the texts of a lesson's, a step's or a section's table, by their keys."""
    found = {key: [table[key]] for key in _SINGLE_TEXTS if table.get(key)}
    return found | {
        "options": list(table.get("options", ())),
        "labels": list(table.get("labels", {}).values()),
    }


def with_texts_changed(table: Mapping[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    def changed(text: object) -> str:
        return change(str(text).strip())

    found = dict(table) | {key: changed(table[key]) for key in _SINGLE_TEXTS if key in table}
    if isinstance(table.get("options"), list):
        found["options"] = list(map(changed, table["options"]))
    if "labels" in table:
        found["labels"] = {pattern: changed(text) for pattern, text in table["labels"].items()}
    return found
