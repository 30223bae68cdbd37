"""The settings that set a saved figure apart from the usual one, for its title and the name of its file.

A plot's own subject has the model's parameters. This adds the rest, such as a budget or a seed.
"""

import re
from dataclasses import dataclass

from navsw.model import Model
from navsw.numerals import spell
from navsw.plotting.plots import inert
from navsw.plotting.subjects import subject_words
from navsw.web.page.state import State, spell_setting
from navsw.web.page.view import PlotSpec

_USUAL_MODEL = Model()
_UNFIT_FOR_A_FILE = re.compile(r"[^A-Za-z0-9.-]+")


@dataclass(frozen=True)
class ChangedSettings:
    """As `words` such as "budget of 100 per site", and as the end of a `file`'s name."""

    words: str = ""
    file: str = ""


def _in_file_name(name: str, value: object) -> str:
    if value is True:
        return f"_{name}"
    if value is False:
        return f"_no-{name}"
    text = _UNFIT_FOR_A_FILE.sub("_", spell_setting(value))
    if isinstance(value, str):
        return f"_{name}-{text}"
    return f"_{name}{text}"


def changed_settings(plot: PlotSpec, state: State) -> ChangedSettings:
    """Name each setting that changes this plot or table, and is not at its default."""
    words, file = [], ""
    positions = {key: getattr(state.model, key) for key in plot.marks}
    if moved := {key: at for key, at in positions.items() if at != getattr(_USUAL_MODEL, key)}:
        words.append(f"sliders at {subject_words(moved)}")
        file += "".join(f"_slider-{key}{spell(at)}" for key, at in moved.items())
    for setting in plot.varies_with:
        value = state[setting]
        if setting.in_title and value != setting.default:
            words.append(setting.in_title.format(spell_setting(value)))
            file += _in_file_name(setting.name, value)
    return ChangedSettings(inert(", ".join(words)), file)
