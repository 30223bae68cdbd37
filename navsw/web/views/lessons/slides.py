"""A step as one screen: its words, and one figure that points at what they are about."""

import re
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from navsw.language import gettext
from navsw.model import ParameterError
from navsw.plotting.plots import Plot, Series, inert
from navsw.plotting.subjects import subject_words
from navsw.results import Json
from navsw.solvers.work import Estimate
from navsw.web.page.layers import Layer, Overlay
from navsw.web.page.markup import Templates
from navsw.web.page.query import split
from navsw.web.page.state import CHECKS, MORE, SEED, State
from navsw.web.page.view import Page
from navsw.web.views.lessons.catalogue import Catalogue
from navsw.web.views.lessons.evaluator import Evaluator, with_settings
from navsw.web.views.lessons.figures import FIGURES
from navsw.web.views.lessons.lesson import Lesson
from navsw.web.views.lessons.questions import question_of
from navsw.web.views.lessons.scene import Scene, matches
from navsw.web.views.lessons.settings import GUESS, LESSON, NAME, STEP, is_whole
from navsw.web.views.lessons.words import unbroken

render = Templates(__file__)

PLOT = "lesson"
_CATALOGUE = f"view={NAME}"


def link_to(lesson: Lesson, step: int) -> str:
    return urlencode({LESSON.name: lesson.name, STEP.name: step})


def catalogue_page(catalogue: Catalogue, evaluator: Evaluator, state: State) -> Page:
    # The mistake of a lesson that was asked for is at the top of the page already.
    mistakes = [words for name, words in catalogue.mistakes.items() if not name or name != state[LESSON]]
    listed = render(
        "lessons:catalogue",
        sections=[(section, catalogue.listed(section)) for section in catalogue.sections],
        words_of=evaluator.words,
        mistakes=mistakes,
        warnings=[words for of_file in catalogue.warnings.values() for words in of_file],
    )
    links = {"next": "", "previous": "", "join": _CATALOGUE}
    if lessons := next(filter(None, map(catalogue.listed, catalogue.sections)), None):
        links |= {"next": link_to(lessons[0], 1), "previous": link_to(lessons[-1], len(lessons[-1].steps))}
    return Page(html={"lesson-catalogue": listed, "lesson-words": ""}, data={"links": links}, controls=())


