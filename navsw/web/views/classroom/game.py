"""The routes of the letter game. They keep nothing: a letter is its world, its seed and its path."""

import numpy as np

from navsw.plotting.letters import carried_series
from navsw.plotting.plots import traces
from navsw.results import Json
from navsw.studies import letters
from navsw.web.page.calls import Routes
from navsw.web.page.markup import Templates
from navsw.web.views.classroom import reading

render = Templates(__file__)

MOST_SHOWN = 30
"""Of a player's own letters, in their figure."""


def contacts(body: Json) -> Json:
    """The holder's, and theirs in turn, so that the next tap needs no wait. The path is not replayed."""
    letter = reading.claimed_letter(body)
    with reading.COMPUTING:
        (offered,) = letters.contacts_of(letter.world, letter.seed, letter.places[-1:])
        beyond = letters.contacts_of(letter.world, letter.seed, offered)
    return {
        "start": letter.places[0],
        "handOvers": letters.HAND_OVERS,
        "side": letters.SIDE,
        "contacts": offered,
        "beyond": beyond,
    }


def ending(body: Json) -> Json:
    letter = reading.letter(body)
    greedy, lengths = letters.greedy_letter(letter.world, letter.seed), letter.shortcut_lengths()
    counts = letters.count_by_doubling(lengths)
    facts = {
        "alpha": letters.WORLDS[letter.world].alpha,
        "seen": len(lengths),
        "middle": [int(length) for length in np.percentile(lengths, [10, 90], method="nearest")],
        "bars": list(zip(letters.DOUBLINGS.tolist(), (counts / counts.max()).tolist(), strict=True)),
    }
    words = render("words:ending", letter=letter, greedy=greedy, **facts)
    return {"words": words, "yours": letter.places, "greedy": greedy.places, "side": letters.SIDE}


def figure(body: Json) -> Json:
    return {
        "traces": traces(
            carried_series(list(map(reading.letter, reading.objects(body, "letters", MOST_SHOWN))))
        )
    }


ROUTES: Routes = {"contacts": contacts, "ending": ending, "figure": figure}
