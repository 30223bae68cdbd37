import numpy as np
import pytest

import navsw
from navsw.spatial import example


def test_the_flights_have_their_known_values():
    net = example.us_flights()
    result, fit = navsw.navigate(net), navsw.fit_links(net)
    assert (len(net.names), len(net.links), net.directed, net.report.changes) == (305, 5366, True, ())
    assert (round(result.success, 4), round(result.hops, 2)) == (0.8055, 2.56)
    assert (round(fit.alpha, 1), round(fit.dimension, 1)) == (0.8, 1.7)
    assert net.distance(net.names.index("JFK"), net.names.index("LAX")) == pytest.approx(3975, abs=10)


def test_the_files_read_as_the_same_network():
    net, read = example.us_flights(), navsw.read_network(*example.FILES, directed=True)
    assert (read.names, read.labels, read.geographic) == (net.names, net.labels, True)
    assert np.array_equal(read.links, net.links) and np.array_equal(read.positions, net.positions)


def test_each_file_is_credited():
    credit = example.AIRPORTS.with_name("CREDIT.md").read_text("utf-8")
    assert all(path.name in credit for path in example.FILES)
