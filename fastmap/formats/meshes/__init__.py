"""Readers of navigation meshes. Each gives the faces as the file has them."""
