"""The changes to the rules that the reader can switch on, alone or together."""

from dataclasses import dataclass, replace

from navsw.language import gettext, gettext_noop
from navsw.results import Json
from navsw.solvers.simulated import Simulated
from navsw.web.page.state import Setting, State, flag

TOGETHER = flag("together", in_title="combined")


@dataclass(frozen=True)
class Change:
    """`parts` name the rules it is made of, `options` are `Simulated`'s, and `look` a colour and a symbol."""

    switch: Setting[bool]
    parts: tuple[str, ...]
    meaning: str
    options: Json
    look: tuple[str, str]

    @property
    def name(self) -> str:
        return self.switch.name

    @property
    def label(self) -> str:
        """In English, for the view's own controls and cards."""
        return " + ".join(self.parts).capitalize()

    @property
    def plot_label(self) -> str:
        """In the reader's language."""
        return " + ".join(map(gettext, self.parts))

    @property
    def keys(self) -> str:
        """The options as text, for a job."""
        return ",".join(self.options)

    def alone(self, state: State) -> State:
        """The state in which this is the only curve."""
        for change in CHANGES:
            state = state.having(change.switch, change.options.keys() <= self.options.keys())
        return state.having(TOGETHER, self.switch is TOGETHER)


CHANGES = (
    Change(
        replace(flag("lookahead", in_title="without lookahead"), default=True),
        (gettext_noop("lookahead"),),
        "A site also knows its contacts’ contacts.",
        {"rule": "lookahead"},
        ("regime-1", "square"),
    ),
    Change(
        flag("twoway", in_title="two-way"),
        (gettext_noop("two-way"),),
        "A shortcut can be used from both its ends.",
        {"two_way": True},
        ("regime-3", "triangle-up"),
    ),
    Change(
        flag("euclidean", in_title="straight-line"),
        (gettext_noop("straight-line"),),
        "Distance is measured in a straight line, not along the grid.",
        {"distance": "euclidean"},
        ("regime-2", "diamond"),
    ),
)
_OPTIONS = {key: value for change in CHANGES for key, value in change.options.items()}


def chosen(state: State) -> list[Change]:
    """One for each curve."""
    changes = [change for change in CHANGES if state[change.switch]]
    if not state[TOGETHER] or len(changes) < 2:
        return changes
    parts = tuple(part for change in changes for part in change.parts)
    options = {key: value for change in changes for key, value in change.options.items()}
    return [
        Change(
            TOGETHER, parts, " ".join(change.meaning for change in changes), options, ("regime-5", "cross")
        )
    ]


def method_for(routes: int, keys: str, seed: int) -> Simulated:
    return Simulated(routes, seed, **{key: _OPTIONS[key] for key in keys.split(",")})
