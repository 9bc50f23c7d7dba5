"""A space drawn on Matplotlib axes, and where each of its nodes lies in the picture."""

import math
from itertools import islice
from typing import Any

import numpy as np

from fastmap._base.extras import require
from fastmap._base.types import Array, Floats
from fastmap._bounds.undirected import Undirected
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.space import SpaceRecord

WALL, EDGE = "#30343c", "#b4b8bf"
CHEAP, DEAR = "#ffffff", "#b08d57"
LAYOUT_PIVOTS = 12
MOST_NAMES = 40
LONGEST_NAME = 24
# A hexagon with a corner at the top, in units of one column and one row.
HEXAGON = np.array([(0, -4), (3, -2), (3, 2), (0, 4), (-3, 2), (-3, -2)]) / 6


def canvas_for(space: SpaceRecord, ax: Any) -> "GridCanvas | GraphCanvas":
    if not isinstance(space, GridRecord):
        return GraphCanvas(space, ax)
    return HexCanvas(space, ax) if space.movement.hex else GridCanvas(space, ax)


class GridCanvas:
    """Square cells, with row 0 at the top. A 3-D grid is seen along its shortest axis."""

    def __init__(self, grid: GridRecord, ax: Any) -> None:
        self.grid, self.ax = grid, ax
        self.hidden = int(np.argmin(grid.shape)) if len(grid.shape) == 3 else None
        self.down, self.across = (k for k in range(len(grid.shape)) if k != self.hidden)
        self.shape = grid.shape[self.down], grid.shape[self.across]

    def draw(self) -> None:
        if 0 not in self.grid.shape:
            self._paint(self._terrain())
        names = ("row", "col") if self.hidden is None else "ijk"
        self.ax.set(xlabel=names[self.across], ylabel=names[self.down])
        self.ax.locator_params(integer=True, min_n_ticks=1)

    def positions(self, cells: Array) -> Floats:
        return cells[:, [self.across, self.down]].astype(np.float64)

    def mark(self, cells: Array, color: str) -> None:
        colors = np.zeros((*self.shape, 4), np.float32)
        colors[cells[:, self.down], cells[:, self.across]] = (*_rgb(color), 0.75)
        self._paint(colors)

    def _paint(self, colors: Array) -> None:
        self.ax.imshow(colors, origin="upper")

    def _terrain(self) -> Array:
        """Each cell's colour: browner where it is dearer, darker where more of it is wall."""
        network = self.grid.network
        walls = ~network.open_mask()
        dearness = np.zeros(self.grid.shape, np.float32)
        if not network.uniform:
            logs = np.log(self.grid.node_costs)
            dearness[~walls] = (logs - logs.min()) / (np.ptp(logs) or 1)
        if self.hidden is not None:
            walls, dearness = np.sqrt(walls.mean(self.hidden)), dearness.mean(self.hidden)
        ground = _blend(_rgb(CHEAP), _rgb(DEAR), dearness)
        return np.dstack([_blend(ground, _rgb(WALL), walls), np.ones(self.shape, np.float32)])


class HexCanvas(GridCanvas):
    """Hexagons, on axes that still count rows and columns."""

    def positions(self, cells: Array) -> Floats:
        axis, shift = self.grid.movement.hex_axis, self.grid.movement.hex_shift
        centres = cells.astype(np.float64)
        centres[:, 1 - axis] += (cells[:, axis] + shift) % 2 / 2
        return centres[:, ::-1]

    def _paint(self, colors: Array) -> None:
        flat_top = self.grid.movement.hex_axis == 1
        shown = colors[..., 3] > 0
        centres = self.positions(np.argwhere(shown))
        outlines = centres[:, np.newaxis] + (HEXAGON[:, ::-1] if flat_top else HEXAGON)
        small = max(self.shape) <= 60
        hexagons = require("matplotlib.collections", "plot").PolyCollection(
            outlines,
            facecolors=colors[shown],
            edgecolors=EDGE if small else "none",
            linewidths=0.4,
            antialiaseds=small,
            rasterized=not small,
        )
        self.ax.add_collection(hexagons)
        self.ax.set(xlim=(-0.75, self.shape[1] + 0.1), ylim=(self.shape[0] + 0.1, -0.75))
        self.ax.set_aspect(2 / math.sqrt(3) if flat_top else math.sqrt(3) / 2)


