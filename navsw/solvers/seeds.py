"""What `seed=` accepts, and the random stream that it names."""

import secrets
from typing import TypeAlias

import numpy as np

from navsw.model import Range

SEED = Range("seed", 0, 2**64 - 1, whole=True)

Seed: TypeAlias = int | np.integer | np.random.SeedSequence | np.random.Generator | None


def whole_seed(seed: object) -> int:
    """The whole number that stands for `seed`. A result records it, and so can be repeated.

    A SeedSequence always gives the same number, and SeedSequence(n) gives n. A Generator is advanced by
    one draw, so each use of it gives another. None gives a fresh number from the operating system.
    """
    if seed is None:
        return secrets.randbits(63)
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**64, dtype=np.uint64))
    if isinstance(seed, np.random.SeedSequence):
        if isinstance(seed.entropy, int | np.integer) and seed.entropy <= SEED.high and not seed.spawn_key:
            return int(seed.entropy)
        return int(seed.generate_state(1, np.uint64)[0])
    return int(SEED.check(seed))


def generator(seed: Seed, *branch: int) -> np.random.Generator:
    """The stream of `seed`, or the independent one that `branch` names. A branch must not end in 0."""
    # SFC64 is numpy's fastest generator, and naming one keeps seeds valid if the default changes.
    # A caller's Generator is never used itself: some, such as MT19937, have only 32 raw bits a word.
    return np.random.Generator(np.random.SFC64((whole_seed(seed), *branch)))
