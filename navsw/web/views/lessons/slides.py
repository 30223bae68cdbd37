"""A step as one screen: its words, and one figure that points at what they are about."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from navsw.plotting.plots import Plot, Series
from navsw.results import Json
from navsw.solvers.work import Estimate
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.markup import Templates
from navsw.web.page.query import split
from navsw.web.page.state import CHECKS, MODEL_KEYS, MORE, State
from navsw.web.page.view import Page
from navsw.web.views.lessons.curriculum import LESSONS, Step
from navsw.web.views.lessons.scene import matches
from navsw.web.views.lessons.script import Script, typeset, unbroken
from navsw.web.views.lessons.settings import GUESS, LESSON, NAME, STEP

render = Templates(__file__)

PLOT = "lesson"
_ORDER = [(name, n) for name, lesson in LESSONS.items() for n in range(1, len(lesson.steps) + 1)]
_CATALOGUE = f"view={NAME}"
_FOR_PLAYER = ("captions", "poster")


def _pointed(all_series: list[Series], step: Step) -> list[Series]:
    """A click on a point would move settings for which the step may show no slider."""
    shown = [replace(series, clicks=()) for series in all_series if not matches(series, *step.hide)]
    for pattern, label in step.labels.items():
        shown = [replace(series, label=label) if matches(series, pattern) else series for series in shown]
    if not step.highlight:
        return shown
    return [replace(series, muted=not matches(series, *step.highlight)) for series in shown]


def _link(lesson: str, step: int) -> str:
    return f"lesson={lesson}&step={step}"


def _neighbour(state: State, offset: int) -> str:
    """The link to a nearby step of the lecture. A prediction lasts as long as its lesson."""
    place = _ORDER.index((state[LESSON], state[STEP])) + offset
    if not 0 <= place < len(_ORDER):
        return _CATALOGUE if offset > 0 else ""
    name, step = _ORDER[place]
    guess = f"&guess={state[GUESS]}" if state[GUESS] and name == state[LESSON] else ""
    return _link(name, step) + guess


def catalogue() -> Page:
    words = {"lesson-catalogue": render("lessons:catalogue", lessons=LESSONS), "lesson-words": ""}
    links = {"next": f"lesson={_ORDER[0][0]}", "previous": _link(*_ORDER[-1]), "join": _CATALOGUE}
    return Page(html=words, data={"links": links}, controls=())


class Slide:
    def __init__(self, script: Script, state: State) -> None:
        self.script, self.state, self.lesson = script, state, LESSONS[state[LESSON]]
        self.step = self.lesson.steps[state[STEP] - 1]
        self.planned = script.planned(self.lesson.name, state[STEP]).showing(self.step.plot)
        # What a figure shows is the step's to say, whatever the reader has switched on elsewhere.
        for switch in (CHECKS, MORE):
            state = state.having(switch, self.planned.state[switch])
        self.scene = script.scene(replace(state, view=self.planned.view.name)).showing(self.step.plot)

    def _has_strayed(self) -> bool:
        """Whether a link has changed more than the step's own sliders can."""
        ours, planned = (split(self.script.link(scene)).items() for scene in (self.scene, self.planned))
        return any(key not in self.step.controls for key, _ in ours ^ planned)

    def _words(self, text: str) -> str:
        return self.script.words(self.lesson.name, text)

    def _dressed(self, plot: Plot) -> Plot:
        meta = {key: value for key, value in plot.layout.get("meta", {}).items() if key != "pick"}
        meta["title"] = self._words(self.step.title)  # of a saved image
        series, caption = _pointed(plot.series, self.step), unbroken(self._words(self.step.caption))
        return replace(plot, series=series, summary=caption, layout=plot.layout | {"meta": meta})

    def _film(self, data: Json) -> Json:
        return {key: data[key] for key in _FOR_PLAYER if key in data and self.step.plays}

    def figure(self) -> Plot:
        step = self.step
        if step.figure and not self._has_strayed():
            return self._dressed(self.lesson.function(step.figure)(self.scene))
        if not step.plot:
            return self._dressed(self.lesson.function(step.figure)(self.planned))
        if step.plot not in self.scene.page.plots:  # as at some settings that a whole link can hold
            return self._dressed(self.planned.plot(step.plot))
        plot = self.scene.page.plots[step.plot]
        return (
            replace(self._dressed(plot), summary=plot.summary) if self._has_strayed() else self._dressed(plot)
        )

    def _join(self) -> str:
        """The shortest link to what is on show, since a class may have to type it."""
        ours, planned = (split(self.script.link(scene)) for scene in (self.scene, self.planned))
        changed = {key: text for key, text in ours.items() if planned.get(key) != text}
        if not planned.keys() <= ours.keys() or changed.keys() >= set(MODEL_KEYS[:4]):
            changed = ours  # only a whole link can undo one of the step's own settings
        return "&".join(
            [_link(self.lesson.name, self.state[STEP]), *filter(None, [urlencode(changed, safe=",:")])]
        )

    def _prediction(self) -> Json:
        lesson, step = self.lesson, self.state[STEP]
        return {
            "question": self._words(lesson.question),
            "options": list(map(self._words, lesson.options)),
            "answer": lesson.answer,
            "isAsked": step == 1,
            "isAnswered": step == lesson.answered,
        }

    def page(self) -> Page:
        state, step, lesson = self.state, self.step, self.lesson
        own_view = self.script.link(self.scene)
        moved = own_view != self.script.link(self.planned)
        place = {"lesson": lesson, "number": list(LESSONS).index(lesson.name) + 1, "step": state[STEP]}
        words = render(
            "lessons:words",
            **place,
            words=lambda text: typeset(self._words(text)),
            guess=state[GUESS],
            restore=_neighbour(state, 0) if moved else "",
        )
        html = {
            "lesson-catalogue": "",
            "lesson-words": words,
            "lesson-place": render("lessons:place", **place, view=self.scene.view.title, link=own_view),
        }
        links = {"next": _neighbour(state, 1), "previous": _neighbour(state, -1), "join": self._join()}
        shows = {"view": self.scene.view.name, "plot": step.plot, "game": step.game}
        data: Json = {"links": links, "rewound": step.plays, "shows": shows, "prediction": self._prediction()}
        return Page(
            {PLOT: self.figure()},
            html,
            "" if step.figure else self.scene.page.python,
            self.scene.page.captions if step.plays else [],
            data | (self._film(self.scene.page.data) if step.plays else {}),
            tuple(step.controls),
            self._words(step.title),
        )

    def _layer(self, layer: Layer) -> Layer:
        name = self.step.plot

        def draw(result: Any) -> Overlay:
            overlay = layer.draw(result)
            plots = {PLOT: self._dressed(overlay.plots[name])} if name in overlay.plots else {}
            series = {PLOT: _pointed(overlay.series.get(name, []), self.step)}
            return Overlay(series, plots=plots, data=self._film(overlay.data))

        fills = (PLOT,) if name in layer.fills else ()
        plain = (
            (layer.same_at if layer.name in self.step.layers and layer.same_at else self.state)
            .having(LESSON, self.lesson.name)
            .having(STEP, self.state[STEP])
        )
        return replace(layer, draw=draw, same_at=plain.having(GUESS, 0), fills=fills, follows=())

    def layers(self, budget: Estimate) -> list[Layer]:
        strayed = self._has_strayed()
        offered = self.scene.layers(budget) if self.step.layers or strayed else {}
        # At other settings than its own, the plot may wait for a layer that the step does not name.
        awaited = [name for name, layer in offered.items() if strayed and self.step.plot in layer.fills]
        return [
            self._layer(offered[name])
            for name in dict.fromkeys([*self.step.layers, *awaited])
            if name in offered
        ]
