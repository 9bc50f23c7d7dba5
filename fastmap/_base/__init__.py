"""What every layer needs: checks, limits, errors, progress and threads."""
