"""The default method, and the warning for when it misleads."""

import warnings


class MethodWarning(UserWarning):
    """An answer that should not be taken for the lattice's. The message names the method to use."""


class _Unchosen(str):
    """Equal to the method's name, but told apart from it, so that choosing it silences the warning."""


DEFAULT_METHOD: str = _Unchosen("continuum")

ADVICE = 'For counted steps use method="calibrated".'


def warn_if_unchosen(method: object, fault: str) -> None:
    """To be called by a public function, whose caller the warning points at."""
    if method is DEFAULT_METHOD:
        cause = "In the default method, the paper's continuum, a shortcut takes no time."
        advice = f'{ADVICE} Pass method="continuum" to silence this.'
        warnings.warn(f"{fault} {cause} {advice}", MethodWarning, stacklevel=3)
