"""Readers of graphs, which return a `Graph`."""
