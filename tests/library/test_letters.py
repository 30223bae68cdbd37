"""The worlds of the letter game."""

import numpy as np
import pytest

import navsw
from navsw import ParameterError
from navsw.studies import letters
from navsw.studies.letters import (
    HAND_OVERS,
    MODEL_LETTERS,
    WORLDS,
    Letter,
    contacts_of,
    distance,
    greedy_letter,
)


def test_every_letter_starts_a_quarter_of_the_side_away_and_seeds_fill_that_diamond():
    starts = set(map(letters.start_of, range(1000)))
    assert len(starts) == 1000 and set(map(distance, starts)) == {250}


@pytest.mark.parametrize("seed", [0, 17, MODEL_LETTERS, 2**39])
@pytest.mark.parametrize("world", WORLDS)
def test_a_greedy_letter_takes_the_nearest_of_the_contacts_that_a_player_is_offered(world, seed):
    letter = greedy_letter(world, seed)
    letter.replay()
    offered = contacts_of(world, seed, letter.places[:-1])
    assert letter.distances[1:] == [min(map(distance, contacts)) for contacts in offered]
    assert letter.fate == ("arrived" if letter.distances[-1] == 0 else "ran out")
    assert len(letter.path) == HAND_OVERS or letter.has_arrived


@pytest.mark.parametrize(("world", "arrived"), [("A", 0.07), ("B", 0.98), ("C", 0)])
def test_the_prediction_is_that_of_the_plain_simulation(world, arrived):
    expected, steps = letters.prediction(world), navsw.simulate(WORLDS[world], 4000, r=250).steps
    assert expected.arrived == pytest.approx(arrived, abs=0.012)
    assert expected.arrived == pytest.approx(np.mean(steps <= HAND_OVERS), abs=0.015)
    if world == "B":
        assert np.argmax(expected.median == 0) == np.median(steps)


def plain_greedy_distances(model, count):
    """Return the distances left to so many greedy letters, by hand-over, with none of the library's code.

    A greedy letter never comes back to a site, so each holder's shortcuts can be drawn afresh.
    """
    rng = np.random.default_rng(0)
    along_axis = np.minimum(np.arange(model.L), model.L - np.arange(model.L))
    sites = np.bincount(np.add.outer(along_axis, along_axis).ravel())[1:]
    lengths = np.arange(1, len(sites) + 1)
    weights = sites * lengths ** -float(model.alpha)
    quarter_turns = np.array([1, 1j, -1, -1j])

    def on_diamond(radius):
        # A shortcut of half the side or more is misplaced by this, but is too long ever to be taken.
        along = rng.integers(radius)
        return (radius - along + 1j * along) * rng.choice(quarter_turns, radius.shape)

    def away(places):
        return np.abs(places.real) + np.abs(places.imag)

    places = on_diamond(np.full(count, model.L // 4))  # as x + iy, with the target at 0
    distances = [away(places)]
    for _ in range(HAND_OVERS):
        shortcuts = on_diamond(rng.choice(lengths, (count, int(model.q)), p=weights / weights.sum()))
        contacts = places[:, None] + np.hstack([np.tile(quarter_turns, (count, 1)), shortcuts])
        tie_breaks = rng.random(contacts.shape)
        nearest = contacts[np.arange(count), (away(contacts) + tie_breaks).argmin(axis=1)]
        places = np.where(places == 0, 0, nearest)
        distances.append(away(places))
    return np.array(distances)


def assert_percentiles(prediction, distances, standard_errors):
    """At every hand-over, 10%, 50% and 90% of these letters are within the predicted distances."""
    for share, predicted in (0.1, prediction.low), (0.5, prediction.median), (0.9, prediction.high):
        slack = standard_errors * np.sqrt(share * (1 - share) * (1 / MODEL_LETTERS + 1 / distances.shape[1]))
        # Distances are whole numbers, so many letters lie exactly on a percentile.
        assert np.mean(distances < predicted[:, None], axis=1).max() <= share + slack
        assert np.mean(distances <= predicted[:, None], axis=1).min() >= share - slack


@pytest.mark.parametrize("world", WORLDS)
def test_the_predicted_percentiles_are_those_of_an_independent_simulation(world):
    distances = plain_greedy_distances(WORLDS[world], 10_000)
    assert_percentiles(letters.prediction(world), distances, standard_errors=3.5)


@pytest.mark.parametrize("world", WORLDS)
def test_the_predicted_percentiles_are_exactly_those_of_the_models_own_letters(world):
    distances = np.zeros((HAND_OVERS + 1, MODEL_LETTERS))  # a letter that has arrived stays at 0
    for seed in range(MODEL_LETTERS):
        left = greedy_letter(world, seed).distances
        distances[: len(left), seed] = left
    assert_percentiles(letters.prediction(world), distances, standard_errors=0)


@pytest.mark.parametrize("world", WORLDS)
def test_the_exact_shortcuts_by_doubling_are_those_that_the_networks_have(world):
    lengths = np.array(list(map(distance, letters.sample_shortcuts(world, 5000))))
    assert letters.count_by_doubling(lengths) / 5000 == pytest.approx(
        letters.shortcuts_by_doubling(world), abs=0.05
    )


def test_a_path_that_the_network_does_not_have_is_refused():
    path = greedy_letter("B", 3).path
    for wrong, words in (
        (((0, 0),), "Hand-over 1 "),
        ((*path[:2], (400, 400)), "Hand-over 3 "),
        ((*path, (0, 1)), "stops at its target"),
    ):
        with pytest.raises(ParameterError, match=words):
            Letter("B", 3, wrong).replay()
    with pytest.raises(ParameterError):
        Letter("B", 1003, path).replay()  # the same start, on another network


@pytest.mark.parametrize("world", WORLDS)
def test_a_letter_walks_greedily_past_every_holder_without_a_real_choice_and_no_further(world):
    for seed in range(MODEL_LETTERS - 12, MODEL_LETTERS + 12):  # looked up, and worked out
        walked = letters.walk_on(Letter(world, seed))
        walked.replay()
        assert walked.departures == []
        nearest = [min(map(distance, each)) for each in contacts_of(world, seed, walked.places)]
        gains = [1 - near / away for near, away in zip(nearest, walked.distances, strict=True)]
        assert all(gain < 0.2 for gain in gains[:-1])
        assert walked.is_over or gains[-1] >= 0.2 - 1e-12


def test_a_player_who_judges_by_eye_usually_delivers_in_world_b_with_a_handful_of_choices():
    """The eye goes by straight lines, and misjudges each by a tenth of the letter's distance."""
    rng, arrived, choices = np.random.default_rng(0), 0, 0
    for seed in range(100):
        letter = letters.walk_on(Letter("B", seed))
        while not letter.is_over:
            (offered,) = contacts_of("B", seed, letter.places[-1:])
            seen = np.hypot(*np.transpose(offered)) + rng.normal(0, 0.1 * letter.distances[-1], len(offered))
            letter = letters.walk_on(Letter("B", seed, (*letter.path, offered[seen.argmin()])))
            choices += 1
        arrived += letter.has_arrived
    assert arrived >= 88 and 500 < choices < 900
