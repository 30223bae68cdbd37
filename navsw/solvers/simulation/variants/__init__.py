"""Routes by other rules, on other networks. docs/simulation.md has the method."""

from navsw.solvers.simulation.variants.effort import admit_variant, advice_on, estimate_variant
from navsw.solvers.simulation.variants.runs import run_variant
from navsw.solvers.simulation.variants.variant import USUAL, Variant

__all__ = ["USUAL", "Variant", "admit_variant", "advice_on", "estimate_variant", "run_variant"]
