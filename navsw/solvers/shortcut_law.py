"""A law of shortcuts other than the paper's power: the user's function, and the checks on what it returns.

A law is a weight w(l) for each distance l ≥ 1. A shortcut ends on a given site at distance l with a chance
in proportion to w(l), over the whole torus. The paper's law is w = l^−α. See docs/laws.md.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from navsw.model import Model, ParameterError, excerpt
from navsw.notation import exact
from navsw.solvers.work import Estimate, Floats, admit

ShortcutLaw: TypeAlias = Callable[[Floats], ArrayLike]

_LENGTHS_AT_ONCE = 2**16  # so that the law's temporary arrays stay in the processor's cache

_BYTES_PER_LENGTH = 92  # at worst, while the sampler's table is built for a law that is nowhere smooth

_NEGLIGIBLE = 1e-200
"""A weight below this share of the largest counts as 0, since arithmetic on subnormal numbers is slow."""

SIMULATE_THE_LAW = "Use method=navsw.Simulated(law=law)."
_EXAMPLE = "such as lambda l: np.exp(-l / 35)"


def check_law(law: object) -> ShortcutLaw | None:
    """Return the value of `law=`, which must be a function, or None for the model's own power."""
    if law is None:
        return None
    if not callable(law):
        raise ParameterError(
            f"law = {excerpt(law)} is not a function: law must give the weight of each distance, {_EXAMPLE}.",
            "law",
        )
    return law


def name_of_law(law: ShortcutLaw | None) -> str:
    """Return the words by which a result names its law. They are empty for the model's own power."""
    if law is None:
        return ""
    name = str(getattr(law, "__name__", type(law).__name__))
    if name in ("<lambda>", "law"):
        return "own law"
    return name


def with_law(method: str, law_name: str) -> str:
    """Return a method's name, with that of its law if it has one."""
    if law_name:
        return f"{method} ({law_name})"
    return method


def longest_shortcut(model: Model) -> int:
    return model.d * (model.L // 2)


def evaluate(law: ShortcutLaw, lengths: Floats) -> Floats:
    """Return the law's weights at these whole lengths, or refuse a law that gives anything unusable."""
    try:
        # Underflow is allowed, and whatever else goes wrong in the arithmetic is reported below.
        with np.errstate(all="ignore"):
            answer = np.asarray(law(lengths.copy()))
    except (TypeError, ValueError, IndexError, ArithmeticError) as error:
        raise ParameterError(
            f"law raised {type(error).__name__} ({error}). It must take a numpy array of distances, as "
            f"floats, and return their weights, {_EXAMPLE}. np.vectorize adapts a function of one number.",
            "law",
        ) from error
    if answer.dtype.kind not in "biuf":
        raise ParameterError(f"law returned {excerpt(answer)}: its weights must be real numbers.", "law")
    if answer.shape not in ((), lengths.shape):
        raise ParameterError(
            f"law returned an array of shape {answer.shape} for {len(lengths)} distances: it must return one "
            "weight for each distance.",
            "law",
        )
    weights = np.broadcast_to(answer.astype(np.float64), lengths.shape)
    for is_bad, fault in ((~np.isfinite(weights), "is not finite"), (weights < 0, "is negative")):
        if is_bad.any():
            first = int(is_bad.argmax())
            raise ParameterError(
                f"law {fault} at l = {exact(int(lengths[first]))}, where it gives {weights[first]:g}: "
                "every weight must be a finite number, 0 or more.",
                "law",
            )
    return weights


def fingerprint(law: ShortcutLaw, model: Model) -> str:
    """Return a text that differs between laws, and not between two ways of writing one."""
    lengths = np.unique(np.rint(np.geomspace(1, float(longest_shortcut(model)), 32)))
    weights = evaluate(law, lengths)
    with np.errstate(under="ignore"):
        relative = weights / (weights.max() or 1)
    return " ".join(f"{weight:.6f}" for weight in relative)


def tabulate(law: ShortcutLaw, model: Model) -> Floats:
    """Return w(l) for l from 0 to the longest distance on the torus, scaled so that the largest is 1.

    The weight at l = 0 is 0, since no shortcut ends where it starts.
    """
    job, advice = "for a table of this law", "The table has an entry for every distance on the torus."
    admit(model, lambda sized: with_table(Estimate(0, 0), sized, law), job, advice)
    longest = longest_shortcut(model)
    weights = np.zeros(longest + 1)
    for first in range(1, longest + 1, _LENGTHS_AT_ONCE):
        stop = min(first + _LENGTHS_AT_ONCE, longest + 1)
        weights[first:stop] = evaluate(law, np.arange(first, stop, dtype=np.float64))
    largest = weights.max()
    if largest == 0:
        raise ParameterError(
            f"law is zero at every distance from 1 to {exact(longest)}, so no shortcut can be drawn at "
            f"L = {exact(model.L)}: at least one weight must be above 0.",
            "law",
        )
    with np.errstate(under="ignore"):
        weights /= largest
    weights[weights < _NEGLIGIBLE] = 0
    return weights


def with_table(size: Estimate, model: Model, law: ShortcutLaw | None) -> Estimate:
    """Add to a job's estimate what a law's table takes, with the sums that are made from it."""
    if law is None:
        return size
    lengths = longest_shortcut(model)
    return Estimate(size.seconds + 5e-8 * lengths, size.bytes + _BYTES_PER_LENGTH * lengths)
