"""Many agents that move at once: what `Crowd` and `PathFinder.joint_paths` are made of."""
