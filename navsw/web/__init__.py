"""The dashboard. This file imports nothing, so that job processes start without Dash."""
