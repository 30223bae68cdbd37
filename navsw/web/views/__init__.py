"""The views, in the order of their tabs. Each is one folder, and this is the only place that names them."""

from navsw.web.page.dashboard import Dashboard
from navsw.web.views import (
    about,
    explore,
    exponents,
    lessons,
    loss,
    network,
    routes,
    smallness,
    spread,
    tradeoffs,
    universal,
)

_TAUGHT = [
    explore.VIEW,
    routes.VIEW,
    spread.VIEW,
    exponents.VIEW,
    universal.VIEW,
    smallness.VIEW,
    tradeoffs.VIEW,
    loss.VIEW,
    network.VIEW,
]
DASHBOARD = Dashboard([*_TAUGHT, lessons.view(_TAUGHT), about.VIEW])
