"""The letter game's routes, and rooms."""

import io
import random
import re
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from navsw.studies.letters import Letter, contacts_of, distance, greedy_letter
from navsw.web.extensions.classroom import records, rooms
from navsw.web.host.stores import FileStore
from tests.web.client import Client
from tests.web.views.pages import plain

KEY = "ab" * 16
POLL = {"name": "letter", "question": "Which?", "options": ["A", "=B", "Ç"], "answer": 2, "round": 1}


def sent(world, seed, steps=None):
    return {"world": world, "seed": seed, "path": greedy_letter(world, seed).path[:steps]}


def vote(choice, at=1, round=1):
    return {"poll": "letter", "round": round, "choice": choice, "at": at}


def post(client, route, **body):
    return client.server.test_client().post(f"/api/letter/{route}", json=body)


def ask(client, route, **body):
    response = post(client, route, **body)
    assert response.status_code == 200, response.text
    return response.json or response.data


class Room:
    def __init__(self, client, key=KEY):
        self.client, self.key, self.code = client, key, ask(client, "start", key=key)["room"]
        self.lead(place="lesson=letter&step=1", polls=[POLL])

    def lead(self, **body):
        return ask(self.client, "lead", room=self.code, key=self.key, **body)

    def attend(self, student, **body):
        return ask(self.client, "attend", room=self.code.lower(), student=f"{student:032x}", **body)

    def reveal(self, round=1):
        return self.lead(polls=[POLL | {"round": round, "revealed": True}])["polls"]["letter"]["tally"]

    def table(self, file):
        return pd.read_csv(io.BytesIO(ask(self.client, "save", room=self.code, key=self.key, file=file)))


@pytest.fixture(scope="module")
def school(tmp_path_factory):
    folder = tmp_path_factory.mktemp("school")
    return Client(cache_dir=str(folder)), folder


@pytest.fixture
def room(school):
    client, folder = school
    for file in folder.rglob("classroom.sqlite"):
        file.unlink()
    return Room(client)


def stored(school):
    return next(school[1].rglob("classroom.sqlite")).read_bytes()


def test_a_player_is_told_the_contacts_of_the_holder_and_of_each_of_those(client):
    first = ask(client, "contacts", **sent("B", 5, 0))
    assert len(first["contacts"]) > 4 and first["handOvers"] == 25
    moved = ask(client, "contacts", world="B", seed=5, path=first["contacts"][5:6])
    assert moved["contacts"] == first["beyond"][5]


def test_a_stalled_letter_is_told_where_it_walks(client):
    stalled = ask(client, "contacts", **sent("C", 5, 1), walk=True)
    assert 1 + len(stalled["walk"]) == 25
    assert (
        "did not arrive"
        in ask(client, "ending", world="C", seed=5, path=[*sent("C", 5, 1)["path"], *stalled["walk"]])[
            "verdict"
        ]
    )
    assert (
        ask(client, "contacts", **sent("B", 5, -1), walk=True)["walk"] == []
    )  # the last hand-over is the player's


def test_the_ending_says_plainly_whether_the_letter_arrived(client):
    arrives, stalls = greedy_letter("B", 5), greedy_letter("C", 5)
    verdicts = [
        ask(client, "ending", **letter)["verdict"]
        for letter in (sent("B", 5, 25), sent("C", 5, 25), sent("B", 5, 4))
    ]
    assert verdicts == [
        f"Your letter arrived, in {len(arrives.path)} hand-overs.",
        f"Your letter did not arrive. After 25 hand-overs it was still {stalls.distances[-1]} sites away.",
        f"Your letter did not arrive. You gave up {arrives.distances[4]} sites away.",
    ]


def carried(seed, choose):
    """A letter in world B, handed to whichever contact `choose` picks from those sorted by distance."""
    letter = Letter("B", seed)
    while not letter.is_over:
        (offered,) = contacts_of("B", seed, letter.places[-1:])
        letter = Letter("B", seed, (*letter.path, choose(sorted(offered, key=distance), len(letter.path))))
    return letter


def test_a_lucky_tie_is_not_passed_off_as_beating_greedy(client):
    def last_of_equals(contacts, step):
        return [contact for contact in contacts if distance(contact) == distance(contacts[0])][-1]

    letters = [carried(seed, last_of_equals) for seed in range(30)]
    lucky = [letter for letter in letters if len(letter.path) < len(greedy_letter("B", letter.seed).path)]
    assert lucky
    for letter in lucky:
        ending = ask(client, "ending", world="B", seed=letter.seed, path=letter.path)
        assert ending["greedy"] == ending["yours"]
        assert "That is the greedy rule, so the two routes are one." in plain(ending["words"])


