"""Fits a lesson to the views. `staged` settles each step's view and plot, and `rehearse` tries all of it."""

import re
from dataclasses import replace
from urllib.parse import urlencode

from navsw.model import ParameterError
from navsw.web.page.query import split
from navsw.web.page.state import DRESS, MODEL_KEYS, SEED, key_name
from navsw.web.views.lessons.facts import FACTS
from navsw.web.views.lessons.lesson import Lesson, Mistake, Step, not_known
from navsw.web.views.lessons.scene import Scene, matches
from navsw.web.views.lessons.schema import in_step
from navsw.web.views.lessons.script import Script
from navsw.web.views.lessons.words import FORMS, QUOTE

CONTROLS = (*MODEL_KEYS[:4], SEED.name)
_GAME = "letters"  # the plot that a class's letters are laid over
_IN_PASTED_LINKS = {"room", *(setting.name for setting in DRESS)}


def _settings(step: Step, script: Script) -> dict[str, str]:
    """A whole address may have been pasted, or the settings spaced out."""
    query = re.sub(r"\s*([&=])\s*", r"\1", step.set.rpartition("?")[2].replace("&amp;", "&"))
    given, known = split(query), ["view", *MODEL_KEYS, *script.queries.settings]
    for key, text in given.items():
        if key not in known and key not in _IN_PASTED_LINKS:
            raise Mistake(not_known(key, known, "a setting of a view"), "set")
        if "=" in text:
            raise Mistake('Put & between the settings, as in "alpha=2&L=1000".', "set")
    if "view" in given and given["view"].lower() not in script.views:
        raise Mistake(not_known(given["view"], list(script.views), "a view that a step can show"), "set")
    return given


def _staged(step: Step, script: Script) -> Step:
    given, owners = _settings(step, script), script.queries.owners
    plot = (step.plot or given.pop("figure", "")).lower()
    view = script.views.get(given.get("view", "").lower())
    if step.game or (view and _GAME in view.plots and not (plot or step.figure)):
        # Unless the step says otherwise, the model's curves must not give the game away.
        step = replace(step, game=True, hide=step.hide or (() if plot else ("model*",)))
        plot = plot or _GAME
    if plot and plot not in owners:
        raise Mistake(not_known(plot, list(view.plots if view else owners), "a plot"), "plot")
    if plot and view and owners[plot] is not view:
        raise Mistake(f"{plot} is a plot of view={owners[plot].name}, not of view={view.name}.", "plot")
    view = owners.get(plot) or view or next(iter(script.views.values()))
    kept = {key: text for key, text in given.items() if key not in (*_IN_PASTED_LINKS, "figure")}
    query = urlencode(kept | {"view": view.name}, safe=",:")
    try:
        scene = script.scene(script.queries.read_strictly(query))
    except ParameterError as error:
        raise Mistake(str(error), "set") from None
    if not (plot or step.figure) and (step.set or step.controls):
        plot = next(iter(scene.page.plots), "")
    controls = tuple(dict.fromkeys(map(key_name, step.controls)))
    hides_answer = "answer" in given.get("hide", "")
    return replace(step, set=query, plot=plot, controls=controls, hides_answer=hides_answer)


def staged(lesson: Lesson, script: Script) -> Lesson:
    steps = []
    for number, step in enumerate(lesson.steps, 1):
        with in_step(number):
            if step.figure and not lesson.code:
                raise Mistake(
                    "It names Python, which a lesson's file cannot run. Name a plot instead.", "figure"
                )
            steps.append(_staged(step, script))
    return replace(lesson, steps=steps)


def _try_figure(step: Step, scene: Scene) -> None:
    offered = [
        key
        for key in CONTROLS
        if key in scene.view.parameters or (key == SEED.name and SEED in scene.view.settings)
    ]
    for key in step.controls:
        if key not in offered:
            raise Mistake(not_known(key, offered, f"a control of view={scene.view.name}"), "controls")
    if step.plot not in scene.page.plots:
        why = scene.page.data.get("why", "")
        raise Mistake(f"There is no {step.plot} plot at these settings. {why}".strip(), "plot")
    layers = scene.layers()
    for name in step.layers:
        if name not in layers:
            advice = "" if scene.state == scene.state.unfolded() else " A check needs checks=1 in the set."
            raise Mistake(not_known(name, list(layers), "a layer at these settings") + advice, "layers")
    if step.layers or scene.filling(step.plot):
        return  # their series are not known until they are computed
    if step.plays and not scene.page.captions:
        raise Mistake(f"The {step.plot} plot has no animation.", "plays")
    series = scene.page.plots[step.plot].series
    for key, patterns in {"highlight": step.highlight, "hide": step.hide, "labels": step.labels}.items():
        for pattern in patterns:
            if not any(matches(one, pattern) for one in series):
                names = list(dict.fromkeys(one.name for one in series))
                raise Mistake(not_known(pattern, names, "a series of this plot"), key)


def _try_fact(lesson: Lesson, name: str, number: int, key: str, script: Script) -> None:
    source = lesson.steps[number - 1].facts.get(name, name)
    if source not in FACTS and not (lesson.code and hasattr(lesson.code, source)):
        own = [] if key == "facts" else [name for step in lesson.steps for name in step.facts]
        advice = "" if key == "facts" else " For a brace itself, write it twice."
        raise Mistake(not_known(source, [*own, *FACTS], "a fact") + advice, key)
    view = script.planned(lesson, number).view
    if source in FACTS and not view.parameters:
        raise Mistake(f"{source} is about the sliders' network, and view={view.name} has no sliders.", key)
    try:
        script.fact(lesson, name, number)
    except ParameterError as error:
        raise Mistake(f"{source} has no value at this step's settings. {error}", key) from None


def _try_words(lesson: Lesson, texts: dict[str, str], number: int, script: Script) -> None:
    for key, text in texts.items():
        for quote in QUOTE.finditer(text):
            if quote["form"] not in (None, *FORMS):
                raise Mistake(f"After the colon in {quote[0][:40]} comes one digit, or %.", key)
            naming = script.naming(lesson, quote["name"], number)
            if len(naming) > 1:
                raise Mistake(f"Steps {naming[0]} and {naming[1]} both name {quote[0]}. Rename one.", key)
            if quote["name"] and not naming:
                _try_fact(lesson, quote["name"], number, key, script)


def rehearse(lesson: Lesson, script: Script) -> None:
    """Draws every step and computes every fact, so that nothing is left to fail in front of a class."""
    for number, step in enumerate(lesson.steps, 1):
        with in_step(number):
            if step.plot:
                _try_figure(step, script.planned(lesson, number).showing(step.plot))
            for name in step.facts:
                _try_fact(lesson, name, number, "facts", script)
            texts = {"title": step.title, "text": step.text, "caption": step.caption, "reveal": step.reveal}
            _try_words(lesson, texts | {"labels": " ".join(step.labels.values())}, number, script)
    texts = {"title": lesson.title, "summary": lesson.summary, "question": lesson.question}
    _try_words(lesson, texts | {"options": " ".join(lesson.options)}, 1, script)
