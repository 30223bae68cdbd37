"""Answers the page's two kinds of request: controls → a validated State → cache → view → reply."""

import re
from typing import Any

from navsw.model import ParameterError, choose
from navsw.web.cache import FolderBackend, RedisBackend, ResultCache
from navsw.web.controls import sliders
from navsw.web.jobs.runners import Jobs
from navsw.web.layers import ACTIONS, Layers
from navsw.web.lessons import lesson_card
from navsw.web.plots import Json, figure
from navsw.web.settings import Settings
from navsw.web.state import State, read, read_strictly
from navsw.web.storage import Unavailable, connect_redis, private_folder
from navsw.web.turns import Turns
from navsw.web.views import VIEWS
from navsw.web.views.base import Layer, python_snippet

LONGEST_QUERY = 4000


def _texts(request: object, *names: str) -> list[str]:
    for name in names:
        value = request.get(name) if isinstance(request, dict) else None
        if not isinstance(value, str) or len(value) > LONGEST_QUERY or re.search("[\ud800-\udfff]", value):
            raise ParameterError(
                f"The request's {name} must be text of at most {LONGEST_QUERY} characters.", name
            )
    assert isinstance(request, dict)
    return [request[name] for name in names]


class Dashboard:
    def __init__(self, settings: Settings) -> None:
        folder = None if settings.redis_url else private_folder(settings.cache_dir)
        backend: FolderBackend | RedisBackend | None = None
        if settings.redis_url:
            backend = RedisBackend(connect_redis(settings.redis_url))
        elif folder:
            backend = FolderBackend(folder)
        self.cache = ResultCache(backend, settings.cache_entries)
        self.jobs = Jobs(settings, folder)
        self.turns = Turns()
        self.layers = Layers(self.cache, self.jobs, self.turns, settings.job_budget)

    def _first_paint(self, state: State) -> Json:
        with self.turns.for_view():
            page = VIEWS[state.view].draw(state)
            figures = {name: figure(plot) for name, plot in page.plots.items()}
        return {"figures": figures, "html": page.html, "python": page.python, "captions": page.captions}

    def layers_of(self, state: State) -> dict[str, Layer]:
        return {layer.name: layer for layer in VIEWS[state.view].layers(state, self.layers.budget)}

    def view(self, request: object) -> Json:
        """The page after `changes` are made to `settings`; both are URL queries."""
        settings, changes = _texts(request, "settings", "changes")
        state, problems = read(changes, read(settings)[0])
        texts = state.texts()
        key = " ".join([state.view, *(texts[name] for name in VIEWS[state.view].settings)])
        paint: Json = self.cache.fetch("views", key, lambda: self._first_paint(state))
        return paint | {
            "html": paint["html"] | {"lesson": lesson_card(state)},
            "python": paint["python"] or python_snippet(state.model, 'print("T =", navsw.solve(m).time)'),
            "query": state.query(),
            "settings": texts,
            "sliders": {name: s.properties(getattr(state.model, name)) for name, s in sliders(state).items()},
            "problems": [{"parameter": problem.parameter, "message": str(problem)} for problem in problems],
            "layers": [self.layers.peek(layer) for layer in self.layers_of(state).values()],
        }

    def layer(self, request: object) -> Json:
        """The state of one slower layer, after an action on it."""
        settings, name, action, watcher = _texts(request, "settings", "name", "action", "watcher")
        if not re.fullmatch("[0-9a-z]{1,32}", watcher):
            raise ParameterError("The request's watcher must be 1 to 32 digits and small letters.", "watcher")
        layers = self.layers_of(read_strictly(settings))
        return self.layers.act(
            layers[choose("name", name, tuple(layers))], choose("action", action, ACTIONS), watcher
        )

    def health(self) -> Json:
        cache_works = self.cache.works()
        jobs: dict[str, Any] = {"runner": self.jobs.kind}
        try:
            jobs |= {"state": "ok", **self.jobs.board.load()}
        except Unavailable:
            jobs["state"] = "down"
        return {
            "status": "ok" if cache_works and jobs["state"] == "ok" else "degraded",
            "cache": {
                "backend": self.cache.kind,
                "state": "ok" if cache_works else "down",
                "computed": self.cache.computed,
            },
            "jobs": jobs,
        }
