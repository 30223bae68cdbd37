"""Right values, computed independently of this package.

Relative accuracy: `continuum` and `universal` 1e-7, `lattice` 1e-11. `open_grid` holds Monte Carlo means
measured with kleinberg-grid-simulator 0.1.0 (F. Mathieu), good to 0.5%. `real_times` are from the exact
lattice or the plain simulation, each with its standard error, and `spread` is good to 10%. `rules` are from
whole stored tori, routed straight from the definitions, and at L = 10⁶ from shortcuts kept once seen.
`laws` have the weights l^−alpha·exp(−l/length), and were solved site by site (to 1e-11) or simulated.
"""

import json
from pathlib import Path

from navsw.model import Model

REFERENCE = json.loads(Path(__file__).with_suffix(".json").read_text())


def model_of(row):
    return Model(**{key: row[key] for key in ("d", "alpha", "q", "L", "epsilon") if key in row})


def label(row):
    return "-".join(f"{key}{row[key]:g}" for key in ("d", "alpha", "q", "L", "x", "p") if key in row)
