"""A letter as a request describes it, checked."""

import threading
from dataclasses import replace

from navsw.model import ParameterError, Range, choose
from navsw.results import Json
from navsw.studies.letters import HAND_OVERS, SIDE, WORLDS, Letter, Place
from navsw.web.page.bodies import listed

COMPUTING = threading.Lock()
"""Threads that compute side by side hand the interpreter over at every numpy call, which slows them all."""

_SEED = Range("seed", 0, 2**40, whole=True)


def _place(value: object) -> Place:
    match value:
        case [int(x), int(y)] if max(abs(x), abs(y)) <= SIDE // 2:
            return int(x), int(y)
    raise ParameterError("A place in a path must be two whole numbers, its offset from the target.", "path")


def claimed_letter(body: Json) -> Letter:
    path = tuple(map(_place, listed(body, "path", HAND_OVERS)))
    claimed = Letter(choose("world", body.get("world"), tuple(WORLDS)), _SEED.check(body.get("seed")), path)
    return replace(claimed, is_given_up=body.get("isOver") is True and not claimed.is_over)


def letter(body: Json) -> Letter:
    """Replayed on its network, so that nothing about it is taken on trust."""
    found = claimed_letter(body)
    with COMPUTING:
        found.replay()
    return found