def test_a_letter_that_passes_over_the_nearest_contact_and_does_better_is_called_lucky(client):
    outcomes = set()
    for seed in range(30):
        letter = carried(seed, lambda contacts, step: contacts[6 if step == 0 else 0])
        ending = ask(client, "ending", world="B", seed=letter.seed, path=letter.path)
        words, is_quicker = plain(ending["words"]), len(ending["yours"]) < len(ending["greedy"])
        if letter.has_arrived and letter.departures:
            assert "nearest the target once" in words and ("better by luck" in words) == is_quicker
            outcomes.add(is_quicker)
    assert outcomes == {True, False}


def test_three_letters_are_compared_with_the_models_chances(client):
    letters = [sent(world, 5, 25) for world in "ABC"]
    found = ask(client, "comparison", letters=letters)
    assert re.findall(r"([\d.]+)% of greedy", plain(found["words"])) == ["7.5", "98", "0"]
    assert [len(route) - 1 for route in found["routes"].values()] == [len(each["path"]) for each in letters]
    refusal = client.http.post("/api/letter/comparison", json={"letters": letters[:2]})
    assert (refusal.status_code, "one letter for each" in refusal.text) == (400, True)


def test_votes_are_counted_at_once_and_told_to_nobody_until_revealed(room):
    replies = [room.attend(n, votes=[vote(1 + n % 2)]) for n in range(5)] + [room.attend(5)]
    led = room.lead()
    assert (led["joined"], led["polls"]["letter"]["voted"]) == (6, 5)
    assert {reply["polls"]["letter"]["tally"] for reply in (*replies, led)} == {None}
    assert room.reveal() == room.attend(99)["polls"]["letter"]["tally"] == [3, 2, 0]
    assert room.attend(0, votes=[vote(3, at=9)])["polls"]["letter"]["yours"] == 1


def test_a_question_can_be_asked_again_and_both_rounds_are_saved(room):
    room.attend(1, votes=[vote(3)])
    room.reveal()
    room.lead(polls=[POLL | {"round": 2}])
    assert room.attend(1, votes=[vote(1, at=2)])["polls"]["letter"] == {
        "round": 2,
        "revealed": False,
        "tally": None,
        "yours": 0,
    }
    room.attend(1, votes=[vote(2, at=3, round=2)])
    assert room.reveal(round=1) is None and room.reveal(round=2) == [0, 1, 0]
    rows = room.table("votes")
    assert rows[["round", "student", "option", "correct"]].values.tolist() == [
        [1, 1, "Ç", False],
        [2, 1, "'=B", True],
    ]


@pytest.mark.parametrize("seed", range(3))
def test_requests_repeated_in_any_order_and_at_once_leave_one_vote_and_one_letter_each(room, seed):
    rng, requests, last = random.Random(seed), [], Counter()
    for student in range(12):
        choices = [rng.randint(1, 3) for _ in range(3)]
        last[choices[-1]] += 1
        requests += [(student, {"votes": [vote(choice, at)]}) for at, choice in enumerate(choices)]
        requests += [(student, {"letters": [sent("A", student, steps)]}) for steps in (1, 3, 4)]
    requests *= 2
    rng.shuffle(requests)
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda request: room.attend(request[0], **request[1]), requests))
    assert room.reveal() == [last[1], last[2], last[3]]
    assert room.table("routes").groupby("student").step.max().to_dict() == dict.fromkeys(range(1, 13), 4)


def test_the_projector_and_the_file_count_abandoned_letters(room):
    room.attend(1, letters=[sent("B", 1), sent("B", 2, 3) | {"isOver": True}, sent("C", 3), sent("A", 4, 0)])
    names = [trace["name"] for trace in room.lead(figure=True)["traces"] if trace["showlegend"]]
    assert names == ["B: 1 of 2 arrived (50%)", "C: 0 of 1 arrived (0%)"]
    rows = room.table("routes")
    assert rows.groupby("letter").fate.first().tolist() == ["arrived", "abandoned", "ran out"]
    assert rows[rows.letter == 1].distance.tolist() == greedy_letter("B", 1).distances


