"""Other laws: what the view says of powers and exponentials."""

import numpy as np
import pytest

import navsw
from navsw.plotting.law_curves import crossover_plot
from navsw.web.views import DASHBOARD
from tests.web.views.pages import plain, table, whole_page
from tests.web.views.parts import BUDGET


@pytest.mark.parametrize(
    ("query", "verdict"),
    [
        ("", "one typical length is faster"),
        ("q=100&L=1000", "one typical length is slower"),
        ("L=16&q=0.001", "does about as well"),
    ],
)
def test_the_verdict_claims_a_lead_only_beyond_the_errors(client, query, verdict):
    reply, layers = whole_page(client, f"view=laws&{query}")
    assert verdict in plain(layers["exponentials"]["html"]["laws-answer"])
    assert "measured here, and is not the paper’s" in reply["figures"]["laws"]["layout"]["meta"]["summary"]


def test_the_file_can_be_reproduced_and_gives_an_exponential_no_alpha(client):
    rows = table(client, "laws.csv?L=400")
    assert rows[rows.series == "exponentials"].alpha.isna().all()
    row = rows[rows.series == "best exponential"].iloc[0]
    again = navsw.solve(navsw.Model(L=400), navsw.Lattice(lambda lengths: np.exp(-lengths / row.length)))
    assert (row["T"], row.mean_length) == pytest.approx((again.time, again.cost))


def test_the_figure_across_sizes_outlasts_the_side_and_says_only_what_was_tried():
    small, large = (
        DASHBOARD.layers(DASHBOARD.read_strictly(f"view=laws&more=1&L={L}"), BUDGET)["by-size"]
        for L in (32, 5000)
    )
    assert small.address == large.address and small.starts_itself
    found = navsw.law_crossover(navsw.Model(), L=[16, 64]).to_dict()
    assert (
        "From L = 16 to 64, the power never takes a clear lead"
        in crossover_plot(navsw.Model(), found).summary
    )
