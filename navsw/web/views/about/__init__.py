"""The model, the methods and the sources, in words."""

from pathlib import Path

from navsw.theory import Regime
from navsw.version import __version__
from navsw.web.page.markup import Templates
from navsw.web.page.view import BACKGROUND, Page, View
from navsw.web.page.widgets import slot

render = Templates(__file__)

VIEW = View(
    "about",
    "About",
    BACKGROUND,
    Path(__file__).parent,
    layout=lambda: [slot("about", "prose")],
    draw=lambda state: Page(html={"about": render("about", regimes=list(Regime), version=__version__)}),
    parameters=(),
)
