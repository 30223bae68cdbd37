"""Sliders come before layers."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.harness import wait_for
from navsw.web.server.turns import Busy, Turns


def test_a_layer_stands_aside_until_the_view_is_done():
    turns, order, reached = Turns(patience=60), [], threading.Event()
    with turns.for_layer(1) as stand_aside:

        def layer():
            reached.set()
            stand_aside(0.5)
            order.append("layer")

        thread = threading.Thread(target=layer)
        with turns.ahead_of_layers():
            thread.start()
            reached.wait()
            thread.join(0.1)
            order.append("view")
        thread.join()
    assert order == ["view", "layer"]


def test_the_cheapest_layer_goes_first_and_a_long_line_turns_others_away():
    turns, order = Turns(patience=60, most_waiting=3), []

    def layer(seconds):
        with turns.for_layer(seconds):
            order.append(seconds)

    with ThreadPoolExecutor(3) as pool, turns.for_layer(1):
        for seconds in (3, 1, 2):
            pool.submit(layer, seconds)
        wait_for(lambda: len(turns._waiting) == 3)
        with pytest.raises(Busy):
            layer(0)
    assert order == [1, 2, 3]


def test_a_busy_process_says_so_and_still_serves_sliders(probe):
    client = probe()
    with client.site.turns.for_layer(1):
        response = client.get(f"/api/layer?layer=quick&v={client.site.release}")
        assert (response.json["state"], response.cache_control.no_store) == ("busy", True)
        assert client.view("alpha=1")["data"]["alpha"] == 1
    assert client.layer("", "quick")["state"] == "done"
