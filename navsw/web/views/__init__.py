"""The views, in the order of their tabs. Each is one folder, and this is the only place that names them."""

from navsw.web.page.dashboard import Dashboard
from navsw.web.views import about, explore, exponents, routes, tradeoffs, universal

DASHBOARD = Dashboard([explore.VIEW, routes.VIEW, exponents.VIEW, universal.VIEW, tradeoffs.VIEW, about.VIEW])
