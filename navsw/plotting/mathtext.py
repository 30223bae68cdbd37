"""A plot's words as matplotlib reads them, with the symbols in mathtext.

A journal's font seldom has Greek letters or raised digits, and mathtext has fonts of its own.
"""

import html
import re

from navsw.notation import transliterate
from navsw.plotting.plots import Axis

AXIS_SYMBOLS = {
    # By title, where axes with different meanings have the same column.
    "best α": r"$\alpha_\mathrm{best}$",
    "chance of arriving, at most": r"$P_\mathrm{arrive}$, at most",
    "distance along y": "$|y|$",
    "distance between two nodes, l": "$l$",
    "distance between two nodes, l (km)": "$l$ (km)",
    "distance left": "$r$",
    "mean distance left": r"$\langle r \rangle$",
    "share of routes per step": "$P(t)$",
    "steps to get from 2r to r": r"$\tau(2r) - \tau(r)$",
    "steps to the target": "$t$",
    # By column.
    "alpha": r"$\alpha$",
    "arrival": r"$P_\mathrm{arrive}$",
    "beta": r"$\beta$",
    "chance": r"$P_\mathrm{link}$",
    "cost": r"$\mathcal{L}$",
    "Kr": "$Kr$",
    "Ktau": r"$K\tau$",
    "L": "$L$",
    "mean_length": r"$\bar{l}$",
    "mean_path": r"$\langle \ell \rangle$",
    "probability": "$P$",
    "q": "$q$",
    "r": "$r$",
    "speed": r"$\langle 1/t \rangle$",
    "std": r"$\sigma_t$",
    "step": "$t$",
    "T": "$T$",
    "tau": r"$\tau$",
    "x_and_z": "$|x| + |z|$",
    "y_and_w": "$|y| + |w|$",
}

_TEX = {
    "α": r"\alpha ",
    "β": r"\beta ",
    "γ": r"\gamma ",
    "ε": r"\varepsilon ",
    "λ": r"\lambda ",
    "τ": r"\tau ",
    "ℓ": r"\ell ",
    "∞": r"\infty ",
    "→": r"\to ",
    "∼": r"\sim ",
    "×": r"\times ",
    "±": r"\pm ",
    "·": r"\cdot ",
    "−": "-",
    "<sup>": "^{",
    "</sup>": "}",
}
_RAISED = "[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+"
_NUMBER = rf"−?\d+(?:\.\d+)?(?: × 10)?(?:{_RAISED})?"
_VARIABLE = r"(?<![\w'’])(?:1/K|[dflqrKLTαβγελτℓ])(?![\w'’])(?:<sup>[^<]*</sup>)?"
_FORMULA = re.compile(
    rf"{_VARIABLE}(?: [=→] (?:{_NUMBER}|∞))?"  # such as α = 1.5
    rf"|(?:\d+(?:\.\d+)? × )?10{_RAISED}"
    r"|[αβγελτℓ∞→∼×±·−]"
)
_WRITTEN_IN_TEX = re.compile(r"((?<!\\)\$.+?(?<!\\)\$)")
_EMPHASIS = re.compile(r"</?[bi]>")


def as_plain_text(markup: str) -> str:
    """Return the characters that Plotly would show for some markup. It undoes `inert`."""
    return html.unescape(_EMPHASIS.sub("", markup).replace("<br>", "\n"))


def _with_formulas(markup: str) -> str:
    """Set the symbols among some words as formulas. Any dollar sign in the words stays a dollar sign."""

    def as_text(words: str) -> str:
        return re.sub(r"\\?\$", r"\\$", as_plain_text(words)).replace("’", "'")

    pieces, done = [], 0
    for formula in _FORMULA.finditer(markup):
        pieces.append(as_text(markup[done : formula.start()]))
        pieces.append(f"${' '.join(transliterate(formula[0], _TEX).split())}$")
        done = formula.end()
    return "".join([*pieces, as_text(markup[done:])])


def as_mathtext(markup: str) -> str:
    """Translate Plotly's markup for matplotlib. In both, what stands between two dollar signs is TeX."""
    pieces = _WRITTEN_IN_TEX.split(markup)
    pieces[::2] = map(_with_formulas, pieces[::2])
    return "".join(pieces)


def axis_label(axis: Axis) -> str:
    """Return the symbol of an axis, or the words of its title if it has none."""
    return AXIS_SYMBOLS.get(axis.title) or AXIS_SYMBOLS.get(axis.column) or as_mathtext(axis.title)
