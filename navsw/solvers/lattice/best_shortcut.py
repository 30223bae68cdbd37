"""The recursion for any q in d ≥ 2, given a way to sum the kernel over one shell.

Let m_s(x) = Σ k(|x−y|) and w_s(x) = Σ k(|x−y|)·τ(y) over the sites y of shell s, and F_s = m_0 + … + m_s.
The best shortcut from x ends on shell s with probability P_s = hit(F_s) − hit(F_{s−1}), so

    τ(x) = 1 + Σ_{s ≤ r−2} P_s·w_s/m_s + (1 − hit(F_{r−2}))·τ̄,

with τ̄ the mean over the closer neighbours. As soon as a shell is known, its term is added for every site
further out. At large q the faintest m_s counts, so the sums need relative accuracy, which rules out an FFT.
"""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from navsw.solvers.lattice.meter import Meter
from navsw.solvers.lattice.orthant import Orthant
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.work import Floats, Progress


class ShellSums(Protocol):
    def seconds_per_site(self, s: int) -> float:
        """The rough time to bring shell s to bear on one representative."""

    def over(self, s: int, fields: Floats) -> Iterator[tuple[slice, Floats, Floats]]:
        """(representatives, m_s, w_s) in batches that cover shells s + 2 and beyond.

        `fields` stacks functions on the orthant, and w_s has a row for each.
        """


def meter_of(orthant: Orthant, sums: ShellSums, progress: Progress) -> tuple[Meter, list[float]]:
    """A meter for a whole recursion, and the work that each shell takes per representative."""
    pace = [sums.seconds_per_site(s) for s in range(orthant.reach - 1)]
    total = sum(each * (orthant.starts[-1] - orthant.starts[s + 2]) for s, each in enumerate(pace))
    return Meter(progress, total), pace


def recurse(shortcuts: Shortcuts, orthant: Orthant, sums: ShellSums, progress: Progress) -> Orthant:
    """Fills in `orthant`."""
    chance, hit, expected = np.zeros((3, orthant.starts[-1]))
    meter, pace = meter_of(orthant, sums, progress)
    orthant.store(1, 1.0)
    for r in range(2, orthant.reach + 1):
        for part, mass, weighted in sums.over(r - 2, orthant.tau[None]):
            chance[part] += mass
            hit_now = shortcuts.hit_in_place(chance[part].copy())
            expected[part] += (hit_now - hit[part]) * shortcuts.share_of(weighted[0], mass)
            hit[part] = hit_now
            meter.advance(pace[r - 2] * len(mass))
        shell = orthant.shell(r)
        orthant.store(r, 1 + expected[shell] + (1 - hit[shell]) * orthant.after_local_step(r))
    return orthant
