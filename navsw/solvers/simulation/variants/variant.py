"""How a simulation departs from the paper's rule and network."""

from dataclasses import dataclass

from navsw.model import ParameterError, check_flag, choose, excerpt
from navsw.solvers.shortcut_law import ShortcutLaw, check_law, name_of_law
from navsw.solvers.simulation.metrics import DISTANCES
from navsw.solvers.simulation.rules import RULES, Rule, greedy, name_of


@dataclass(frozen=True)
class Variant:
    rule: Rule = greedy
    two_way: bool = False
    distance: str = "l1"
    law: ShortcutLaw | None = None

    @classmethod
    def of(cls, rule: str | Rule, two_way: bool, distance: str, law: ShortcutLaw | None = None) -> "Variant":
        """From the keywords of `simulate`, which are checked."""
        if not callable(rule):
            if not (isinstance(rule, str) and rule in RULES):
                raise ParameterError(
                    f"rule = {excerpt(rule)} is not known: rule must be one of {', '.join(RULES)}, "
                    "or a function.",
                    "rule",
                )
            rule = RULES[rule]
        distance = choose("distance", distance, DISTANCES)
        return cls(rule, check_flag("two_way", two_way), distance, check_law(law))

    @property
    def is_plain_greedy(self) -> bool:
        """Whether the tuned router can run it: greedy, with one-way shortcuts and the lattice's distance."""
        return self.rule is greedy and not self.two_way and self.distance == "l1"

    @property
    def changes(self) -> dict[str, str | bool]:
        """The keywords that are not at their defaults."""
        changes: dict[str, str | bool] = {}
        if self.rule is not greedy:
            changes["rule"] = name_of(self.rule)
        if self.two_way:
            changes["two_way"] = True
        if self.distance != "l1":
            changes["distance"] = self.distance
        if self.law is not None:
            changes["law"] = name_of_law(self.law)
        return changes

    @property
    def words(self) -> str:
        """Such as "lookahead, two-way". It is empty for the usual variant."""
        words = {
            "rule": name_of(self.rule),
            "two_way": "two-way",
            "distance": "Euclidean",
            "law": name_of_law(self.law),
        }
        return ", ".join(words[key] for key in self.changes)

    def check_with(self, boundary: str, p: int, leap: bool) -> None:
        """Refuses the options of `simulate` that only the usual variant has."""
        options = {"boundary": (boundary, "torus"), "p": (p, 1), "leap": (leap, False)}
        for name, (value, usual) in options.items():
            if not self.is_plain_greedy and value != usual:
                changes = " and ".join(f"{key} = {excerpt(given)}" for key, given in self.changes.items())
                raise ParameterError(
                    f"{name} = {excerpt(value)} cannot be simulated with {changes}: it needs "
                    'the greedy rule, one-way shortcuts and distance = "l1".',
                    name,
                )
        if self.law is None:
            return
        without_law = {
            "boundary": (boundary, "torus"),
            "leap": (leap, False),
            "distance": (self.distance, "l1"),
        }
        for name, (value, usual) in without_law.items():
            if value != usual:
                raise ParameterError(
                    f"{name} = {excerpt(value)} cannot be simulated with law=: it works only for a power "
                    "of the distance. Leave out one of the two.",
                    name,
                )


USUAL = Variant()
