"""The figure on show, as a step to paste into a lesson's file."""

import json

from navsw.model import ParameterError
from navsw.web.page.downloads import Download, ExportRequest
from navsw.web.page.state import MODEL_KEYS, MORE
from navsw.web.views.lessons.curriculum import Catalogue
from navsw.web.views.lessons.script import Script
from navsw.web.views.lessons.settings import LESSON
from navsw.web.views.lessons.slides import Slide


def step_file(script: Script, catalogue: Catalogue, request: ExportRequest) -> Download:
    """The query has the plot as `figure`, its heading as `title`, and its layers on show as `include`."""
    title, plot = request.given.get("title", ""), request.given.get("figure", "").lower()
    if request.state[LESSON]:
        slide = Slide(script, catalogue, request.state)
        scene, plot, title = slide.scene, slide.step.plot, ""
        if not plot or slide.step.figure:
            raise ParameterError(
                "This figure is drawn for its lesson alone. Open its view, and copy one there."
            )
    elif plot in script.queries.owners:
        scene = script.scene(request.state)
    else:
        raise ParameterError("figure must name the plot that the step is to show.", "figure")
    awaited = scene.filling(plot)
    layers = [name for name in scene.layers() if name in request.included and name not in awaited]
    settings = script.link(scene.having(MORE, False))
    if "answer" in request.given.get("hide", ""):
        settings += "&hide=answer"
    has_model = scene.view.parameters == MODEL_KEYS
    entries = {
        "title": title[:100] or "Your title",
        "set": settings,
        "plot": plot,
        "layers": layers,
        "text": "Your words. This network takes about {time} steps." if has_model else "Your words.",
    }
    # JSON's texts and lists are TOML's too.
    lines = [f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in entries.items() if value]
    return Download("step.toml", "text/plain", "\n".join(["[[step]]", *lines, ""]))
