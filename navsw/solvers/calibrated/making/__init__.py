"""Makes the table of the calibrated method: `make table`. docs/calibrated.md describes it."""
