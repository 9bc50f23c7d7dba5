"""Lower bounds on distance: embeddings, pivots, closed forms and their table."""