def test_a_letter_is_replayed_and_the_first_way_to_finish_it_counts(room):
    cheat = post(
        room.client, "attend", room=room.code, student="0" * 32, letters=[sent("C", 1) | {"path": [[0, 0]]}]
    )
    assert (cheat.status_code, "not to a contact" in cheat.text) == (400, True)
    neighbour = ask(room.client, "contacts", **sent("B", 1, 0))["contacts"][0]
    room.attend(1, letters=[sent("B", 1) | {"path": [neighbour]}, sent("B", 1, 3)])
    assert room.table("routes").step.max() == 1
    room.attend(1, letters=[sent("B", 1)])  # as from a second tab, which finished it first
    room.attend(1, letters=[sent("B", 1) | {"path": [neighbour], "isOver": True}])
    assert set(room.table("routes").fate) == {"arrived"}
    assert room.attend(1, letters=[sent("C", seed, 1) for seed in range(9)])["lettersLeft"] == 0
    assert room.table("routes").letter.max() == records.MOST_LETTERS


@pytest.mark.parametrize("route", ["lead", "save", "end"])
def test_only_the_teachers_key_leads(room, route, school):
    refusal = post(room.client, route, room=room.code, key="0" * 32, place="view=about", file="votes")
    assert refusal.status_code == 403 and "no-store" in refusal.headers["Cache-Control"]
    assert room.attend(1)["place"] == "lesson=letter&step=1"
    assert KEY.encode() not in stored(school)


def saved(room, file):
    return ask(room.client, "save", room=room.code, key=room.key, file=file).decode("utf-8-sig").splitlines()


def test_each_round_keeps_the_words_that_were_asked_and_the_file_has_exactly_those(room):
    first = {
        "name": "mine",
        "question": "Faster?",
        "options": ["Shortcuts", "Walking"],
        "answer": 1,
        "round": 1,
    }
    edited = first | {"question": "Quicker?", "options": ["Walking", "Shortcuts", "Neither"], "answer": 2}
    opinion = first | {"name": "taste", "question": "Nicer?", "answer": 0}

    def cast(student, choice, number, name="mine", **more):
        room.attend(student, votes=[vote(choice, at=number, round=number) | {"poll": name} | more])

    room.lead(polls=[first, opinion])
    cast(1, 1, 1), cast(2, 2, 1), cast(1, 2, 1, "taste")
    cast(3, 3, 1)  # no such option
    for _ in range(2):  # the teacher reloads the edited lesson, and the request is repeated
        room.lead(polls=[edited])
    cast(1, 1, 2, option="Shortcuts")  # from a phone that still shows the old order
    cast(2, 3, 2, option="Neither")
    cast(3, 1, 2, option="Flying")
    rounds = room.lead(polls=[edited | {"round": 2, "revealed": True}], lesson="mine")["rounds"]
    assert [(each["question"], each["tally"]) for each in rounds] == [
        ("Faster?", [1, 1]),
        ("Quicker?", [0, 1, 1]),
    ]
    assert room.attend(1, lesson="mine")["rounds"] == rounds[-1:]
    assert saved(room, "votes") == [
        "lesson,round,student,choice,option,correct,question",
        "mine,1,1,1,Shortcuts,True,Faster?",
        "mine,2,1,2,Shortcuts,True,Quicker?",
        "mine,1,2,2,Walking,False,Faster?",
        "mine,2,2,3,Neither,False,Quicker?",
        "taste,1,1,2,Walking,,Nicer?",
    ]


def test_a_small_class_saves_exactly_its_routes(room):
    """Seed 1 starts at (−133, 117) in every world, and each of these moves is to a neighbour."""
    room.attend(1, letters=[{"world": "A", "seed": 1, "path": [[-132, 117]], "isOver": True}])
    room.attend(1, letters=[{"world": "C", "seed": 1, "path": [[-133, 116], [-133, 115]]}])
    assert saved(room, "routes") == [
        "student,letter,world,alpha,seed,fate,step,x,y,distance",
        "1,1,A,0.0,1,abandoned,0,-133,117,250",
        "1,1,A,0.0,1,abandoned,1,-132,117,249",
        "1,2,C,4.0,1,in hand,0,-133,117,250",
        "1,2,C,4.0,1,in hand,1,-133,116,249",
        "1,2,C,4.0,1,in hand,2,-133,115,248",
    ]


def test_a_class_that_has_used_all_its_rounds_is_told_so(room, monkeypatch):
    monkeypatch.setattr(records, "MOST_ROUNDS_IN_ALL", 2)
    room.lead(polls=[POLL | {"round": 2}])
    refusal = post(room.client, "lead", room=room.code, key=KEY, polls=[POLL | {"round": 3}])
    assert (refusal.status_code, "2 rounds in all" in refusal.text) == (400, True)
    assert room.reveal(round=2) == [0, 0, 0]


def test_a_key_starts_one_room_and_can_find_it_again(room):
    assert (
        ask(room.client, "start", key=KEY)["room"] == ask(room.client, "offer", key=KEY)["room"] == room.code
    )
    assert room.attend(1)["place"] == "lesson=letter&step=1"


