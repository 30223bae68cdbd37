"""Your network: greedy routes on a real spatial network, its α, and how other α would do.

Its VIEW is in view.py, so that a job on an upload, which is short of memory, need not load Dash.
"""
