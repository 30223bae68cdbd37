"""A lesson as one HTML file. It holds the replies that the page would ask for, and stored.mjs serves them."""

import re
import threading
import time
from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from markupsafe import Markup

from navsw.language import current_language
from navsw.locale.reading import for_browser
from navsw.model import ParameterError
from navsw.numerals import spell
from navsw.results import Json
from navsw.web.page.calls import Refused
from navsw.web.page.controls import sliders
from navsw.web.page.downloads import Download, ExportRequest
from navsw.web.page.offline import as_stored, one_file
from navsw.web.page.state import LANG, SEED, State
from navsw.web.page.view import View
from navsw.web.views.lessons.catalogue import Catalogue
from navsw.web.views.lessons.evaluator import Evaluator
from navsw.web.views.lessons.files import ascii_name, asked_lesson, picture_of
from navsw.web.views.lessons.scene import BUDGET
from navsw.web.views.lessons.settings import GUESS, LESSON, STEP
from navsw.web.views.lessons.slides import PLOT, Slide, link_to, render

LARGEST_FILE = 7_900_000
_MOST_POSITIONS = 110  # for all the steps together, which bounds the server's work
_LEAST_POSITIONS = 4
_LAYER_SECONDS = 5  # for all the positions together
_SEEDS = 10
_SPARE_SECONDS = 4  # before the deadline, no further slider is begun

_saving = threading.Semaphore(2)  # each holds the whole file in memory, a few times over


class Pool:
    """Each different part of a reply is stored once, and named by its place."""

    def __init__(self) -> None:
        self.parts: list[Any] = []
        self._places: dict[str, int] = {}
        self.bytes = 0

    def add(self, reply: Json) -> dict[str, int]:
        found = {}
        for name, part in reply.items():
            text = as_stored(part)
            if text not in self._places:
                self._places[text] = len(self.parts)
                self.parts.append(part)
                self.bytes += len(text.encode()) + 1
            found[name] = self._places[text]
        self.bytes += len(as_stored(found)) + 20
        return found


