"""Marks that point at the very numbers that a step's words quote."""

from dataclasses import replace

from navsw.model import Model
from navsw.notation import steps
from navsw.plotting.plots import Plot, Series, colour, markers
from navsw.web.page.counting import COUNTED_STEPS
from navsw.web.views.lessons.facts.model import journey


def spot(model: Model, x: float, y: float, method: str, words: str) -> Series:
    """A labelled point. Its name begins with "spot", for a step to highlight."""
    style = markers("ink", "circle", 12)
    style["marker"]["line"] = {"width": 1.5, "color": colour("paper")}
    return Series(f"spot at {x:g}", method, [x], [y], style, model, label=f"<b>{words}</b>")


def time_spot(model: Model, x: float, opening: str = "") -> Series:
    time = journey(model)
    return spot(model, x, time, COUNTED_STEPS, f"{opening}{steps(time)}")


def marked(plot: Plot, *marks: Series) -> Plot:
    """With these marks in place of the view's own rules and shading."""
    return replace(plot, series=[*plot.series, *marks], layout=plot.layout | {"shapes": []})
