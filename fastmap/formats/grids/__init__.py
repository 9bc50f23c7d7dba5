"""Readers of grids, which return `Cells`."""
