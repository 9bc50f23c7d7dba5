"""What every layer needs: checks, limits, errors, progress, threads and arrays."""
