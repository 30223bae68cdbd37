"""What arrives on the reader's own network: the view's one answer."""

from functools import lru_cache

from navsw.language import gettext_noop
from navsw.model import Model
from navsw.plotting.plots import Axis
from navsw.results import Json, plain
from navsw.solvers.work import Estimate, Progress, stage, total
from navsw.studies import loss as library
from navsw.studies.loss import Delivery, delivery, estimate_auto_delivery, may_simulate
from navsw.studies.spread import estimate_histogram, histogram
from navsw.studies.steps import estimate_delivery
from navsw.web.page.counting import FIRST_PAINT_SECONDS
from navsw.web.page.state import number
from navsw.web.page.tasks import work

LOSS = number(library.LOSS, 0.25, in_title="marked at loss {}")
LOSS_AXIS = Axis(gettext_noop("loss at each step"), "loss", options={"range": [-0.03, 1.03]})


@lru_cache(maxsize=256)
def instant_delivery(model: Model, loss: float) -> Delivery | None:
    """The answer, if it is quick enough for a first paint. No simulation is, so it has no seed."""
    quick = estimate_auto_delivery(model, loss).seconds <= FIRST_PAINT_SECONDS
    return delivery(model, loss, "auto") if quick and not may_simulate(model, loss) else None


def delivery_to_json(found: Delivery) -> Json:
    return {key: value for key, value in vars(found).items() if key != "model"}


def _estimate(model: Model, loss: float, seed: int) -> Estimate:
    return total([estimate_auto_delivery(model, loss), estimate_histogram(model)])


@work(_estimate)
def arrivals(model: Model, progress: Progress, loss: float, seed: int) -> Json:
    found = delivery(model, loss, "auto", seed=seed, progress=stage(progress, 0, 0.6))
    sent = histogram(model, seed, progress=stage(progress, 0.6, 1))
    arrived = histogram(model, seed, loss)
    return {"delivery": delivery_to_json(found), "sent": plain(sent), "arrived": plain(arrived)}


@work(lambda model, loss: estimate_delivery(model))
def exact_arrivals(model: Model, progress: Progress, loss: float) -> Json:
    return delivery_to_json(delivery(model, loss, "lattice", progress=progress))
