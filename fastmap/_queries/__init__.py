"""What goes beyond one search: batches, edits, partial paths and flow fields."""
