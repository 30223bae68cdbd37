"""The views, in the order of the page. Each is one folder, and this is the only place that names them."""

from navsw.web.page.dashboard import Dashboard
from navsw.web.views import (
    about,
    classroom,
    explore,
    exponents,
    lessons,
    loss,
    network,
    routes,
    rules,
    smallness,
    spread,
    tradeoffs,
    universal,
)

_IN_DEPTH = [
    classroom.VIEW,
    routes.VIEW,
    spread.VIEW,
    loss.VIEW,
    tradeoffs.VIEW,
    rules.VIEW,
    exponents.VIEW,
    universal.VIEW,
    smallness.VIEW,
    network.VIEW,
]
DASHBOARD = Dashboard([explore.VIEW, lessons.view([explore.VIEW, *_IN_DEPTH]), *_IN_DEPTH, about.VIEW])