def test_an_ended_room_leaves_nothing(room, school):
    room.attend(1, votes=[vote(1)], letters=[sent("B", 123456)])
    assert b"123456" in stored(school)
    ask(room.client, "end", room=room.code, key=KEY)
    assert not any(part in stored(school) for part in (b"123456", b"Which?", room.code.encode()))
    for code in (room.code, "nonsense", None):
        refusal = post(room.client, "attend", room=code, student="0" * 32)
        assert (refusal.status_code, "no class with this code" in refusal.text) == (410, True)


@pytest.mark.parametrize("is_new", [True, False])
def test_a_request_that_the_end_overtakes_leaves_nothing_either(room, school, monkeypatch, is_new):
    if not is_new:
        room.attend(1)
    update = FileStore.update

    def after_the_end(store, *arguments):
        monkeypatch.undo()
        ask(room.client, "end", room=room.code, key=KEY)
        return update(store, *arguments)

    monkeypatch.setattr(FileStore, "update", after_the_end)
    assert (
        post(room.client, "attend", room=room.code, student=f"{1:032x}", votes=[vote(1)]).status_code == 410
    )
    assert room.code.encode() not in stored(school)


def later(monkeypatch, seconds):
    now = time.time
    monkeypatch.setattr(time, "time", lambda: now() + seconds)


def test_a_room_expires_and_is_swept(room, school, monkeypatch):
    room.attend(1, letters=[sent("B", 123456)])
    later(monkeypatch, 3600 * rooms.HOURS + 2)
    assert post(room.client, "attend", room=room.code, student="0" * 32).status_code == 410
    room.client.site.sweep()
    assert b"123456" not in stored(school)


def test_empty_and_abandoned_rooms_make_way_and_live_ones_do_not(room, monkeypatch):
    monkeypatch.setattr(rooms, "MOST_ROOMS", 3)
    room.attend(1)
    *_, second, third = (Room(room.client, f"{n:032x}") for n in range(6))
    for live in (room, second, third):
        live.attend(1)
    full = post(room.client, "start", key="c" * 32)
    assert (full.status_code, "3 classes" in full.text) == (409, True)
    later(monkeypatch, rooms.ABANDONED_AFTER + 1)
    room.lead(), third.lead()
    Room(room.client, "c" * 32)
    assert [
        post(room.client, "lead", room=each.code, key=each.key).status_code for each in (room, second, third)
    ] == [
        200,
        410,
        200,
    ]


def test_a_full_room_refuses_a_newcomer_and_keeps_its_students(room, monkeypatch):
    monkeypatch.setattr(rooms, "MOST_STUDENTS", 2)
    assert [room.attend(n)["seat"] for n in (7, 3, 7)] == [1, 2, 1]
    refusal = post(room.client, "attend", room=room.code, student="0" * 32)
    assert (refusal.status_code, "full" in refusal.text) == (409, True)


@pytest.mark.parametrize(
    "body",
    [
        {"student": "me"},
        {"votes": "A"},
        {"votes": [None]},
        {"votes": [vote(0)]},
        {"votes": [vote(True)]},
        {"votes": [vote(1) | {"poll": 3}]},
        {"letters": [{"world": "D", "seed": 1}]},
        {"letters": [{"world": "A", "seed": -1}]},
        {"letters": [{"world": "A", "seed": 1, "path": [[10**9, 0]]}]},
        {"letters": [{"world": "A", "seed": 1, "path": [[1.5, 0]]}]},
        {"letters": [{"world": "A", "seed": 1, "path": [[1, 0]] * 26}]},
        {"look": {"world": ["A"]}},
    ],
    ids=str,
)
def test_a_malformed_request_is_refused_with_its_cause(room, body):
    refusal = post(room.client, "attend", **{"room": room.code, "student": "0" * 32} | body)
    assert refusal.status_code == 400 and "must" in refusal.text


def test_a_views_routes_take_only_small_json_objects(client):
    def status(path, **options):
        return client.http.post(path, **options).status_code

    assert status("/api/letter/offer", json={"padding": "x" * 40_000}) == 413
    assert [status("/api/letter/offer", json=[]), status("/api/letter/offer", data="{}")] == [400, 415]
    assert status("/api/letter/rooms", json={}) == status("/api/about/offer", json={}) == 404


def test_a_host_can_turn_rooms_off_and_keep_the_game(tmp_path):
    client = Client(cache_dir=str(tmp_path), rooms=False)
    assert ask(client, "offer")["enabled"] is False
    assert post(client, "start", key=KEY).status_code == 403
    assert ask(client, "contacts", **sent("A", 1, 2))["contacts"]
