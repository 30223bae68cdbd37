"""The number of steps beyond its mean: its distribution, its spread and lost messages. See docs/steps.md."""
