"""The facts that any lesson can quote. docs/lesson-files.md describes each, and their names are released."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from navsw.model import ParameterError
from navsw.studies.letters import prediction
from navsw.web.views.lessons.facts import flights, laws, loss, model, rings, routes
from navsw.web.views.lessons.scene import Scene


@dataclass(frozen=True)
class Fact:
    compute: Callable[[Scene], Any]
    view: str = ""  # the one that its step must have, if it matters
    needs_sliders: bool = False

    def at(self, scene: Scene) -> Any:
        if self.view and scene.view.name != self.view:
            raise ParameterError(f"It needs view={self.view}.")
        if self.needs_sliders and not scene.view.parameters:
            raise ParameterError(
                f"It is about the sliders' network, and view={scene.view.name} has no sliders."
            )
        return self.compute(scene)


def _facts(functions: Mapping[str, Callable[[Scene], Any]], **needs: Any) -> dict[str, Fact]:
    return {name: Fact(compute, **needs) for name, compute in functions.items()}


FACTS: dict[str, Fact] = {
    **_facts(model.FACTS, needs_sliders=True),
    **_facts(routes.FACTS, view="routes"),
    **_facts(loss.FACTS, view="loss"),
    **_facts(laws.FACTS, view="laws"),
    **_facts(flights.FACTS, view="network"),
    **_facts(loss.EXPERIMENTS),
    **_facts(rings.FACTS),
    "arrived_in_a": Fact(lambda scene: prediction("A").arrived),
    "arrived_in_b": Fact(lambda scene: prediction("B").arrived),
    "arrived_in_c": Fact(lambda scene: prediction("C").arrived),
}
