from navsw.web.settings import Settings
from navsw.web.tasks import Task

from navsw import Model
from navsw.web.jobs.runners import open_board
from navsw.web.jobs.supervisor import supervise


def outcome(task, settings):
    board = open_board(settings)
    supervise(board, board.submit(task.key, "me")[1], task.key, settings)
    return board.watch(task.key, "me")


def test_the_child_process_gives_the_tasks_own_result():
    task = Task("simulation", Model(L=64), (5,))
    assert outcome(task, Settings()).result == task.run()


def test_a_job_that_outgrows_its_memory_is_ended():
    status = outcome(Task("lattice", Model(1, 1, 1, 10**8)), Settings(job_megabytes=200))
    assert (status.state, status.message) == ("failed", "The job needed more than 200 MB of memory.")
