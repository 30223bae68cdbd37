"""How each slower layer of a view is computed: from the cache, at once, as a long job, or not at all."""

from typing import Any

from navsw.notation import exact, rounded
from navsw.solvers.work import Estimate
from navsw.web.cache import ResultCache
from navsw.web.jobs.board import Status
from navsw.web.jobs.runners import Jobs
from navsw.web.plots import Json, traces
from navsw.web.storage import Unavailable
from navsw.web.turns import Busy, Turns
from navsw.web.views.base import Layer

ACTIONS = ("look", "start", "watch", "cancel")
_CHILD_START_SECONDS = 0.5


def _duration(seconds: float) -> str:
    return f"{rounded(max(seconds, 1), 1 if seconds < 10 else 2)} s"


class Layers:
    def __init__(self, cache: ResultCache, jobs: Jobs, turns: Turns, budget: Estimate) -> None:
        self._cache, self._jobs, self._turns, self.budget = cache, jobs, turns, budget

    def _stored(self, layer: Layer) -> Any:
        return self._cache.get("layers" if layer.is_quick else "jobs", layer.task.key)

    def result(self, layer: Layer) -> Any:
        """The layer's result if it is stored or quick, else None. May raise Busy."""
        if not layer.is_quick:
            return self._stored(layer)

        def compute() -> Any:
            with self._turns.for_layer() as stand_aside:
                return layer.task.run(stand_aside)

        return self._cache.fetch("layers", layer.task.key, compute)

    def peek(self, layer: Layer) -> Json:
        """The layer's state, without computing anything."""
        task = layer.task
        if not task.estimate().within(self.budget):
            side = task.largest_side(self.budget)
            if side is None:
                return self._report(layer, "too-large", "Too large to compute here at this q.")
            offer = {"query": f"L={side}", "label": f"Use L = {exact(side)}"}
            words = "Too large to compute here. The button gives the largest L that fits."
            return self._report(layer, "too-large", words) | {"offer": offer}
        if (result := self._stored(layer)) is not None:
            return self._done(layer, result)
        if layer.is_quick:
            return self._report(layer, "pending", "Computing…")
        return self._report(
            layer, "offer", f"Takes about {_duration(task.estimate().seconds + _CHILD_START_SECONDS)}."
        )

    def act(self, layer: Layer, action: str, watcher: str) -> Json:
        state = self.peek(layer)
        try:
            if state["state"] == "pending":
                return self._done(layer, self.result(layer))
            if state["state"] != "offer" or action == "look":
                return state
            if action == "cancel":
                self._jobs.board.leave(layer.task.key, watcher)
                return state
            follow = self._jobs.start if action == "start" else self._jobs.board.watch
            return self._job_report(layer, follow(layer.task.key, watcher))
        except Busy:
            return self._report(layer, "busy", "The server is busy. This will fill in when it has a moment.")
        except Unavailable:
            return self._report(layer, "failed", "The job service cannot be reached just now.")

    def _job_report(self, layer: Layer, status: Status) -> Json:
        if status.state == "done":
            self._cache.put("jobs", layer.task.key, status.result)
            return self._done(layer, status.result)
        # The estimate serves only until the job has shown its pace on this machine.
        whole = status.elapsed / status.progress if status.progress > 0.1 else layer.task.estimate().seconds
        left = whole * (1 - status.progress)
        state, words = {
            "queued": ("queued", "Waiting for a free slot…"),
            "running": ("running", f"About {_duration(left)} left."),
            "failed": ("failed", status.message),
            "full": ("failed", "The server is busy: its queue of long jobs is full."),
            "unknown": ("lost", "The job was interrupted."),
        }[status.state]
        return self._report(layer, state, words) | {"progress": status.progress}

    def _done(self, layer: Layer, result: Any) -> Json:
        overlay = layer.draw(result)
        drawn = {
            "traces": {plot: traces(series) for plot, series in overlay.series.items()},
            "html": overlay.html,
        }
        return self._report(layer, "done", overlay.note) | drawn

    def _report(self, layer: Layer, state: str, words: str) -> Json:
        identity = {
            "name": layer.name,
            "label": layer.label,
            "key": layer.task.key,
            "replaces": layer.replaces,
        }
        return identity | {"state": state, "words": words}
