"""The simulation as a method."""

import hashlib
from typing import Any

from navsw.model import Model, Range
from navsw.notation import exact
from navsw.results import Uncertain
from navsw.solvers.curve import Curve
from navsw.solvers.method import Method
from navsw.solvers.seeds import Seed, whole_seed
from navsw.solvers.simulation import Simulation, estimate, lengths, simulate
from navsw.solvers.simulation.rules import Rule
from navsw.solvers.simulation.settings import LOCAL_RANGE, ROUTES, check_boundary, check_leap
from navsw.solvers.simulation.variants import USUAL, Variant, estimate_variant
from navsw.solvers.work import Estimate, Progress, silent

_ROUTES = Range("routes", 2, ROUTES.high, whole=True)  # one route has no error
_LEAPING_ACCURACY = 0.02


class Simulated(Method):
    """The mean of random routes, as the `method=` of `solve`, `sweep`, `optimum`, `exponent` and `compare`.

    Each network and distance gets random numbers of its own from the seed. So the errors along a sweep are
    independent, and one network has one time in every call.

    Parameters
    ----------
    routes : int
        For each network and distance.
    seed : int, SeedSequence, Generator or None
        Names the random numbers. None takes fresh ones, and results record which.
    rule : {"greedy", "lookahead"} or callable
        As in `simulate`, like the options below.
    two_way : bool
        Let a shortcut be used from both ends. Its length is paid for once.
    distance : {"l1", "euclidean"}
        It measures the cost too.
    boundary : {"torus", "open"}
        On the open grid T is the mean over all pairs of sites, and there is no τ(r).
    p : int
        The lattice steps that a plain move covers.
    leap : bool
        Draw only the longer jumps, for routes of any length.

    Examples
    --------
    >>> import navsw
    >>> curve = navsw.solve(navsw.Model(L=512), navsw.Simulated(rule="lookahead"))
    >>> round(curve.time), round(curve.stderr, 1)
    (23, 0.1)
    """

    def __init__(
        self,
        routes: int = 4000,
        seed: Seed = 0,
        *,
        rule: str | Rule = "greedy",
        two_way: bool = False,
        distance: str = "l1",
        boundary: str = "torus",
        p: int = 1,
        leap: bool = False,
    ) -> None:
        self.routes, self.seed = int(_ROUTES.check(routes)), whole_seed(seed)
        self.boundary, self.p = check_boundary(boundary), int(LOCAL_RANGE.check(p))
        self.leap, self.variant = check_leap(leap, self.boundary, self.p), Variant.of(rule, two_way, distance)
        self.variant.check_with(self.boundary, self.p, self.leap)
        self._job = f"for {exact(self.routes)} routes by {self.name}"
        if self.variant.two_way:
            self._advice = "Two-way shortcuts need the whole network stored."
        elif self.variant == USUAL and not self._grid_changes:
            self._advice = "Use leap=True, or fewer routes."
        else:
            self._advice = "Use fewer routes."

    @property
    def _grid_changes(self) -> dict[str, Any]:
        usual = {"boundary": "torus", "p": 1, "leap": False}
        return {key: getattr(self, key) for key, value in usual.items() if getattr(self, key) != value}

    def __repr__(self) -> str:
        options = {"routes": self.routes, "seed": self.seed} | self.variant.changes | self._grid_changes
        return f"Simulated({', '.join(f'{key}={value!r}' for key, value in options.items())})"

    @property
    def name(self) -> str:
        words = {"boundary": "open grid", "p": f"p = {exact(self.p)}", "leap": "leaping"}
        changes = ", ".join(filter(None, [self.variant.words, *(words[key] for key in self._grid_changes)]))
        return f"simulation ({changes})" if changes else "simulation"

    def _start(self, r: int) -> int | None:
        return r if self.boundary == "torus" else None

    def run(self, model: Model, r: int | None = None, progress: Progress = silent) -> Simulation:
        """The routes behind the answer from distance `r`, or behind T."""
        r = model.L // 4 if r is None else r
        # The numbers are rounded, since a policy's q can differ in its last digits between processors.
        setting = f"{self.seed} {model.d} {model.alpha:.9f} {model.q:.6g} {model.L} {r}"
        seed = int.from_bytes(hashlib.sha256(setting.encode()).digest()[:8])
        options = vars(self.variant) | self._grid_changes
        return simulate(
            model, self.routes, seed, r=self._start(r), quickest=True, progress=progress, **options
        )

    def mean_steps(self, model: Model, r: int, progress: Progress = silent) -> float:
        sample = self.run(model, r, progress)
        return Uncertain(sample.time, sample.stderr)

    def solve(self, model: Model, progress: Progress = silent) -> Curve:
        if self.boundary == "torus":
            return super().solve(model, progress)
        return self._curve(model, [self.reach(model)], [self.time(model, progress)])

    def estimate(self, model: Model) -> Estimate:
        r = self._start(model.L // 4)
        if self.variant != USUAL:
            return estimate_variant(model, self.variant, self.routes, r)
        return estimate(model, self.routes, r=r, quickest=True, **self._grid_changes)

    def accuracy(self, d: int) -> float:
        return _LEAPING_ACCURACY if self.leap else 0.0

    def reach(self, model: Model) -> float:
        if self.boundary == "torus":
            return super().reach(model)
        return model.d * (model.L**2 - 1) / (3 * model.L)  # the mean over all pairs

    def mean_length(self, model: Model) -> float:
        if self.boundary == "torus" and self.variant.distance == "l1":
            return super().mean_length(model)
        return lengths.mean_length(model.d, model.alpha, model.L, self.boundary, self.variant.distance)
