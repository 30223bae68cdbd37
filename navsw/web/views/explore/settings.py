"""The view's keys in the URL."""

from navsw.model import Model, ParameterError, excerpt
from navsw.web.page.query import read_model
from navsw.web.page.state import MODEL_KEYS, Setting, option


def _read_pin(text: str) -> Model | None:
    if not text:
        return None
    parts = text.split(":")
    if len(parts) == len(MODEL_KEYS):
        problems: list[ParameterError] = []
        model = read_model(dict(zip(MODEL_KEYS, parts, strict=True)), problems)
        if not problems:
            return model
    raise ParameterError(f"pin = {excerpt(text)} cannot be read: pin must be d:alpha:q:L:epsilon.", "pin")


AXES = option("axes", "log", "linear")
COLLAPSE = option("collapse", "scaled", "unscaled")
PIN: Setting[Model | None] = Setting("pin", None, _read_pin)
