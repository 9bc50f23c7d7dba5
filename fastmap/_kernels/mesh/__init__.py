"""The geometry of navigation meshes: building one, locating points and walking lines."""
