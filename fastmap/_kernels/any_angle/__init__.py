"""Shortest paths on a navigation mesh, by the graph of its corners."""
