"""The rules that bound long jobs, on a clock that the tests move."""

import pytest

from navsw.web.host.storage import Unavailable
from navsw.web.host.stores import FileStore
from navsw.web.jobs.board import ABANDONED_AFTER, MOST_PER_PAGE, SILENT_AFTER, Board, Visitor

ME, YOU = Visitor("here", "me"), Visitor("there", "you")


class Clock:
    now = 1000.0

    def __call__(self):
        self.now += 1e-3
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture(params=["memory", "file"])
def store(request, tmp_path):
    return FileStore(tmp_path / "board" if request.param == "file" else None)


@pytest.fixture
def board(store, clock):
    return Board(store, "board", slots=2, queue=2, clock=clock)


def submit(board, name, visitor=None):
    return board.submit(name, f"task {name}", visitor or Visitor(name, name))


def drain(board):
    while claimed := board.claim():
        yield claimed[1].removeprefix("task ")
        board.finish(claimed[0])


def test_slots_and_queue_are_bounded_and_served_in_order(board):
    assert [submit(board, name).state for name in "abcde"] == ["queued"] * 4 + ["failed"]
    first, second, third = (board.claim() for _ in range(3))
    assert (first[1], second[1], third) == ("task a", "task b", None)
    assert not board.look("c").needs_supervisor
    board.finish(first[0])
    assert (board.look("a").state, board.look("c").needs_supervisor) == ("done", True)
    assert board.claim()[1] == "task c"
    assert board.load() == {"queued": 1, "running": 2}


def test_a_shared_job_runs_once_and_ends_with_its_last_watcher(board):
    submit(board, "a", ME)
    submit(board, "a", YOU)
    run, _ = board.claim()
    assert board.claim() is None
    board.keep("a", "latecomer")
    for page in ("me", "you", "stranger"):
        board.leave("a", page)
    assert board.report(run, 0.5)
    assert board.look("a").progress == 0.5
    board.leave("a", "latecomer")
    assert not board.report(run, 0.6)


@pytest.mark.parametrize(("gap", "lives"), [(60, True), (ABANDONED_AFTER + 10, False)])
def test_a_job_outlives_a_throttled_tab_but_not_a_closed_one(board, clock, gap, lives):
    submit(board, "a", ME)
    run, _ = board.claim()
    for _ in range(2):
        for _ in range(int(gap / 5)):
            clock.now += 5
            board.look("a")
            wanted = board.report(run)
        board.keep("a", "me")
    assert wanted == lives


@pytest.mark.parametrize(("claimed", "message"), [(True, "worker stopped"), (False, "No worker took")])
def test_a_silent_job_fails_and_a_retry_ignores_the_old_supervisor(board, clock, claimed, message):
    submit(board, "a")
    old = board.claim()[0] if claimed else "none"
    clock.now += SILENT_AFTER + 1
    assert message in board.look("a").message
    submit(board, "a")
    board.finish(old)
    assert (board.report(old), board.claim()[1]) == (False, "task a")


def test_a_queued_job_waits_while_others_run_and_calls_a_supervisor_if_theirs_dies(store, clock):
    board = Board(store, "board", slots=1, queue=1, clock=clock)
    submit(board, "a")
    submit(board, "b")
    run, _ = board.claim()
    for _ in range(10):
        clock.now += SILENT_AFTER / 2
        board.report(run)
    assert [board.look(name).state for name in "ab"] == ["running", "queued"]
    clock.now += SILENT_AFTER + 5
    assert board.keep("b", "b").needs_supervisor


def test_one_page_cannot_fill_the_queue(board):
    states = [submit(board, name, ME) for name in "abcd"]
    assert [status.state for status in states] == ["queued"] * MOST_PER_PAGE + ["busy"]
    assert "your jobs" in states[-1].message


def test_one_address_may_fill_the_queue_but_makes_way_and_takes_turns(board):
    assert {submit(board, name, Visitor("campus", name)).state for name in "abcd"} == {"queued"}
    assert submit(board, "mine", ME).state == "queued"
    assert "queue" in board.look("d").message
    assert submit(board, "e", Visitor("campus", "e")).state == "failed"
    assert list(drain(board)) == ["a", "mine", "b", "c"]


def test_within_a_class_the_keenest_page_makes_way_and_pages_take_turns(board):
    for name, page in zip("abcde", ["keen", "keen", "keen", "second", "third"], strict=True):
        assert submit(board, name, Visitor("campus", page)).state == "queued"
    assert list(drain(board)) == ["a", "d", "e", "b"]


def test_a_corrupt_file_costs_no_job(tmp_path):
    (tmp_path / "board").write_bytes(b"not a database" * 100)
    submit(Board(FileStore(tmp_path / "board"), "board", slots=1, queue=0), "a")
    assert Board(FileStore(tmp_path / "board"), "board", slots=1, queue=0).claim()


def test_a_failing_disk_gives_no_process_a_board_of_its_own_and_heals_at_once(tmp_path):
    (tmp_path / "file").touch()
    board = Board(FileStore(tmp_path / "file/board"), "board", slots=1, queue=0)
    with pytest.raises(Unavailable):
        submit(board, "a")
    (tmp_path / "file").unlink()
    submit(board, "a")
    assert Board(FileStore(tmp_path / "file/board"), "board", slots=1, queue=0).look("a").state == "queued"