def _slider_values(slide: Slide, key: str, most: int) -> list[float]:
    """The step's own value, and as many of the slider's positions as are allowed, evenly spread."""
    if key == SEED.name:
        return [(slide.state[SEED] + n) % 10**9 for n in range(min(_SEEDS, most))]
    model = slide.scene.model
    slider = sliders(model.d, slide.scene.view.largest_side)[key]
    count = round((slider.high - slider.low) / slider.step)
    stride = next(n for n in (1, 2, 5, 10, 20, 50, 100, count) if count // n < most)
    values = [round(slider.low + n * slider.step, 9) for n in range(0, count + 1, stride)]
    if slider.log:
        values = [float(f"{10**power:.3g}") for power in values]
    if key in ("d", "L"):
        values = [round(Decimal(repr(value))) for value in values]
    return sorted({*values, getattr(model, key)})


class Recording:
    def __init__(self, evaluator: Evaluator, catalogue: Catalogue, request: ExportRequest) -> None:
        self._evaluator, self._catalogue, self._request = evaluator, catalogue, request
        self.lesson = asked_lesson(catalogue, request)
        self.pool = Pool()

    def _slide(self, number: int, state: State | None = None) -> Slide:
        state = state or self._evaluator.planned(self.lesson, number).state
        return Slide(
            self._evaluator, self._catalogue, state.having(LESSON, self.lesson.name).having(STEP, number)
        )

    def _first_paint(self, number: int, **settings: str) -> Json:
        query = urlencode(settings | {LANG.name: self._request.state[LANG]})
        return self._request.first_paint(f"{link_to(self.lesson, number)}&{query}")

    def seconds_left(self) -> float:
        return self._request.deadline - time.monotonic()

    def _with_layers(self, reply: Json, number: int) -> Json:
        figure, data, added = reply["figures"].get(PLOT), reply["data"], []
        replaced = {layer["replaces"] for layer in reply["layers"]}
        for layer in reply["layers"]:
            if layer["name"] in replaced:
                continue
            if layer["state"] == "too-large":  # the step's words and caption would describe what is missing
                raise ParameterError(
                    f"Step {number} needs “{layer['label']}”, which is too large. Lower its L."
                )
            if (done := self._request.finished_layer(layer["address"])) is None:
                raise ParameterError(
                    f"Step {number} needs a long job. Open that step, compute it, and save again."
                )
            figure, data = done["figures"].get(PLOT, figure), data | done["data"]
            added += done["traces"].get(PLOT, [])
        figures = {PLOT: figure | {"data": figure["data"] + added}} if figure else {}
        return reply | {"figures": figures, "data": data, "layers": []}

    def _record_position(self, number: int, reply: Json) -> Json:
        """The reply, and its words for each guess."""
        drawn_by = self._evaluator.settings(self._slide(number).planned)
        state = self._evaluator.queries.read_strictly(
            urlencode({key: reply["settings"][key] for key in drawn_by})
        )
        reply, guesses = self._with_layers(reply, number), range(len(self.lesson.options) + 1)
        words = [self._slide(number, state.having(GUESS, guess)).words() for guess in guesses]
        if self.lesson.steps[number - 1].game:
            reply, words = reply | {"figures": {}}, [each + render("lessons:no_game") for each in words]
        reply |= {"python": "", "plainPython": "", "sliders": dict.fromkeys(reply["sliders"])}
        return {
            "reply": self.pool.add(reply),
            "words": self.pool.add(dict(zip(map(str, guesses), words, strict=True))),
        }

    def step(self, number: int) -> Json:
        own = self._record_position(number, self._first_paint(number))
        return {"own": own, "handout": self._slide(number).words("handout"), "slider": None}

    def without_scripts(self, title: str) -> str:
        """The steps' words and pictures. The scripts take the pictures from here too."""
        steps = []
        for number, step in enumerate(self.lesson.steps, 1):
            slide = self._slide(number)
            address = picture_of(self._catalogue, self.lesson, number).as_address() if step.picture else ""
            steps.append((Markup(slide.words("handout")), address, (slide.picture() or {}).get("alt", "")))
        return render("lessons:without_scripts", title=title, steps=steps)

    def slider(self, number: int, most: int, seconds: float, room: float) -> Json | None:
        """The step's first control, at as many positions as there is time and room for."""
        slide, before = self._slide(number), self.pool.bytes
        key, own = slide.step.controls[0], self._first_paint(number)
        work = sum(layer.task.estimate().seconds for layer in slide.layers(BUDGET))
        size = len(as_stored(self._with_layers(own, number))) + 3000
        most = int(min(most, seconds / max(work, 1e-9), room / (1.5 * size)))
        if most < _LEAST_POSITIONS:
            return None
        positions = []
        for value in _slider_values(slide, key, most):
            if self.seconds_left() < _SPARE_SECONDS:
                return None
            reply = self._first_paint(number, **{key: spell(value)})
            if reply["problems"] or any(layer["state"] != "pending" for layer in reply["layers"]):
                continue
            if self.pool.bytes - before + 2 * len(as_stored(reply)) < room:
                positions.append([reply["settings"][key], self._record_position(number, reply)])
        texts = [text for text, _ in positions]
        if len(texts) < 2 or own["settings"][key] not in texts:
            return None
        return {"key": key, "own": own["settings"][key], "notches": positions}


def _recorded_steps(recording: Recording, room: int) -> list[Json]:
    """Stops at the first step that is too much, before more memory or time is spent."""
    steps = []
    for number in range(1, len(recording.lesson.steps) + 1):
        if recording.seconds_left() < 0:
            raise Refused(f"Saving got as far as step {number}. Save again, and it goes on from there.", 503)
        steps.append(recording.step(number))
        if recording.pool.bytes > room:
            raise ParameterError(f"By step {number} this lesson's file would pass 8 MB. Split it in two.")
    return steps


def _lesson_file(view: View, evaluator: Evaluator, catalogue: Catalogue, request: ExportRequest) -> bytes:
    recording = Recording(evaluator, catalogue, request)
    lesson, pool = recording.lesson, recording.pool
    title = evaluator.words(lesson).plain(lesson.title)
    preview = recording.without_scripts(title)
    stored: Json = {"lesson": lesson.name, "words": for_browser(current_language()), "parts": pool.parts}
    # The handout repeats the words of the preview.
    handouts = len(re.sub(r'src="data:[^"]*"', "", preview).encode())
    room = LARGEST_FILE - len(one_file(view, title, preview, stored)) - 2 * handouts
    stored["steps"] = steps = _recorded_steps(recording, room)
    room -= pool.bytes
    if sliding := [number for number, step in enumerate(lesson.steps, 1) if step.controls and not step.game]:
        most, share = max(_MOST_POSITIONS // len(sliding), _LEAST_POSITIONS + 1), 1 / len(sliding)
        for number in sliding:
            if recording.seconds_left() > _SPARE_SECONDS:
                steps[number - 1]["slider"] = recording.slider(
                    number, most, share * _LAYER_SECONDS, share * room
                )
    if len(whole := one_file(view, title, preview, stored)) > LARGEST_FILE:
        raise ParameterError("This lesson's figures would make a file of more than 8 MB. Split it in two.")
    return whole


def lesson_file(view: View, evaluator: Evaluator, catalogue: Catalogue, request: ExportRequest) -> Download:
    lesson = asked_lesson(catalogue, request)
    if not _saving.acquire(blocking=False):
        raise Refused("The server is saving other lessons. Try again in a moment.", 503)
    try:
        whole = _lesson_file(view, evaluator, catalogue, request)
    finally:
        _saving.release()
    return Download(f"navsw_{ascii_name(lesson)}.html", "text/html", whole)
