"""The figure on show, as a step to paste into a lesson's file."""

from typing import Any

from navsw.model import ParameterError
from navsw.web.page.downloads import Download, ExportRequest
from navsw.web.page.state import MORE
from navsw.web.views.lessons.catalogue import Catalogue
from navsw.web.views.lessons.evaluator import Evaluator
from navsw.web.views.lessons.scene import Scene
from navsw.web.views.lessons.settings import LESSON
from navsw.web.views.lessons.slides import Slide
from navsw.web.views.lessons.syntax import as_lines

# A sentence that is true of the plot at any settings. Most plots have no one number to quote.
_EXAMPLE_WORDS = {
    "tau": "Crossing a quarter of this network takes about {time} steps.",
    **dict.fromkeys(("route", "distance"), "This greedy route takes {greedy_steps} steps."),
}


def _is_animated(scene: Scene, plot: str) -> bool:
    if any(series.frames for series in scene.page.plots[plot].series):
        return True
    return plot in ("flow", "flow-distance")  # their frames come with a layer


def _from_view(scene: Scene, plot: str, request: ExportRequest) -> dict[str, Any]:
    if plot not in scene.page.plots:
        raise ParameterError(f"There is no {plot} plot at these settings.", "figure")
    awaited = scene.layers_of_plot(plot)
    layers = [name for name in scene.layers() if name in request.included and name not in awaited]
    return {"plot": plot, "layers": layers, "plays": _is_animated(scene, plot)}


def _from_slide(slide: Slide) -> dict[str, Any]:
    """Its labels are left out, like its other words, since they may quote facts of other steps."""
    if not slide.has_figure:
        raise ParameterError("This step has no figure to copy.")
    keys = "plot", "figure", "layers", "hide", "highlight", "controls", "plays", "game"
    found = {key: getattr(slide.step, key) for key in keys}
    if slide.step.plot and slide.has_strayed():
        found |= {"figure": "", "hide": (), "highlight": ()}
    return found


def step_file(evaluator: Evaluator, catalogue: Catalogue, request: ExportRequest) -> Download:
    """The query has the plot as `figure`, its heading as `title`, and its layers on show as `include`."""
    title, plot = request.given.get("title", ""), request.given.get("figure", "").lower()
    hides_answer = "answer" in request.given.get("hide", "")
    if request.state[LESSON]:
        slide = Slide(evaluator, catalogue, request.state)
        scene, shown, title = slide.scene, _from_slide(slide), ""
        hides_answer = hides_answer or slide.step.hides_answer
    elif plot in evaluator.queries.owners:
        scene = evaluator.scene(request.state)
        shown = _from_view(scene, plot, request)
    else:
        raise ParameterError("figure must name the plot that the step is to show.", "figure")
    settings, words = evaluator.link(scene.having(MORE, False)), ["Your words."]
    if hides_answer:
        settings += "&hide=answer"
    elif shown["plot"] in _EXAMPLE_WORDS and not shown.get("figure"):
        words.append(_EXAMPLE_WORDS[shown["plot"]])
    entries = {"title": title[:100] or "Your title", "set": settings, **shown, "text": " ".join(words)}
    lines = as_lines({key: value for key, value in entries.items() if value})
    return Download("step.toml", "text/plain", f"[[step]]\n{lines}")
