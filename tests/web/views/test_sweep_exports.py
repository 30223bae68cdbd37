"""Trade-offs and Exponents still export what the first release did."""

import io
import json
from pathlib import Path

import pandas as pd
import pytest

from tests.web.views.pages import table

SAMPLES = json.loads(Path(__file__).with_name("released_sweeps.json").read_text())


@pytest.mark.parametrize(("path", "sample"), SAMPLES.items(), ids=SAMPLES)
def test_a_sample_of_the_released_rows(client, path, sample):
    """The lattice at equal cost is not among them: those rows did not cost the same, and were corrected."""
    rows, released = table(client, path), pd.read_csv(io.StringIO("\n".join(sample["lines"])))
    assert len(rows) == sample["count"]
    pd.testing.assert_frame_equal(rows.iloc[sample["places"]].reset_index(drop=True), released, rtol=1e-8)
