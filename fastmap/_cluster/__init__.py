"""Batches on executors."""
