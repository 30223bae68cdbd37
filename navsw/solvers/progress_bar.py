"""What `progress=` accepts: a callback, True for a bar, or None for nothing."""

import warnings
from typing import Any, TypeAlias

import numpy as np

from navsw.model import ParameterError, excerpt
from navsw.solvers.work import Progress, silent

ProgressOption: TypeAlias = Progress | bool | None


class _Bar:
    """It appears at the first report, so a call that is refused shows none."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._bar: Any = None

    def __call__(self, fraction: float) -> None:
        if self._bar is None:
            with warnings.catch_warnings(action="ignore"):  # a notebook without widgets gets the text bar
                from tqdm.auto import tqdm
            self._bar = tqdm(desc=self._name, total=100, bar_format="{l_bar}{bar}| {elapsed}<{remaining}")
        self._bar.update(max(int(100 * fraction) - self._bar.n, 0))
        if fraction >= 1:
            self._bar.close()


def callback(progress: ProgressOption, name: str) -> Progress:
    """The callback that `progress` stands for, in the call of this name."""
    if callable(progress):
        return progress
    if progress is None or isinstance(progress, bool | np.bool_):
        return _Bar(name) if progress else silent
    raise ParameterError(
        f"progress = {excerpt(progress)} cannot be used: it must be True, None or a function.", "progress"
    )
