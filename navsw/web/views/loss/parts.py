"""The view's key in the URL, and what its sweeps have in common."""

from collections.abc import Callable
from typing import Any

from navsw.model import Model
from navsw.studies import steps
from navsw.web.page.counting import is_estimate
from navsw.web.page.layers import SHORT_WAIT, Layer, Overlay
from navsw.web.page.plots import Axis
from navsw.web.page.state import State, number
from navsw.web.page.tasks import Task

LOSS = number(steps.LOSS, 0.25)
LOSS_AXIS = Axis("loss at each step", "loss", options={"range": [-0.03, 1.03]})
_UNASKED = 4.0  # estimated seconds of a job that starts by itself


def estimated(model: Model, method: str) -> bool:
    return model.q > 0 and is_estimate(model.d, method)


def caption(model: Model, *sentences: str) -> str:
    return " ".join([*sentences, *["Estimated by the shell equation."] * estimated(model, "shells")])


def sweep_layer(name: str, label: str, task: Task, draw: Callable[[Any], Overlay], same_at: State) -> Layer:
    unasked = task.estimate().seconds <= _UNASKED
    return Layer(name, label, task, draw, SHORT_WAIT, same_at=same_at, starts_itself=unasked)
