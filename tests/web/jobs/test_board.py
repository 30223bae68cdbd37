"""The rules that bound long jobs, on a clock that the tests move."""

import pytest
from navsw.web.jobs.stores import FileStore, MemoryStore

from navsw.web.jobs.board import ABANDONED_AFTER, SILENT_AFTER, Board


class Clock:
    now = 1000.0

    def __call__(self):
        self.now += 1e-3
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture(params=["memory", "file"])
def board(request, clock, tmp_path):
    store = FileStore(tmp_path / "board") if request.param == "file" else MemoryStore()
    return Board(store, slots=2, queue=2, clock=clock)


def test_slots_and_queue_are_bounded_and_served_in_order(board):
    runs = [board.submit(key, "me")[1] for key in "abcd"]
    assert board.submit("e", "me")[0].state == "full"
    assert [board.claim(run) for run in runs] == [True, True, False, False]
    board.report(runs[0], state="done", result=[1])
    assert (board.claim(runs[3]), board.claim(runs[2])) == (False, True)
    assert board.watch("a", "me").result == [1]
    assert board.load() == {"queued": 1, "running": 2}


def test_a_shared_job_runs_once_and_ends_with_its_last_watcher(board):
    _, run = board.submit("a", "me")
    assert board.submit("a", "you")[1] is None
    board.claim(run)
    board.leave("a", "me")
    assert board.report(run, progress=0.5)
    board.leave("a", "you")
    assert not board.report(run, progress=0.6)


def test_a_job_that_nobody_watches_ends(board, clock):
    _, run = board.submit("a", "me")
    board.claim(run)
    wanted = []
    for _ in range(4):
        clock.now += ABANDONED_AFTER / 3.5
        wanted.append(board.report(run))
    assert wanted == [True, True, True, False]


@pytest.mark.parametrize(("claimed", "message"), [(True, "worker stopped"), (False, "No worker took")])
def test_a_silent_job_fails_and_a_retry_ignores_the_old_supervisor(board, clock, claimed, message):
    _, old = board.submit("a", "me")
    if claimed:
        board.claim(old)
    clock.now += SILENT_AFTER + 1
    assert message in board.watch("a", "me").message
    _, new = board.submit("a", "me")
    assert (board.claim(old), board.report(old, state="done"), board.claim(new)) == (None, False, True)


def test_a_queued_job_waits_for_as_long_as_others_run(board, clock):
    runs = {key: board.submit(key, "me")[1] for key in "ab"}
    board.claim(runs["a"])
    for _ in range(10):
        clock.now += SILENT_AFTER / 2
        board.report(runs["a"])
        states = [board.watch(key, "me").state for key in runs]
    assert states == ["running", "queued"]


def test_a_corrupt_file_costs_no_job(tmp_path):
    (tmp_path / "board").write_bytes(b"not a database" * 100)
    board = Board(FileStore(tmp_path / "board"), slots=1, queue=0)
    assert board.claim(board.submit("a", "me")[1])
