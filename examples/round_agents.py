"""Round agents of two sizes cross a yard. The small one fits through a gap, and the large does not.

It needs the `mesh` and `plot` extras, and writes round_agents.png or the file that you name.
"""

import sys

from matplotlib.figure import Figure
from matplotlib.patches import Circle

import fastmap

yard = [(0, 0), (24, 0), (24, 12), (0, 12)]
obstacles = [
    [(10, 0), (13, 0), (13, 2), (10, 3)],
    [(10, 4.2), (13, 3.2), (14, 8), (11, 9)],  # just over 1 from the first
    [(4, 6), (7, 5), (6, 9)],
    [(18, 12), (18, 5)],  # a fence
]
start, goal = (2, 2), (22, 9)

figure = Figure((8, 4.3), layout="constrained")
ax = fastmap.plot.path(fastmap.NavMesh(yard, obstacles), None, figure.add_subplot())
for radius, colour in (0.4, "tab:blue"), (1.0, "tab:red"):
    mesh = fastmap.NavMesh(yard, obstacles, radius=radius)  # one for each size of agent
    path = fastmap.PathFinder(mesh).path(start, goal)
    label = f"radius {radius}: {path.cost:.1f} long"
    print(label)
    ax.plot(*path.nodes.T, color=colour, label=label)
    for point in path:
        ax.add_patch(Circle(point, radius, color=colour, alpha=0.12, linewidth=0))
ax.legend(handles=ax.lines, loc="upper left")
figure.savefig(sys.argv[1] if len(sys.argv) > 1 else "round_agents.png", dpi=100)
