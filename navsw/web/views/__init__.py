"""The views, in the order of their tabs. Each is one folder, and this is the only place that names them."""

from navsw.web.page.dashboard import Dashboard
from navsw.web.views import about, explore, routes

DASHBOARD = Dashboard([explore.VIEW, routes.VIEW, about.VIEW])
