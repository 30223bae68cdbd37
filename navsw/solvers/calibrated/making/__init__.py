"""Makes the table of the calibrated method: `make table`."""
