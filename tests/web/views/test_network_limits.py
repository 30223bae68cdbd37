"""Files at the stated limits go through real jobs, which are stopped if they pass the host's memory.

`make bench ARGS=limits` tries every format and every stage on every tier.
"""

import os

import pytest

from benchmarks import limits as largest
from navsw.web.views.network.limits import limits
from tests.web.client import Client


@pytest.mark.parametrize(
    ("tier", "kinds"),
    [
        (200, list(largest.FORMATS)),
        (265, ["roads with their shapes"]),
        (330, ["cells that all differ"]),
    ],
)
def test_files_at_the_limits_are_read_within_the_hosts_memory(tier, kinds):
    with largest.host(tier) as site:
        network = largest.Largest.within(limits())
        assert [largest.read(site, network, kind) for kind in kinds] == [["reading"]] * len(kinds)


def test_the_smallest_host_fits_and_compares_its_largest_network():
    with largest.host(200) as site:
        files = largest.Largest.within(limits()).tables()
        assert tuple(largest.run_jobs(site, files, largest.STAGES)) == largest.STAGES


@pytest.mark.parametrize(("total", "offered"), [(10, 6_000_000), (1, 600_000), (300, 20_000_000)])
def test_what_is_offered_can_be_stored_even_if_it_does_not_compress(tmp_path, total, offered):
    site = Client(cache_dir=str(tmp_path), upload_total_megabytes=total)
    assert site.site.uploads.largest == offered
    assert site.post_files(("noise", os.urandom(offered))).status_code == 200
    assert f"at most {offered / 1e6:g} MB" in site.post_files(("more", bytes(offered + 1))).text
