"""Grids, graphs and the rules of movement."""