class GraphCanvas:
    """A graph, laid out by its own distances. Nodes are given by number."""

    def __init__(self, graph: SpaceRecord, ax: Any) -> None:
        self.graph, self.ax, self.points = graph, ax, layout(graph)

    def draw(self) -> None:
        arcs = self.graph.adjacency()
        tails, heads = arcs.tails(), arcs.heads
        once = (tails < heads) | self.graph.directed
        segments = np.stack([self.points[tails[once]], self.points[heads[once]]], axis=1)
        edges = require("matplotlib.collections", "plot").LineCollection(
            segments, colors=EDGE, linewidths=0.6, zorder=0, rasterized=len(segments) > 20_000
        )
        self.ax.add_collection(edges)
        self.ax.scatter(*self.points.T, s=dot_size(len(self.points)) / 2, c=WALL, linewidths=0)
        self.ax.set(xticks=[], yticks=[])
        self.ax.set_aspect("equal", adjustable="datalim")
        name_nodes(self.ax, self.graph, self.points)

    def positions(self, numbers: Array) -> Floats:
        return self.points[numbers]

    def mark(self, numbers: Array, color: str) -> None:
        size = 4 * dot_size(len(self.points)) + 2
        self.ax.scatter(*self.points[numbers].T, s=size, c=color, linewidths=0)


def layout(graph: SpaceRecord) -> Floats:
    """Multidimensional scaling from the distances to some pivots, with components side by side.

    FastMap's own first two coordinates would flatten a ring into a line.
    """
    if graph.size == 0:
        return np.empty((0, 2))
    undirected = Undirected.of(graph)
    components, sizes = undirected.components, np.bincount(undirected.components)
    distances = np.array(list(islice(undirected.pivots(np.random.default_rng(0)), LAYOUT_PIVOTS)))
    squares = (distances / (distances.max() or 1)) ** 2
    squares -= squares.mean(axis=0)
    for row in squares:
        row -= (np.bincount(components, row) / sizes)[components]
    axes = np.linalg.eigh(squares @ squares.T)[1][:, :-3:-1]
    points = np.zeros((graph.size, 2))
    points[:, : axes.shape[1]] = squares.T @ axes

    # Each component fills a square whose area is its number of nodes.
    radii = np.zeros(len(sizes))
    np.maximum.at(radii, components, abs(points).max(axis=1))
    sides = np.sqrt(sizes)
    points *= (0.45 * sides / np.where(radii > 0, radii, 1))[components, np.newaxis]
    placed: Floats = points + _shelved(sides)[components]
    return placed


def _shelved(sides: Floats) -> Floats:
    """The centres of squares packed in rows, largest first."""
    width = 1.2 * math.sqrt((sides**2).sum())
    centres = np.empty((len(sides), 2))
    left, top, height = 0.0, 0.0, sides.max()
    for index in np.argsort(-sides, kind="stable"):
        side = sides[index]
        if left + side > width:
            left, top, height = 0.0, top - height, side
        centres[index] = left + side / 2, top - height / 2
        left += side
    return centres


def name_nodes(ax: Any, space: SpaceRecord, points: Floats) -> None:
    """Name a small graph's nodes, as plain text whatever characters they hold."""
    if isinstance(space, GridRecord) or space.size > MOST_NAMES:
        return
    names: dict[tuple[float, ...], list[str]] = {}
    for node, point in zip(space.nodes.tolist(), points.tolist(), strict=True):
        text = str(node) if str(node).isprintable() else repr(node)
        text = text if len(text) <= LONGEST_NAME else text[: LONGEST_NAME - 1] + "…"
        names.setdefault(tuple(point), []).append(text)
    style = {"xytext": (5, 5), "textcoords": "offset points", "fontsize": "small"}
    for point, texts in names.items():
        ax.annotate("\n".join(texts), point, **style, parse_math=False, usetex=False)
    ax.margins(0.12)


def dot_size(count: int) -> float:
    """A marker's area, so that `count` of them neither vanish nor merge."""
    return float(np.clip(8000 / max(count, 1), 0.5, 30))


def _rgb(color: str) -> Array:
    return np.array(require("matplotlib.colors", "plot").to_rgb(color), np.float32)


def _blend(low: Array, high: Array, share: Array) -> Array:
    blended: Array = low + (high - low) * share[..., np.newaxis].astype(np.float32)
    return blended.clip(0, 1)
