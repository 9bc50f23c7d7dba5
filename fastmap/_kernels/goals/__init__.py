"""True distances to the goals of a crowd, found as they are asked for."""
