"""The views, in the order of the page, and the extensions. This is the only place that lists them."""

from functools import cache
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from navsw.web.page.dashboard import Dashboard

DASHBOARD: "Dashboard"


_STORY = (
    "Any two people are said to be linked by a chain of about six acquaintances: six degrees of separation. "
    "The puzzle is how anyone finds that chain, knowing only their own friends."
)


@cache
def _dashboard(lesson_folder: str, holds_classes: bool) -> "Dashboard":
    from navsw.web.extensions import classroom
    from navsw.web.page.dashboard import Dashboard
    from navsw.web.views import (
        about,
        explore,
        exponents,
        laws,
        lessons,
        letter,
        loss,
        routes,
        rules,
        smallness,
        spread,
        tradeoffs,
        universal,
        why,
    )
    from navsw.web.views.network import view as network

    in_depth = [
        letter.VIEW,
        routes.VIEW,
        spread.VIEW,
        loss.VIEW,
        tradeoffs.VIEW,
        rules.VIEW,
        laws.VIEW,
        why.VIEW,
        exponents.VIEW,
        universal.VIEW,
        smallness.VIEW,
        network.VIEW,
    ]
    lesson_view, lesson_extension = lessons.view_and_extension([explore.VIEW, *in_depth], lesson_folder)
    return Dashboard(
        [explore.VIEW, lesson_view, *in_depth, about.VIEW],
        [letter.EXTENSION, lesson_extension, classroom.extension(holds_classes)],
        _STORY,
        for_host=lambda settings: _dashboard(settings.lessons, settings.rooms),
    )


def __getattr__(name: str) -> "Dashboard":
    """The DASHBOARD is made when first asked for, since a job's process needs only its own view."""
    if name != "DASHBOARD":
        raise AttributeError(name)
    return _dashboard("", True)
