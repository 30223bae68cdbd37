"""Sliders come before layers."""

import threading

import pytest
from navsw.web.turns import Busy, Turns

from tests.web.client import Client


def test_a_layer_stands_aside_until_the_view_is_done():
    turns, order, reached = Turns(), [], threading.Event()
    with turns.for_layer() as stand_aside:

        def layer():
            reached.set()
            stand_aside(0.5)
            order.append("layer")

        thread = threading.Thread(target=layer)
        with turns.for_view():
            thread.start()
            reached.wait()
            thread.join(0.1)
            order.append("view")
        thread.join()
    assert order == ["view", "layer"]


def test_layers_stop_when_their_share_is_spent():
    turns = Turns(share=0, burst=1e-9)
    with turns.for_layer():
        sum(range(3_000_000))
    with pytest.raises(Busy), turns.for_layer():
        pass


def test_a_busy_process_says_so_and_still_serves_sliders(tmp_path):
    client = Client(cache_dir=str(tmp_path))
    with client.dashboard.layers._turns.for_layer():
        assert "busy" in client.layer("L=64", "lattice")["words"]
        assert client.get("/export/tau.csv?L=64&include=lattice").status_code == 503
        assert client.view("L=64")["figures"]
    assert client.layer("L=64", "lattice")["state"] == "done"
