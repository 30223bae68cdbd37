"""Shortest paths and greedy routes on whole random networks. docs/smallness.md describes the method."""
