"""Simulated routes for a question about one network: how many, and whether they leap."""

from dataclasses import dataclass
from functools import lru_cache

from navsw.model import Model
from navsw.solvers import simulation
from navsw.solvers.simulation import Simulation
from navsw.solvers.work import Estimate, Progress, silent

_ROUTES = 2000, 5000, 10_000, 20_000, 50_000, 100_000
_PLAIN_SECONDS = 0.15
_MOST_KEPT = 4
_recent: dict[tuple["Sampling", int], Simulation] = {}


@dataclass(frozen=True)
class Sampling:
    """Routes from r = ⌊L/4⌋."""

    model: Model
    routes: int
    leap: bool

    @classmethod
    def of(cls, model: Model, routes: int) -> "Sampling":
        """Plain routes are exact, so they leap only if that saves time worth saving."""
        plain, leaping = cls(model, routes, leap=False), cls(model, routes, leap=True)
        return plain if plain.estimate.seconds <= max(leaping.estimate.seconds, _PLAIN_SECONDS) else leaping

    @property
    def estimate(self) -> Estimate:
        return simulation.estimate(
            self.model, self.routes, r=self.model.L // 4, quickest=True, leap=self.leap
        )

    def run(self, seed: int, progress: Progress = silent) -> Simulation:
        """The last few are kept, since one sample answers at every loss."""
        if (sample := _recent.get((self, seed))) is None:
            sample = simulation.simulate(
                self.model,
                self.routes,
                seed,
                r=self.model.L // 4,
                quickest=True,
                leap=self.leap,
                progress=progress,
            )
            if len(_recent) >= _MOST_KEPT:
                _recent.clear()
            _recent[self, seed] = sample
        progress(1.0)
        return sample


@lru_cache(maxsize=1024)
def sampling(model: Model, seconds: float) -> Sampling:
    """As many routes as are estimated to fit the time, and 2000 at least.

    The settings alone decide, never a timing, so that a seed always gives the same routes.
    """
    fewest = Sampling.of(model, _ROUTES[0])
    more = (Sampling(model, routes, fewest.leap) for routes in _ROUTES[:0:-1])
    return next((plan for plan in more if plan.estimate.seconds <= seconds), fewest)
