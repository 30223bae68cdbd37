"""The model, the methods and the sources, in words."""

from pathlib import Path

from navsw.language import gettext_noop
from navsw.theory import Regime
from navsw.version import __version__
from navsw.web.page.markup import Templates
from navsw.web.page.paper import PAPER
from navsw.web.page.state import State
from navsw.web.page.view import BACKGROUND, Page, View
from navsw.web.page.widgets import slot

render = Templates(__file__)


def _citations() -> dict[str, str]:
    """The paper's, by the name of each style."""
    initialled = " and ".join(f"{given[0]}. {surname}" for surname, given in PAPER.authors)
    in_words = f"{initialled}, “{PAPER.title}”, {PAPER.journal} {PAPER.volume}, {PAPER.page} ({PAPER.year})."
    fields = {
        "author": " and ".join(f"{surname}, {given}" for surname, given in PAPER.authors).replace(
            "é", r"{\'e}"
        ),
        "title": PAPER.title,
        "journal": PAPER.journal,
        "volume": PAPER.volume,
        "pages": PAPER.page,
        "year": PAPER.year,
        "eprint": PAPER.arxiv,
        "archivePrefix": "arXiv",
    }
    lines = [f"  {name} = {{{value}}}," for name, value in fields.items()]
    bibtex = "\n".join([f"@article{{CarettaCartozo{PAPER.year},", *lines, "}"])
    return {"citation": f"{in_words} Computed with navsw {__version__}.", "BibTeX": bibtex}


def _draw(state: State) -> Page:
    words = render("about", regimes=list(Regime), version=__version__, paper=PAPER, citations=_citations())
    return Page(html={"about": words})


VIEW = View(
    "about",
    gettext_noop("About"),
    BACKGROUND,
    Path(__file__).parent,
    layout=lambda: [slot("about", "prose")],
    draw=_draw,
    parameters=(),
)
