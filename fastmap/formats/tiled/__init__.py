"""The reader of Tiled maps, which returns `Cells`."""
