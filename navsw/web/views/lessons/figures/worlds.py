"""The three worlds of the letter game."""

from navsw.language import gettext
from navsw.plotting.letters import WORLD_LOOKS, world_name
from navsw.plotting.plots import Axis, Plot, Series, colour, joined
from navsw.studies import letters
from navsw.web.views.lessons.scene import Scene

_PITCH = 1.12 * letters.SIDE  # from one world's middle to the next


def worlds(scene: Scene) -> Plot:
    """Side by side, each with the shortcuts of five sites laid over one."""
    series, shapes, names, half = [], [], [], letters.SIDE / 2
    for n, (world, model) in enumerate(letters.WORLDS.items()):
        ends = letters.sample_shortcuts(world, 5)
        x = [at for across, _ in ends for at in (n * _PITCH, n * _PITCH + across, None)]
        y = [at for _, up in ends for at in (0, up, None)]
        look = joined(WORLD_LOOKS[world][0], "circle", 5, 1)
        series.append(Series(world_name(world), "network", x, y, look | {"hoverinfo": "skip"}, model))
        corners = {"x0": n * _PITCH - half, "x1": n * _PITCH + half, "y0": -half, "y1": half}
        shapes.append({"type": "rect", **corners, "line": {"color": colour("axis"), "width": 1}})
        place = {"x": n * _PITCH, "y": half, "yanchor": "bottom", "showarrow": False}
        title = gettext("World {world}", world=world)
        names.append({"text": f"<b>{title}</b>", "font": {"color": colour(WORLD_LOOKS[world][0])}, **place})
    bare = {"visible": False, "fixedrange": True}
    x_axis = Axis("", "x", options=bare | {"range": [-0.53 * letters.SIDE, 2 * _PITCH + 0.53 * letters.SIDE]})
    y_axis = Axis("", "y", options=bare | {"range": [-1.1 * half, 1.4 * half], "scaleanchor": "x"})
    return Plot(
        x_axis,
        y_axis,
        series,
        "",
        {"shapes": shapes, "annotations": names, "margin": dict.fromkeys("lrtb", 2)},
    )
