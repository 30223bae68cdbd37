"""The views, by the name they have in a URL."""

from navsw.web.state import VIEW_NAMES
from navsw.web.views import explore, exponents, reading, routes, tradeoffs

VIEWS = dict(
    zip(
        VIEW_NAMES,
        (explore.VIEW, exponents.VIEW, tradeoffs.VIEW, routes.VIEW, reading.LESSONS_VIEW, reading.ABOUT_VIEW),
        strict=True,
    )
)
