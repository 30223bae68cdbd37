"""The entry points: size up the job, refuse it or run the fastest method."""

from dataclasses import dataclass

import numpy as np

from navsw.model import Model, check_model
from navsw.solvers.curve import Curve
from navsw.solvers.lattice.meter import batches, never_falling
from navsw.solvers.lattice.methods import CURVE_METHODS, FIELD_METHODS, LAW_CURVE_METHODS, Algorithm, fastest
from navsw.solvers.lattice.orthant import unfold
from navsw.solvers.lattice.shortcuts import Shortcuts
from navsw.solvers.progress_bar import ProgressOption, callback
from navsw.solvers.shortcut_law import SIMULATE_THE_LAW, ShortcutLaw, name_of_law, with_law, with_table
from navsw.solvers.work import Estimate, Floats, Progress, admit, silent, stage

_INSTEAD = 'Use simulate, or solve with method="calibrated" or the paper\'s method="continuum".'


@dataclass(frozen=True, eq=False)
class LatticeCurve(Curve):
    """The mean of τ over the sites at each whole distance, joined by straight lines."""

    @property
    def method(self) -> str:
        return with_law("lattice", self.law)

    def _evaluate(self, r: Floats) -> Floats:
        return np.interp(r, self.r, self.tau)


def _diameter(model: Model) -> int:
    return model.d * (model.L // 2)


def _normalising_seconds(model: Model) -> float:
    return 5e-5 + 8e-9 * _diameter(model)


def _unfolding_seconds(model: Model) -> float:
    return float(2e-9 * model.L**model.d)


def _with_workspace(size: float) -> float:
    """Adds the batches and BLAS buffers. The floor keeps the bound monotone where small jobs swap method."""
    return max(size + 12e6, 20e6)


def _curve_algorithm(model: Model, law: ShortcutLaw | None) -> tuple[Algorithm, Estimate]:
    return fastest(CURVE_METHODS if law is None else LAW_CURVE_METHODS, model, model.L // 4)


def estimate(model: Model, law: ShortcutLaw | None = None) -> Estimate:
    """The time and the extra peak memory of `solve`."""
    _, main = _curve_algorithm(model, law)
    size = Estimate(_normalising_seconds(model) + main.seconds, _with_workspace(main.bytes))
    return with_table(size, model, law)


def estimate_field(model: Model) -> Estimate:
    """The time and the extra peak memory of `field`."""
    _, main = fastest(FIELD_METHODS, model, _diameter(model))
    return Estimate(
        _normalising_seconds(model) + main.seconds + _unfolding_seconds(model),
        _with_workspace(main.bytes + 8.0 * model.L**model.d),
    )


def solve(model: Model, progress: Progress = silent, law: ShortcutLaw | None = None) -> LatticeCurve:
    """The exact mean time from each distance r = 0..⌊L/4⌋ on the torus."""
    advice = _INSTEAD if law is None else SIMULATE_THE_LAW
    seconds = admit(model, lambda sized: estimate(sized, law), "for the exact lattice solver", advice)
    reach = model.L // 4
    method, _ = _curve_algorithm(model, law)
    begun = _normalising_seconds(model) / seconds
    progress = never_falling(progress)
    progress(0.0)
    shortcuts = Shortcuts.of(model, stage(progress, 0, begun), law)
    tau = method.run(shortcuts, reach, stage(progress, begun, 0.99))
    r = np.empty(reach + 1)
    for part in batches(0, reach + 1, 2**20):
        progress(0.99 + 0.01 * part.start / len(r))
        r[part] = np.arange(part.start, part.stop)
    progress(1.0)
    return LatticeCurve(model, r, tau, model.q * shortcuts.mean_length, law=name_of_law(law))


def field(model: Model, progress: ProgressOption = silent) -> Floats:
    """The exact mean number of steps from every site of the torus.

    Parameters
    ----------
    model : Model
        The network's parameters.
    progress : bool or callable, optional
        True shows a bar. A function is called with the fraction done, and stops the call if it raises.

    Returns
    -------
    ndarray
        Of shape (L,)*d, with the target at index 0.

    Raises
    ------
    TooLargeError
        Before any work, if the job is too large for its method.

    Examples
    --------
    >>> import navsw
    >>> times = navsw.field(navsw.Model(L=16))
    >>> times.shape, float(times[0, 1])
    ((16, 16), 1.0)
    """
    model, progress = check_model(model), callback(progress, "field")
    seconds = admit(model, estimate_field, "for the exact lattice field", _INSTEAD)
    method, _ = fastest(FIELD_METHODS, model, _diameter(model))
    begun, solved = _normalising_seconds(model) / seconds, 0.999 - _unfolding_seconds(model) / seconds
    progress = never_falling(progress)
    progress(0.0)
    shortcuts = Shortcuts.of(model, stage(progress, 0, begun))
    orthant = method.run(shortcuts, _diameter(model), stage(progress, begun, solved))
    torus = unfold(orthant, model.L, stage(progress, solved, 0.999))
    progress(1.0)
    return torus
