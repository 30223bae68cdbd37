"""The simulation as a method."""

import hashlib
from typing import Any

import numpy as np

from navsw.model import Model, ParameterError, Range
from navsw.notation import exact
from navsw.results import Uncertain
from navsw.solvers.curve import Curve
from navsw.solvers.method import Method
from navsw.solvers.seeds import Seed, whole_seed
from navsw.solvers.shortcut_law import ShortcutLaw, fingerprint, name_of_law
from navsw.solvers.simulation import Simulation, estimate, lengths, simulate
from navsw.solvers.simulation.effort import LAW_ADVICE, size_up_law
from navsw.solvers.simulation.rules import Rule
from navsw.solvers.simulation.settings import LOCAL_RANGE, ROUTES, check_boundary, check_leap
from navsw.solvers.simulation.variants import USUAL, Variant, advice_on, estimate_variant
from navsw.solvers.steps import simulated_loss
from navsw.solvers.steps.distribution import Distribution
from navsw.solvers.work import Estimate, Progress, silent

_ROUTES = Range("routes", 2, ROUTES.high, whole=True)  # one route has no error
_LEAPING_ACCURACY = 0.02
_MOST_STEPS_LISTED = 10**7  # in a distribution, which has an entry for every number of steps


class Simulated(Method):
    """The mean of random routes, as the `method=` of any study. `Simulated()` is the method "simulation".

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
    law : callable, optional
        The weight of each distance, in place of l^−α, as in `Lattice`.

    Examples
    --------
    >>> import navsw
    >>> curve = navsw.solve(navsw.Model(L=512), navsw.Simulated(rule="lookahead"))
    >>> round(curve.time), round(curve.stderr, 1)
    (23, 0.1)
    """

    follows_theory = True  # under any rule, far from the theory's α routes are too long to simulate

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
        law: ShortcutLaw | None = None,
    ) -> None:
        self.routes, self.seed = int(_ROUTES.check(routes)), whole_seed(seed)
        self.boundary, self.p = check_boundary(boundary), int(LOCAL_RANGE.check(p))
        self.leap = check_leap(leap, self.boundary, self.p)
        self.variant = Variant.of(rule, two_way, distance, law)
        self.law = self.shortcut_law = law
        self.variant.check_with(self.boundary, self.p, self.leap)
        self._job = f"for {exact(self.routes)} routes by {self.name}"

    def _advice(self, model: Model) -> str:
        if not self.variant.is_plain_greedy:
            return advice_on(model, self.variant)
        if self.law is not None:
            return LAW_ADVICE
        if self._grid_changes:
            return "Use fewer routes."
        return "Use leap=True, or fewer routes."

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
        return self._simulate(model, r, progress, r=self._start(r))

    def _simulate(self, model: Model, origin: object, progress: Progress, **start: Any) -> Simulation:
        """Run the routes, with random numbers that belong to this network and this `origin` alone."""
        # The numbers are rounded, since a policy's q can differ in its last digits between processors.
        lengths = f"{model.alpha:.9f}" if self.law is None else fingerprint(self.law, model)
        setting = f"{self.seed} {model.d} {lengths} {model.q:.6g} {model.L} {origin}"
        seed = int.from_bytes(hashlib.sha256(setting.encode()).digest()[:8])
        options = vars(self.variant) | self._grid_changes | start
        return simulate(model, self.routes, seed, quickest=True, progress=progress, **options)

    def mean_steps(self, model: Model, r: int, progress: Progress = silent) -> float:
        sample = self.run(model, r, progress)
        return Uncertain(sample.time, sample.stderr)

    def solve(self, model: Model, progress: Progress = silent) -> Curve:
        if self.boundary == "torus":
            return super().solve(model, progress)
        return self._curve(model, [self.reach(model)], [self.time(model, progress)])

    def arrival(self, model: Model, loss: float, progress: Progress = silent) -> tuple[float, float]:
        if self.law is None:
            simulated_loss.admit_routes(model, loss, self.routes)
        sample = self.run(model, progress=progress)
        weighted = simulated_loss.weight_by_survival(sample, loss)
        if self.variant != USUAL or (self.boundary, self.p) != ("torus", 1):
            simulated_loss.check_sample(sample, loss, weighted)
        return (
            Uncertain(weighted.log_arrival, weighted.log_arrival_stderr),
            Uncertain(weighted.time, weighted.time_stderr),
        )

    def distribution(self, model: Model, source: tuple[int, ...] | None, progress: Progress) -> Distribution:
        if source is None:
            sample = self.run(model, progress=progress)
        else:
            sample = self._simulate(model, source, progress, source=source)
        if sample.steps.max() > _MOST_STEPS_LISTED:
            raise ParameterError(
                f"Routes here take more than {exact(_MOST_STEPS_LISTED)} steps, too many to list the chance "
                "of each number. Use histogram or simulate.",
                "method",
            )
        shares = np.bincount(sample.steps.astype(np.int64)) / sample.routes
        return Distribution.of(model, shares, self.name, self.seed, name_of_law(self.law))

    def estimate(self, model: Model) -> Estimate:
        r = self._start(model.L // 4)
        if not self.variant.is_plain_greedy:
            return estimate_variant(model, self.variant, self.routes, r)
        if self.law is not None:
            return size_up_law(model, self.routes, self.p, r, self.law)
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
