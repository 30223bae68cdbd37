"""The `navsw` command on a laptop. Even when it listens for others it is only asked on loopback."""

import http.client
import signal
import socket
import sys
import time
from contextlib import ExitStack, closing

import pytest

from benchmarks.harness import Site, classroom_command, navsw_command, wait_for
from navsw.web.extensions.classroom.rooms import MOST_STUDENTS
from navsw.web.host import machine
from navsw.web.host.settings import Settings
from navsw.web.server import addresses, command
from tests.deployment.services import ask, connect


def under(limit, start):
    return lambda port: ["sh", "-c", f'ulimit {limit}; exec "$@"', "sh", *start(port)]


def crowd(site, stack, size):
    """Browsers that each get an answer, and leave their connections open."""
    for _ in range(size):
        assert ask(stack.enter_context(connect(site)), "/api/view")["data"]


def test_for_a_class_it_uses_several_processes_says_its_address_and_stops_at_ctrl_c(project):
    with (
        Site(under("-Sn 256", classroom_command), project, WEB_CONCURRENCY="2") as site,
        ExitStack() as stack,
    ):
        wait_for(lambda: len(site.process.children()) == 2)
        crowd(site, stack, 600)
        assert min(len(worker.net_connections()) for worker in site.process.children()) > 256
        with connect(site) as connection:
            reply = ask(connection, f"/api/join?link={site.url}/")
        assert reply["local"] == (not addresses.reachable())
        assert reply["link"] in site.output()
        site.process.send_signal(signal.SIGINT)
        assert (site.process.wait(30), site.output("stderr")) == (0, "")


def test_closing_the_terminal_stops_every_process(project, request):
    # Under nohup the command would inherit an order to ignore the signal, and rightly carry on.
    before = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    request.addfinalizer(lambda: signal.signal(signal.SIGHUP, before))
    with Site(classroom_command, project, WEB_CONCURRENCY="2") as site:
        workers = wait_for(lambda: len(children := site.process.children()) == 2 and children)
        site.process.send_signal(signal.SIGHUP)
        assert site.process.wait(30) == 0
        assert not [worker for worker in workers if worker.is_running()]


def test_on_macos_nothing_is_forked(monkeypatch):
    assert command._workers("0.0.0.0", Settings(workers=4)) == 4
    monkeypatch.setattr(command.sys, "platform", "darwin")
    assert command._workers("0.0.0.0", Settings(workers=4)) == 1


@pytest.mark.parametrize("limit", ["-Sn 256", "-n 256"], ids=["as on macOS", "a hard limit"])
def test_one_process_goes_on_answering_past_the_limit_on_open_files(project, limit):
    with Site(under(limit, navsw_command), project) as site, ExitStack() as stack:
        crowd(site, stack, 300)
        assert "Too many open files" not in site.output() + site.output("stderr")


def test_a_bad_or_taken_port_is_explained(monkeypatch, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for port, cause in (("70000", "from 1 to 65535"), (str(taken.getsockname()[1]), "cannot listen")):
            monkeypatch.setattr(sys, "argv", ["navsw", "--port", port])
            with pytest.raises(SystemExit) as ending:
                command.main()
            assert ending.value.code != 0
            assert cause in capsys.readouterr().err


# Windows has no poll(), and its select() takes 512 sockets, whatever their numbers.
AS_ON_WINDOWS = """
import select, sys
from navsw.web.server.command import main

def select_as_on_windows(readers, writers, others, timeout):
    if max(map(len, (readers, writers, others))) > 512:
        raise ValueError("too many file descriptors in select()")
    watching = poll()
    for number in {*readers, *writers}:
        watching.register(number, select.POLLIN * (number in readers) | select.POLLOUT * (number in writers))
    ready = dict(watching.poll(1e3 * timeout))
    readable = [number for number in readers if ready.get(number, 0) & ~select.POLLOUT]
    return readable, [number for number in writers if ready.get(number, 0) & select.POLLOUT], []

poll, select.select = select.poll, select_as_on_windows
del select.poll
main()
"""


def test_as_on_windows_a_full_room_keeps_its_connections_and_a_stalled_download_ends_whole():
    machine.allow_connections()  # for this side of them
    with (
        Site(lambda port: [sys.executable, "-c", AS_ON_WINDOWS, "--port", str(port)]) as site,
        ExitStack() as held,
    ):
        path = "/static/any/vendor/plotly.min.js"
        stalled = held.enter_context(closing(http.client.HTTPConnection("127.0.0.1", site.port, timeout=30)))
        stalled.request("GET", path)
        began = time.monotonic()
        connections = []
        for _ in range(6 * MOST_STUDENTS):
            connections.append(http.client.HTTPConnection("127.0.0.1", site.port, timeout=30))
            held.callback(connections[-1].close)
            connections[-1].connect()
        for connection in connections[::20] + connections[-6:]:
            connection.request("GET", "/static/any/assets/icon.svg")
            assert connection.getresponse().status == 200
        time.sleep(max(0, began + 6 - time.monotonic()))
        assert stalled.getresponse().read() == site.get(path)
