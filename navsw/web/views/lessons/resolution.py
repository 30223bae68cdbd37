"""Fits a lesson to the views: settles each step's view, plot and settings."""

import re
from collections.abc import Iterable
from dataclasses import replace
from urllib.parse import urlencode

from navsw.model import ParameterError
from navsw.web.page.query import split
from navsw.web.page.state import DISPLAY_SETTINGS, MODEL_KEYS, key_name
from navsw.web.page.view import View
from navsw.web.views.lessons.evaluator import Evaluator
from navsw.web.views.lessons.figures import FIGURES
from navsw.web.views.lessons.lesson import Lesson, Mistake, Step, not_known
from navsw.web.views.lessons.schema import in_step

_GAME = "letters"  # the plot that a class's letters are laid over
_IN_PASTED_LINKS = {"room", "plots", *(setting.name for setting in DISPLAY_SETTINGS)}


def check_keys(given: Iterable[str], evaluator: Evaluator, key: str) -> None:
    known = ["view", *MODEL_KEYS, *evaluator.queries.settings]
    for name in given:
        if name not in known and name not in _IN_PASTED_LINKS:
            raise Mistake(not_known(name, known, "a setting of a view"), key)


def _settings(step: Step, evaluator: Evaluator) -> dict[str, str]:
    """A whole address may have been pasted, or the settings spaced out."""
    query = re.sub(r"\s*([&=])\s*", r"\1", step.set.rpartition("?")[2].replace("&amp;", "&"))
    given = split(query)
    check_keys(given, evaluator, "set")
    for text in given.values():
        if "=" in text:
            raise Mistake('Put & between the settings, as in "alpha=2&L=1000".', "set")
    if "view" in given and given["view"].lower() not in evaluator.views:
        raise Mistake(not_known(given["view"], list(evaluator.views), "a view that a step can show"), "set")
    return given


def _view_of_figure(name: str, named: View | None, evaluator: Evaluator) -> View:
    if name not in FIGURES:
        raise Mistake(not_known(name, list(FIGURES), "a figure"), "figure")
    view = evaluator.views[FIGURES[name].view]
    if named and named is not view:
        raise Mistake(f"{name} is drawn from view={view.name}, not from view={named.name}.", "figure")
    return view


def _resolve_step(step: Step, evaluator: Evaluator) -> Step:
    given, owners = _settings(step, evaluator), evaluator.queries.owners
    plot = (step.plot or given.pop("figure", "")).lower()
    view = evaluator.views.get(given.get("view", "").lower())
    if step.figure:
        view = _view_of_figure(step.figure, view, evaluator)
    if step.game or (view and _GAME in view.plots and not (plot or step.figure)):
        # Unless the step says otherwise, the model's curves must not give the game away.
        step = replace(step, game=True, hide=step.hide or (() if plot else ("model*",)))
        plot = plot or _GAME
    if plot and plot not in owners:
        raise Mistake(not_known(plot, list(view.plots if view else owners), "a plot"), "plot")
    if plot and view and owners[plot] is not view:
        raise Mistake(f"{plot} is a plot of view={owners[plot].name}, not of view={view.name}.", "plot")
    view = owners.get(plot) or view or next(iter(evaluator.views.values()))
    kept = {key: text for key, text in given.items() if key not in (*_IN_PASTED_LINKS, "figure")}
    query = urlencode(kept | {"view": view.name}, safe=",:")
    try:
        scene = evaluator.scene(evaluator.queries.read_strictly(query))
    except ParameterError as error:
        raise Mistake(str(error), "set") from None
    if not (plot or step.figure or step.picture) and (step.set or step.controls):
        plot = next(iter(scene.page.plots), "")
    controls = tuple(dict.fromkeys(map(key_name, step.controls)))
    vary = {key_name(key): values for key, values in step.vary.items()}
    hides_answer = "answer" in given.get("hide", "")
    return replace(step, set=query, plot=plot, controls=controls, vary=vary, hides_answer=hides_answer)


def resolve_lesson(lesson: Lesson, evaluator: Evaluator) -> Lesson:
    """Return the lesson with each step's view, plot and settings spelled out, or raise a Mistake."""
    steps = []
    for number, step in enumerate(lesson.steps, 1):
        with in_step(number):
            steps.append(_resolve_step(step, evaluator))
    return replace(lesson, steps=steps)