class Slide:
    def __init__(self, evaluator: Evaluator, catalogue: Catalogue, state: State) -> None:
        self.evaluator, self.state, self._catalogue = evaluator, state, catalogue
        self._as_written = catalogue.lessons[state[LESSON]]
        self._series = catalogue.series_of(state[LESSON])
        self.number = min(state[STEP], len(self._as_written.steps))  # its file may just have lost a step
        self.lesson = self._as_written
        # A link chooses a variant by giving the settings that vary. The words and the answer follow it.
        if varying := self._as_written.steps[self.number - 1].vary:
            given = evaluator.queries.texts(state)
            self.lesson = with_settings(self.lesson, self.number, {key: given[key] for key in varying})
        self.step = self.lesson.steps[self.number - 1]
        self.planned = evaluator.planned(self.lesson, self.number).showing(self.step.plot)
        # What a figure shows is the step's to say, whatever the reader has switched on elsewhere.
        for switch in (CHECKS, MORE):
            state = state.having(switch, self.planned.state[switch])
        self.scene = evaluator.scene(replace(state, view=self.planned.view.name)).showing(self.step.plot)
        self._words = evaluator.words(self.lesson, self.number)
        self._following = evaluator.following(self.lesson, self.number, self.scene)

    @property
    def has_figure(self) -> bool:
        return bool(self.step.plot or self.step.figure)

    def has_strayed(self) -> bool:
        """Whether a link has changed more than the step's own sliders can."""
        ours, planned = (split(self.evaluator.link(scene)).items() for scene in (self.scene, self.planned))
        return any(key not in self.step.controls for key, _ in ours ^ planned)

    def _pointed(self, all_series: list[Series]) -> list[Series]:
        step, shown = self.step, []
        for series in all_series:
            if matches(series, *step.hide) or (step.hides_answer and series.is_answer):
                continue
            labels = [words for pattern, words in step.labels.items() if matches(series, pattern)]
            label = inert(self._following.plain(labels[-1])) if labels else series.label
            muted = not matches(series, *step.highlight) if step.highlight else series.muted
            # A click on a point would move settings for which the step may show no slider.
            shown.append(replace(series, label=label, muted=muted, clicks=()))
        return shown

    def _has_own_caption(self) -> bool:
        return bool(self.step.caption) and not (self.step.plot and self.has_strayed())

    def _caveats(self, plot: Plot) -> str:
        """What the step's own caption must not pass over."""
        parts = [plot.caveat]
        if self.scene.view.parameters and not self.step.figure:
            own = vars(self.scene.model)
            if others := {key: value for key, value in plot.subject.items() if own.get(key, value) != value}:
                parts.append(gettext("Drawn at {settings}.", settings=subject_words(others)))
        return "".join(f" {part}" for part in parts if part)

    def _dressed(self, plot: Plot) -> Plot:
        meta = {key: value for key, value in plot.layout.get("meta", {}).items() if key != "pick"}
        meta["title"] = inert(self._title())  # of a saved image
        summary = (self.step.hides_answer and plot.unanswered) or plot.summary
        if self._has_own_caption():
            summary = unbroken(self._following.plain(self.step.caption) + self._caveats(plot))
            markup = self._following.inline(self.step.caption) + unbroken(self._caveats(plot))
            if self.lesson.format > 1 and "<" in markup:
                meta["captionMarkup"] = str(markup)
        unanswered = "" if self.step.caption else plot.unanswered
        layout = plot.layout | {"meta": meta}
        return replace(
            plot, series=self._pointed(plot.series), summary=summary, layout=layout, unanswered=unanswered
        )

    def _title(self) -> str:
        return self._words.plain(self.step.title) or self.evaluator.words(self.lesson).plain(
            self.lesson.title
        )

    def _film(self, data: Json) -> Json:
        """A step that does not play its animation still shows the frame that the view opens with."""
        keys = ("captions", "poster") if self.step.plays else ("poster",)
        return {key: data[key] for key in keys if key in data}

    def _with_frame_named(self, plot: Plot, data: Json) -> Plot:
        """Without the player, only the caption can say which frame of an animation is on show."""
        frame = data["captions"][min(data["poster"], len(data["captions"]) - 1)]
        return replace(plot, summary=f"{plot.summary} {frame}", caveat=f"{plot.caveat} {frame}".strip())

    def _drawn(self, scene: Scene, is_own_figure: bool) -> Plot:
        if is_own_figure:
            return FIGURES[self.step.figure].at(scene)
        return scene.plot(self.step.plot)

    def figure(self) -> Plot:
        """A step's `figure` gives way to its `plot` when a link has changed the settings."""
        step, scene = self.step, self.scene
        is_own_figure = bool(step.figure) and not (step.plot and self.has_strayed())
        if is_own_figure and self.has_strayed():
            scene = self.planned
        try:
            return self._drawn(scene, is_own_figure)
        except ParameterError:  # as at some settings that a link or a slider can reach
            as_written = self.evaluator.planned(self._as_written, self.number)
            words = gettext("There is nothing to draw at these settings.")
            return replace(self._drawn(as_written, is_own_figure), series=[], summary=words, caveat=words)

    def _neighbour(self, offset: int) -> str:
        """The link to a nearby step. A prediction lasts as long as its lesson."""
        order = [(lesson, n) for lesson in self._series for n in range(1, len(lesson.steps) + 1)]
        place = order.index((self._as_written, self.number)) + offset
        if not 0 <= place < len(order):
            return _CATALOGUE if offset > 0 else ""
        lesson, step = order[place]
        guess = f"&guess={self.state[GUESS]}" if self.state[GUESS] and lesson is self._as_written else ""
        return link_to(lesson, step) + guess

    def changed_settings(self, scene: Scene) -> dict[str, str]:
        """Return what a link must add to the step, as its file has it, in order to show this scene.

        A link has no more than that, so that it follows any later edit to the step.
        """
        written = self.evaluator.planned(self._as_written, self.number).showing(self.step.plot)
        planned, ours = self.evaluator.settings(written), self.evaluator.settings(scene)
        changed = {key: text for key, text in ours.items() if text != planned[key]}
        if is_whole(changed, self.step):
            return split(self.evaluator.link(scene)) | changed
        return changed

    def _link_with(self, link: str, scene: Scene) -> str:
        return "&".join(filter(None, [link, urlencode(self.changed_settings(scene), safe=",:")]))

    def picture(self) -> Json | None:
        if not self.step.picture:
            return None
        query = f"{link_to(self.lesson, self.number)}&version={self._catalogue.version}"
        return {
            "address": f"export/picture?{query}",
            "alt": self._words.plain(self.step.alt),
            "caption": str(self._words.inline(self.step.caption)),
        }

    def words(self, macro: str = "words") -> str:
        """As markup. It is cheap, since no figure is drawn for it."""
        has_moved = self.evaluator.link(self.scene) != self.evaluator.link(self.planned)
        return render(
            f"lessons:{macro}",
            lesson=self.lesson,
            step=self.number,
            words=self._words,
            of_lesson=self.evaluator.words(self.lesson),
            number=self._series.index(self._as_written) + 1 if len(self._series) > 1 else 0,
            guess=self.state[GUESS],
            restore=self._link_with(self._neighbour(0), self.planned) if has_moved else "",
            # Words with no number in them hold wherever the step's sliders are.
            may_be_stale=self.has_strayed() or self._quotes_what_moved(),
        )

    def _quotes_what_moved(self) -> bool:
        """A setting that varies has no slider here, so it is still as the words give it."""
        text = self.step.text
        for key in self.step.vary:
            text = text.replace(f"{{{key}}}", "")
        return bool(re.search(r"[\d{]", text))

    def page(self) -> Page:
        step, lesson = self.step, self.lesson
        own_view = ""
        stands_alone = step.figure and not FIGURES[step.figure].links_to_view
        if self.has_figure and not step.hides_answer and not stands_alone:
            own_view = self.evaluator.link(self.scene)
        view_title = gettext(self.scene.view.title)
        html = {
            "lesson-catalogue": "",
            "lesson-words": self.words(),
            "lesson-place": render(
                "lessons:place", lesson=lesson, step=self.number, view=view_title, link=own_view
            ),
        }
        join = self._link_with(link_to(lesson, self.number), self.scene)
        data: Json = {
            "links": {"next": self._neighbour(1), "previous": self._neighbour(-1), "join": join},
            "place": self._link_with(link_to(lesson, self.number), self.planned),  # with its variant
            "rewound": step.plays,
            "shows": {"view": self.scene.view.name, "plot": step.plot, "game": step.game},
            "prediction": question_of(self.evaluator, lesson, self.number),
            "picture": self.picture(),
        }
        has_views_plot = bool(step.plot) and not step.figure
        return Page(
            plots={PLOT: self._dressed(self.figure())} if self.has_figure else {},
            html=html,
            python=self.scene.page.python if has_views_plot else "",
            captions=self.scene.page.captions if step.plays else [],
            data=data | (self._film(self.scene.page.data) if has_views_plot else {}),
            controls=tuple(key for key in step.controls if key != SEED.name),
            title=self._title(),
        )

    def _layer(self, layer: Layer) -> Layer:
        name = self.step.plot

        def draw(result: Any) -> Overlay:
            overlay = layer.draw(result)
            plot = overlay.plots.get(name)
            if "poster" in overlay.data and not self.step.plays:
                plot = self._with_frame_named(plot or self.figure(), overlay.data)
            plots = {PLOT: self._dressed(plot)} if plot else {}
            series = {PLOT: self._pointed(overlay.series.get(name, []))}
            return Overlay(series, plots=plots, data=self._film(overlay.data))

        # Not at the layer's own `same_at`, since a caption may follow a slider that the layer does not.
        at = self.state.having(GUESS, 0)
        return replace(layer, draw=draw, same_at=at, fills=(PLOT,) if name in layer.fills else (), follows=())

    def layers(self, budget: Estimate) -> list[Layer]:
        """Those that the step names, and those that its plot waits for."""
        step = self.step
        if not step.plot or (step.figure and not self.has_strayed()):
            return []
        offered = self.scene.layers(budget)
        awaited = [name for name, layer in offered.items() if step.plot in layer.fills]
        names = dict.fromkeys([*step.layers, *awaited])
        return [self._layer(offered[name]) for name in names if name in offered]
