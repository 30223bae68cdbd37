"""What a plot is of, written for the title of a saved image and for the name of its file."""

from collections.abc import Mapping

from navsw.language import gettext, gettext_noop
from navsw.model import Model
from navsw.notation import exact
from navsw.numerals import spell

Subject = Mapping[str, float | str]
"""Parameters by their names in a CSV file, and under "name" a network that has no parameters."""

SYMBOLS = {
    "d": "d",
    "alpha": "α",
    "q": "q",
    "q_d": "q(d)",
    "L": "L",
    "epsilon": "ε",
    "loss": gettext_noop("loss"),
}

_USUAL_EPSILON = Model().epsilon


def _numbers(subject: Subject) -> dict[str, float]:
    """In the usual order, and to six digits unless they are whole."""
    numbers: dict[str, float] = {}
    for key in SYMBOLS:
        match subject.get(key):
            case int(value):
                numbers[key] = value
            case float(value) if key != "epsilon" or value != _USUAL_EPSILON:
                numbers[key] = float(f"{value:.6g}")
    return numbers


def subject_words(subject: Subject) -> str:
    """Such as "d = 2, α = 1.5, L = 10⁶"."""
    numbers = {gettext(SYMBOLS[key]): value for key, value in _numbers(subject).items()}
    parts = [f"{symbol} = {exact(value)}" for symbol, value in numbers.items()]
    return ", ".join([str(subject["name"]), *parts] if "name" in subject else parts)


def subject_file(subject: Subject) -> str:
    """The end of a file's name, such as "_d2_alpha1.5_L1e6"."""
    name = f"_{subject['name']}".replace(" ", "-") if "name" in subject else ""
    return name + "".join(
        f"_{key.replace('_', '')}{spell(value)}" for key, value in _numbers(subject).items()
    )
