"""The routes of the letter game. They keep nothing: a letter is its world, its seed and its path."""

import numpy as np

from navsw.model import ParameterError
from navsw.plotting.letters import carried_series
from navsw.plotting.plots import traces
from navsw.results import Json
from navsw.studies import letters
from navsw.web.page import bodies
from navsw.web.page.calls import Routes
from navsw.web.page.markup import Templates
from navsw.web.views.letter import reading

render = Templates(__file__)

MOST_SHOWN = 30
"""Of a player's own letters, in their figure."""


def prepare() -> None:
    """Send the model's own letters now. Among a hall's requests that would take many times as long."""
    with reading.COMPUTING:
        for world in letters.WORLDS:
            letters.prediction(world)


def contacts(body: Json) -> Json:
    """The holder's contacts. The path is not replayed.

    If the request asks for the `walk`, the reply has the places that a stalled letter reaches by itself.
    Otherwise it has the contacts' own contacts, as `beyond`.
    """
    letter = reading.claimed_letter(body)
    found: Json = {"start": letter.places[0], "handOvers": letters.HAND_OVERS, "side": letters.SIDE}
    with reading.COMPUTING:
        (found["contacts"],) = letters.contacts_of(letter.world, letter.seed, letter.places[-1:])
        if body.get("walk") is True:
            found["walk"] = letters.walk_on(letter).path[len(letter.path) :]
        else:
            found["beyond"] = letters.contacts_of(letter.world, letter.seed, found["contacts"])
    return found


def ending(body: Json) -> Json:
    """What became of a letter, beside the greedy one, and the lengths of the shortcuts that it met."""
    letter = reading.letter(body)
    with reading.COMPUTING:
        greedy, lengths = letters.greedy_rival(letter), letter.shortcut_lengths()
        departures = len(letter.departures)
    counts = letters.count_by_doubling(lengths)
    facts = {
        "departures": departures,
        "alpha": letters.WORLDS[letter.world].alpha,
        "seen": len(lengths),
        "middle": [int(length) for length in np.percentile(lengths, [10, 90], method="nearest")],
        "bars": list(zip(letters.DOUBLINGS.tolist(), (counts / counts.max()).tolist(), strict=True)),
    }
    return {
        "verdict": render("words:verdict", letter=letter).strip(),
        "words": render("words:ending", letter=letter, greedy=greedy, **facts),
        "yours": letter.places,
        "greedy": greedy.places,
        "side": letters.SIDE,
    }


def comparison(body: Json) -> Json:
    """A player's letters in the three worlds side by side, with what the model predicts for each."""
    carried = list(map(reading.letter, bodies.objects(body, "letters", len(letters.WORLDS))))
    if [letter.world for letter in carried] != list(letters.WORLDS):
        raise ParameterError("letters must hold one letter for each of the worlds A, B and C.", "letters")
    with reading.COMPUTING:
        shares = {world: letters.prediction(world).arrived for world in letters.WORLDS}
    words = render(
        "words:comparison",
        carried=carried,
        worlds=letters.WORLDS,
        shares=shares,
        sample=letters.MODEL_LETTERS,
    )
    return {
        "words": words,
        "routes": {letter.world: letter.places for letter in carried},
        "side": letters.SIDE,
    }


def figure(body: Json) -> Json:
    return {
        "traces": traces(
            carried_series(list(map(reading.letter, bodies.objects(body, "letters", MOST_SHOWN))))
        )
    }


ROUTES: Routes = {f"letter/{route.__name__}": route for route in (contacts, ending, comparison, figure)}
