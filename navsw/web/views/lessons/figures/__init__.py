"""Figures for teaching, which any step can name. docs/lesson-files.md lists them, under released names."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from navsw.language import gettext, gettext_noop
from navsw.plotting.plots import Plot
from navsw.web.page.state import COST, STEPS
from navsw.web.views.lessons.figures import chains, collapse, journeys, policies, rings, valleys, worlds
from navsw.web.views.lessons.scene import Scene


@dataclass(frozen=True)
class TeachingFigure:
    """It is drawn from the plots of one `view`. `summary` is its caption, unless the step has one."""

    draw: Callable[[Scene], Plot]
    view: str
    summary: str
    links_to_view: bool = True

    def at(self, scene: Scene) -> Plot:
        """Raises ParameterError at settings where it cannot be drawn."""
        # Its marks are counted steps with no budget, so the curves under them must be too.
        plot = self.draw(scene.having(STEPS, "counted").having(COST, None))
        return replace(plot, summary=gettext(self.summary), unanswered="")


def _standing_alone(draw: Callable[[Scene], Plot], summary: str) -> TeachingFigure:
    """Describe a figure that no view shows. A step needs some view, and the game's has no sliders."""
    return TeachingFigure(draw, "letter", summary, links_to_view=False)


_MEASURED_RINGS = gettext_noop(
    "Measured here on 20 rings of 1000 nodes, each node starting with 10 neighbours. "
    "Bars are standard errors."
)

FIGURES = {
    "three-worlds": TeachingFigure(
        worlds.worlds,
        "letter",
        gettext_noop("In each world, the shortcuts of five people, drawn from one spot."),
    ),
    "milgram-letters": TeachingFigure(
        chains.milgram_letters, "loss", gettext_noop("The counts from the experiment of Travers and Milgram.")
    ),
    "chain-fates": TeachingFigure(
        chains.chain_fates,
        "loss",
        gettext_noop("The steps that chains need, and how many of them arrive, solved exactly."),
    ),
    "journey": TeachingFigure(
        journeys.journey,
        "explore",
        gettext_noop("Mean steps from each distance. The dot is counted steps across a quarter of the side."),
    ),
    "three-alphas": TeachingFigure(
        journeys.three_alphas,
        "explore",
        gettext_noop("Mean steps from each distance. The dot is counted steps across a quarter of the side."),
    ),
    "marked-exponents": TeachingFigure(
        journeys.marked_exponents,
        "exponents",
        gettext_noop("The power β of L by which the time grows. The dot is by counted steps, at this α."),
    ),
    "valley": TeachingFigure(
        valleys.valley, "tradeoffs", gettext_noop("Counted steps across a quarter of the side, at fixed q.")
    ),
    "two-valleys": TeachingFigure(
        valleys.two_valleys,
        "tradeoffs",
        gettext_noop("Counted steps at fixed q. Each curve is divided by its own time at this α."),
    ),
    "best-alpha-by-size": TeachingFigure(
        valleys.best_alpha_by_size,
        "tradeoffs",
        gettext_noop("The α with the fewest counted steps at each size, at fixed q."),
    ),
    "five-networks": TeachingFigure(
        collapse.apart, "explore", gettext_noop("Five networks with this α, by the paper’s equation.")
    ),
    "five-networks-collapsed": TeachingFigure(
        collapse.collapsed, "explore", gettext_noop("Five networks with this α, by the paper’s equation.")
    ),
    "five-strides": TeachingFigure(
        collapse.fan, "explore", gettext_noop("Counted steps from each distance, at five values of q.")
    ),
    "time-at-d": TeachingFigure(
        policies.time_at_d, "tradeoffs", gettext_noop("Counted steps across a quarter of the side.")
    ),
    "scaled-q-so-far": TeachingFigure(
        policies.scaled_q_so_far, "tradeoffs", gettext_noop("Counted steps across a quarter of the side.")
    ),
    "scaled-q-equation": TeachingFigure(
        policies.scaled_q_equation,
        "tradeoffs",
        gettext_noop("Time across a quarter of the side at scaled q, by the paper’s equation."),
    ),
    "scaled-q-cost": TeachingFigure(
        policies.scaled_q_cost,
        "tradeoffs",
        gettext_noop("The exact length of shortcuts per site. The dots are at scaled q."),
    ),
    "same-budget": TeachingFigure(
        policies.same_budget,
        "tradeoffs",
        gettext_noop("Counted steps across a quarter of the side. The dots are at equal cost."),
    ),
    "equation-and-steps": TeachingFigure(
        policies.equation_and_steps,
        "tradeoffs",
        gettext_noop("The time at scaled q, by the paper’s equation and in counted steps."),
    ),
    "best-buy": TeachingFigure(
        policies.best_buy,
        "tradeoffs",
        gettext_noop("Counted steps at equal cost, at this L and on a small grid."),
    ),
    "powers-by-length": TeachingFigure(
        valleys.powers_by_length,
        "laws",
        gettext_noop("Counted steps across a quarter of the side, at fixed q."),
    ),
    "three-rings": _standing_alone(
        rings.three_rings,
        gettext_noop("A Watts–Strogatz ring of 20 nodes, with none, some and all of its links moved."),
    ),
    "ring-route": _standing_alone(
        rings.ring_route,
        gettext_noop("One ring of 1000 nodes at p = 0.01. The thin lines are its moved links."),
    ),
    "small-world": _standing_alone(rings.small_world, _MEASURED_RINGS),
    "ring-steps": _standing_alone(rings.ring_steps, _MEASURED_RINGS),
    "ring-arrivals": _standing_alone(rings.ring_arrivals, _MEASURED_RINGS),
}
