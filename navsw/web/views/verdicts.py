"""The best α at the current size, which the Explore and Trade-offs views share."""

from typing import Any

from navsw.model import Model
from navsw.web.markup import render
from navsw.web.state import highest_alpha
from navsw.web.tasks import Task
from navsw.web.views.base import any_alpha


def optima_task(model: Model) -> Task:
    return Task("optima", any_alpha(model), (highest_alpha(model.d),))


def verdicts(model: Model, optima: Any = None) -> str:
    """The paper's three verdicts, beside the computed optima once they are known."""
    return render("verdicts", model=model, optima=optima, highest=highest_alpha(model.d))
