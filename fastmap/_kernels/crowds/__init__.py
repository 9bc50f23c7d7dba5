"""Moving many agents without collisions."""
