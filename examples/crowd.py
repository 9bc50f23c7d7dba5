"""A crowd leaves a hall by its two exits. One search serves every agent."""

import numpy as np

import fastmap

hall = np.ones((20, 40))
hall[4:16, 12] = hall[4:16, 27] = 0  # partitions
hall[8:12, 16:24] = 5  # a fountain, slow to wade through
exits = [(0, 0), (19, 39)]

grid = fastmap.Grid(hall)
field = fastmap.flow_field(grid, exits)

agents = np.random.default_rng(0).choice(grid.nodes, 200)
ticks = 0
while field.distances[*agents.T].any():
    agents = field.steps(agents)
    ticks += 1

print(f"The hall is empty after {ticks} ticks.")
for door in exits:
    print(f"{(agents == door).all(axis=1).sum()} left by {door}")
