"""The views that are text alone."""

from navsw.theory import Regime
from navsw.version import __version__
from navsw.web.curriculum import LESSONS
from navsw.web.markup import render
from navsw.web.views.base import Page, View
from navsw.web.widgets import slot

LESSONS_VIEW = View(
    "Lessons",
    settings=(),
    plots=(),
    layout=lambda: [slot("lesson-list")],
    draw=lambda state: Page(html={"lesson-list": render("lessons:catalogue", lessons=LESSONS)}),
)
ABOUT_VIEW = View(
    "About",
    settings=(),
    plots=(),
    layout=lambda: [slot("about", "prose")],
    draw=lambda state: Page(html={"about": render("about", regimes=list(Regime), version=__version__)}),
)
