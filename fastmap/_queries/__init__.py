"""Options, batches, tables, edits, partial paths, ranges and flow fields."""
