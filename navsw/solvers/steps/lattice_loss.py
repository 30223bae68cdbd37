"""Lost messages on the torus, exactly: the recursion of `lattice.best_shortcut` with a factor z = 1 − loss.

With p the chance of each move, the arrival A = E[z^steps], B = E[steps·z^steps] and C = 1 − A obey

    A(x) = z·Σ p·A(y),    B(x) = A(x) + z·Σ p·B(y),    C(x) = loss + z·Σ p·C(y).

C keeps the digits of an arrival near 1. A and B are held in units of max(z^r, min(q, 1)): a message can
always walk, or take one shortcut to the target, so in these units they stay far inside float64.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from navsw.model import Model, ParameterError
from navsw.notation import exact
from navsw.solvers.lattice import pairs, plane_shells
from navsw.solvers.lattice.best_shortcut import ShellSums, meter_of
from navsw.solvers.lattice.meter import batches
from navsw.solvers.lattice.orthant import Orthant
from navsw.solvers.lattice.shortcuts import BATCH, Shortcuts
from navsw.solvers.shortcut_law import SIMULATE_THE_LAW, ShortcutLaw
from navsw.solvers.steps.chain import drop_faint
from navsw.solvers.work import Estimate, Floats, Progress, admit, silent

_FAINTEST_ARRIVAL = 1e-100
"""In those units. Under another law there may be no shortcut to the target, and A can underflow."""


class _RingSums:
    def __init__(self, shortcuts: Shortcuts, orthant: Orthant) -> None:
        self._reach = orthant.reach
        self._kernel = shortcuts.kernel(2 * orthant.reach)

    def seconds_per_site(self, s: int) -> float:
        return 1.0

    def over(self, s: int, fields: Floats) -> Iterator[tuple[slice, Floats, Floats]]:
        for part in batches(s + 2, self._reach + 1, BATCH):
            mass = self._kernel[part.start - s : part.stop - s]
            if s:
                mass = mass + self._kernel[part.start + s : part.stop + s]
            yield part, mass, fields[:, s, None] * mass


_SUMS: dict[int, Callable[[Shortcuts, Orthant], ShellSums]] = {
    1: _RingSums,
    2: plane_shells.MatrixSums,
    3: pairs.PairSums,
    4: pairs.PairSums,
}


def estimate_delivery(model: Model) -> Estimate:
    """The time and the extra peak memory of `arrival`."""
    reach = model.L // 4
    if model.d == 1:
        size = Estimate((2e-9 if model.q <= 1 else 1e-8) * reach**2, 200.0 * reach)
    else:
        size = (plane_shells if model.d == 2 else pairs).estimate(model, reach)
    return Estimate(6e-5 * reach + 1.5 * size.seconds, 2 * size.bytes + 48.0 * (reach + 1) ** model.d + 12e6)


def admit_delivery(model: Model, law: ShortcutLaw | None) -> None:
    """Refuse a lattice that is too large for `arrival`."""
    advice = 'Use method="auto" or method="shells".' if law is None else SIMULATE_THE_LAW
    admit(model, estimate_delivery, "for the exact lattice delivery", advice)


def arrival(
    model: Model, loss: float, progress: Progress = silent, law: ShortcutLaw | None = None
) -> tuple[float, float]:
    """ln of the chance of arriving from r = ⌊L/4⌋, and the mean time of the messages that do."""
    admit_delivery(model, law)
    progress(0.0)
    shortcuts, orthant = Shortcuts.of(model, law=law), Orthant(model, model.L // 4)
    sums = _SUMS[model.d](shortcuts, orthant)
    meter, pace = meter_of(orthant, sums, progress)
    log_z, rarity = math.log1p(-loss), min(model.q, 1.0)
    log_rarity = math.log(rarity) if rarity else -math.inf
    log_units = np.maximum(log_z * np.arange(orthant.reach + 1), log_rarity).tolist()

    # (A, B, C) in their own units for a step to a neighbour, and plain for the end of a shortcut.
    scaled, plain = np.zeros((2, 3, orthant.tau.size))
    scaled[0, 0] = plain[0, 0] = 1
    chance, hit = np.zeros((2, orthant.starts[-1]))
    by_shortcut = np.zeros((3, orthant.starts[-1]))  # divided by `rarity`
    for r in range(1, orthant.reach + 1):
        for part, mass, weighted in sums.over(r - 2, plain.reshape(3, *orthant.tau.shape)) if r > 1 else ():
            chance[part] += mass
            if model.q > 1:
                hit_now = shortcuts.hit_in_place(chance[part].copy())
                weighted *= shortcuts.share_of(hit_now - hit[part], mass)
                hit[part] = hit_now
            by_shortcut[:, part] += weighted
            meter.advance(pace[r - 2] * len(mass))
        shell = orthant.shell(r)
        neighbours, ways = orthant.local_steps(shell)
        walks = (1 - shortcuts.hit_in_place(chance[shell])) / ways.sum(axis=0)
        after_walk, after_jump = (scaled[:, neighbours] * ways).sum(axis=1) * walks, by_shortcut[:, shell]
        after_walk[:2] *= math.exp(log_units[r - 1] - log_units[r])
        after_jump[:2] *= math.exp(log_rarity - log_units[r])
        after_jump[2] *= rarity
        values = (1 - loss) * (after_walk + after_jump)
        values[1] += values[0]
        values[2] += loss
        images, unscaled = orthant.images(r), values.copy()
        unscaled[:2] *= math.exp(log_units[r])
        drop_faint(unscaled[:2])
        scaled[:, images], plain[:, images] = values[:, None], unscaled[:, None]
    arrived, steps, lost = np.average(values, axis=1, weights=orthant.weights()[shell]).tolist()
    if law is not None and arrived < _FAINTEST_ARRIVAL:
        raise ParameterError(
            f"loss = {exact(loss)} is too heavy for this law at L = {exact(model.L)}: under 10⁻¹⁰⁰ of the "
            "messages arrive, which the exact lattice cannot resolve. Use a smaller loss.",
            "loss",
        )
    progress(1.0)
    return math.log1p(-lost) if lost < 0.5 else log_units[-1] + math.log(arrived), steps / arrived
