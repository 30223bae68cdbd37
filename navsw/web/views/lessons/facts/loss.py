"""Facts about chains that lose messages: in view=loss, and in two experiments."""

from collections.abc import Callable

import numpy as np

from navsw.model import ParameterError
from navsw.solvers.equations import LATTICE
from navsw.solvers.work import Floats
from navsw.studies.steps import Delivery, delivery
from navsw.web.views.lessons.scene import Scene

# Travers and Milgram, Sociometry 32, 425 (1969). Of the people who were given a letter, not all sent it on.
LETTERS_GIVEN, LETTERS_SENT, LETTERS_ARRIVED = 296, 217, 64
# Dodds, Muhamad and Watts, Science 301, 827 (2003).
EMAILS_SENT, EMAILS_ARRIVED = 24_163, 384


def _loss(scene: Scene) -> float:
    return float(scene.series("chains", "all chains").columns["loss"][0])


def chain_lengths(scene: Scene) -> tuple[Floats, Floats, Floats]:
    """Return each number of steps, its exact chance, and the chance of needing that many and arriving."""
    curve = scene.series("chains", "all chains")
    steps, chances = np.array(curve.x), np.array(curve.y)
    if curve.method != LATTICE.name or (np.diff(steps) != 1).any():
        raise ParameterError("It needs the exact chance of each number of steps. Use a smaller L.")
    return steps, chances, chances * (1 - _loss(scene)) ** steps


def _delivery(scene: Scene) -> Delivery:
    return delivery(scene.model, _loss(scene), "auto")


def _lost_time(scene: Scene) -> float:
    steps, chances, arriving = chain_lengths(scene)
    if not _loss(scene):
        raise ParameterError("With loss=0, no chain is lost.")
    return float(np.average(steps, weights=chances - arriving))


FACTS: dict[str, Callable[[Scene], float]] = {
    "arrival": lambda scene: _delivery(scene).arrival,
    "arrival_time": lambda scene: _delivery(scene).time,
    "lost_time": _lost_time,
    "survival_of_3": lambda scene: (1 - _loss(scene)) ** 3,
    "survival_of_12": lambda scene: (1 - _loss(scene)) ** 12,
}
EXPERIMENTS: dict[str, Callable[[Scene], float]] = {
    "milgram_share": lambda scene: LETTERS_ARRIVED / LETTERS_GIVEN,
    "milgram_share_of_sent": lambda scene: LETTERS_ARRIVED / LETTERS_SENT,
    "email_share": lambda scene: EMAILS_ARRIVED / EMAILS_SENT,
}
