"""Making the faces of a navigation mesh: from shapes, from cells, or from those baked elsewhere."""
