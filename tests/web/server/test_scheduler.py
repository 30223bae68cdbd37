"""Sliders come before layers."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace

import pytest

from benchmarks.harness import wait_for
from navsw.web.server.scheduler import Busy, Scheduler


def test_a_layer_stands_aside_until_the_view_is_done():
    scheduler, order, reached = Scheduler(max_wait=60), [], threading.Event()
    with scheduler.for_layer(1) as yield_to_views:

        def layer():
            reached.set()
            yield_to_views(0.5)
            order.append("layer")

        thread = threading.Thread(target=layer)
        with scheduler.prioritize_view():
            thread.start()
            reached.wait()
            thread.join(0.1)
            order.append("view")
        thread.join()
    assert order == ["view", "layer"]


def test_the_cheapest_layer_goes_first_and_a_long_line_turns_others_away():
    scheduler, order = Scheduler(max_wait=60, max_waiting=3), []

    def layer(seconds):
        with scheduler.for_layer(seconds):
            order.append(seconds)

    with ThreadPoolExecutor(3) as pool, scheduler.for_layer(1):
        for seconds in (3, 1, 2):
            pool.submit(layer, seconds)
        wait_for(lambda: len(scheduler._waiting) == 3)
        with pytest.raises(Busy):
            layer(0)
    assert order == [1, 2, 3]


def test_of_brief_layers_the_newest_goes_first():
    scheduler, order = Scheduler(max_wait=60), []

    def layer(seconds):
        with scheduler.for_layer(seconds):
            order.append(seconds)

    with ThreadPoolExecutor(4) as pool, scheduler.for_layer(1):
        for count, seconds in enumerate((0.01, 0.03, 0.02, 0.4), 1):
            pool.submit(layer, seconds)
            wait_for(lambda count=count: len(scheduler._waiting) == count)
    assert order == [0.02, 0.03, 0.01, 0.4]


def test_a_check_goes_last_however_cheap_it_is():
    scheduler, order = Scheduler(max_wait=60), []

    def layer(seconds, low_priority):
        with scheduler.for_layer(seconds, low_priority):
            order.append(seconds)

    with ThreadPoolExecutor(2) as pool, scheduler.for_layer(1):
        pool.submit(layer, 1, True)
        pool.submit(layer, 2, False)
        wait_for(lambda: len(scheduler._waiting) == 2)
    assert order == [2, 1]


def test_a_crowd_turns_checks_away_until_it_eases(monkeypatch):
    monkeypatch.undo()  # the other tests are never crowded
    clock = SimpleNamespace(now=0.0)
    clock.monotonic = clock.thread_time = lambda: clock.now
    monkeypatch.setattr("navsw.web.server.scheduler.time", clock)
    scheduler = Scheduler()

    def admits(low_priority):
        with suppress(Busy), scheduler.for_layer(0.01, low_priority):
            return True
        return False

    with scheduler.for_view():
        clock.now += 3
    assert admits(low_priority=True)
    for _ in range(200):
        with scheduler.for_view():
            clock.now += 0.01
    assert (admits(low_priority=True), admits(low_priority=False)) == (False, True)
    clock.now += 2
    assert admits(low_priority=True)


def test_a_busy_process_says_so_and_still_serves_sliders(probe):
    client = probe()
    with client.site.scheduler.for_layer(1):
        response = client.get(f"/api/layer?layer=quick&v={client.site.release}")
        assert (response.json["state"], response.cache_control.no_store) == ("busy", True)
        assert client.view("alpha=1")["data"]["alpha"] == 1
    assert client.layer("", "quick")["state"] == "done"
