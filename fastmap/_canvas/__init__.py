"""A space drawn on Matplotlib axes, and where each of its nodes lies in the picture."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fastmap._base.extras import require
from fastmap._base.types import Array, Floats, Mask
from fastmap._canvas.graph_layout import layout
from fastmap._spaces.grid_record import GridRecord
from fastmap._spaces.mesh_record import MeshRecord
from fastmap._spaces.space import ByKind, SpaceRecord

WALL, EDGE, SEAM = "#30343c", "#b4b8bf", "#e2e4e8"
CHEAP, EXPENSIVE = "#ffffff", "#b08d57"
ROUTE, LEDGE, PORTAL = "#d1281c", "#e08a00", "#7b4fc9"
MAX_NAMES = 40
LONGEST_NAME = 24
SQUARE: Floats = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
# A hexagon with a corner at the top, in units of one column and one row.
HEXAGON = np.array([(0, -4), (3, -2), (3, 2), (0, 4), (-3, 2), (-3, -2)]) / 6


def canvas_for(space: SpaceRecord, ax: Any) -> "Canvas":
    return CANVASES[space.kind](space, ax)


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
        if passages := self.grid.setting.passages:
            self._draw_sides(passages.fences, passages.ledges)
            self._draw_portals(passages.portals)
        names = ("row", "col") if self.hidden is None else "ijk"
        self.ax.set(xlabel=names[self.across], ylabel=names[self.down])
        self.ax.locator_params(integer=True, min_n_ticks=1)

    def positions(self, cells: Array) -> Floats:
        return cells[:, [self.across, self.down]].astype(np.float64)

    @property
    def outline(self) -> Floats:
        """A cell's corners, from its centre."""
        return SQUARE

    def line(self, cells: Array) -> Floats:
        """The points of a route, broken by NaN at each hop: a portal, or a wrapped border."""
        points = self.positions(cells)
        if (passages := self.grid.setting.passages) is None:
            return points
        pairs = np.stack([cells[:-1], cells[1:]], axis=1)
        portals = {pair.tobytes() for pair in passages.portals}
        by_portal = np.array([pair.tobytes() in portals for pair in pairs], bool)
        steps, crosses = self._steps(pairs)
        hops = np.flatnonzero(by_portal | crosses)
        stubs = np.where(by_portal[hops, np.newaxis], np.nan, steps[hops] / 2)
        gaps = np.stack([points[hops] + stubs, stubs * np.nan, points[hops + 1] - stubs], axis=1)
        return np.insert(points, (hops + 1).repeat(3), gaps.reshape(-1, 2), axis=0)

    def _steps(self, pairs: Array) -> tuple[Floats, Mask]:
        """Each pair's way across the picture, and whether that is one step over a border."""
        direct = self.positions(pairs[:, 1]) - self.positions(pairs[:, 0])
        wraps = np.take(self.grid.movement.wrap, [self.across, self.down])
        laps = wraps * np.rint(direct / self.shape[::-1])
        around = direct - laps * self.shape[::-1]
        crosses = laps.any(axis=1) & (abs(around) <= 1).all(axis=1)
        return np.where(crosses[:, np.newaxis], around, direct), crosses

    def _sides(self, pairs: Array) -> tuple[Floats, Floats]:
        """The two ends of the side between each pair, and the step across it.

        One on a wrapped border is there twice, and one that faces the viewer is left out.
        """
        steps, crosses = self._steps(pairs)
        centres = self.positions(pairs[:, 0])
        centres = np.r_[centres, (self.positions(pairs[:, 1]) - steps)[crosses]]
        steps = np.r_[steps, steps[crosses]]
        gaps = np.linalg.norm(self.outline - steps[:, np.newaxis] / 2, axis=2)
        ends = centres[:, np.newaxis] + self.outline[gaps.argsort(axis=1)[:, :2]]
        return ends[steps.any(axis=1)], steps[steps.any(axis=1)]

    def _draw_sides(self, fences: Array, ledges: Array) -> None:
        shapes = require("matplotlib.collections", "plot")
        width = float(np.clip(100 / max(self.shape), 1, 3))
        style = {"linewidths": width, "capstyle": "round", "clip_on": False, "zorder": 1.5}
        edges, steps = self._sides(ledges)
        middles = edges.mean(axis=1, keepdims=True)
        teeth = np.hstack([middles + (edges - middles) * 0.4, middles + steps[:, np.newaxis] / 4])
        for collection in (
            shapes.PolyCollection(teeth, facecolors=LEDGE, zorder=1.5),
            shapes.LineCollection(edges, colors=LEDGE, label="ledges", **style),
            shapes.LineCollection(self._sides(fences)[0], colors=WALL, label="fences", **style),
        ):
            if collection.get_paths():
                self.ax.add_collection(collection, autolim=False)

    def _draw_portals(self, portals: Array) -> None:
        if len(portals) == 0:
            return
        tails, heads = self.positions(portals[:, 0]), self.positions(portals[:, 1])
        style = {"color": PORTAL, "zorder": 1.6}
        arrow = {"width": 0.003, "headwidth": 7, "headlength": 9, "headaxislength": 8, "alpha": 0.6}
        in_cells = {"angles": "xy", "scale_units": "xy", "scale": 1}
        self.ax.quiver(*tails.T, *(heads - tails).T, label="portals", **style, **arrow, **in_cells)
        self.ax.scatter(*tails.T, s=dot_size(len(tails)), linewidths=0, **style)

    def mark(self, cells: Array, color: str) -> None:
        colors = np.zeros((*self.shape, 4), np.float32)
        colors[cells[:, self.down], cells[:, self.across]] = (*_rgb(color), 0.75)
        self._paint(colors)

    def _paint(self, colors: Array) -> None:
        self.ax.imshow(colors, origin="upper")

    def _terrain(self) -> Array:
        """Each cell's colour: browner where it costs more, darker where more of it is wall."""
        network = self.grid.network
        walls = ~network.open_mask()
        expense = np.zeros(self.grid.shape, np.float32)
        if not network.uniform:
            logs = np.log(self.grid.node_costs)
            expense[~walls] = (logs - logs.min()) / (np.ptp(logs) or 1)
        if self.hidden is not None:
            walls, expense = np.sqrt(walls.mean(self.hidden)), expense.mean(self.hidden)
        ground = _blend(_rgb(CHEAP), _rgb(EXPENSIVE), expense)
        return np.dstack([_blend(ground, _rgb(WALL), walls), np.ones(self.shape, np.float32)])


class HexCanvas(GridCanvas):
    """Hexagons, on axes that still count rows and columns."""

    def positions(self, cells: Array) -> Floats:
        axis, shift = self.grid.movement.hex_axis, self.grid.movement.hex_shift
        centres = cells.astype(np.float64)
        centres[:, 1 - axis] += (cells[:, axis] + shift) % 2 / 2
        return centres[:, ::-1]

    @property
    def outline(self) -> Floats:
        corners: Floats = HEXAGON[:, ::-1] if self.grid.movement.hex_axis == 1 else HEXAGON
        return corners

    def _paint(self, colors: Array) -> None:
        flat_top = self.grid.movement.hex_axis == 1
        shown = colors[..., 3] > 0
        centres = self.positions(np.argwhere(shown))
        outlines = centres[:, np.newaxis] + self.outline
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

    line = positions

    def mark(self, numbers: Array, color: str) -> None:
        size = 4 * dot_size(len(self.points)) + 2
        self.ax.scatter(*self.points[numbers].T, s=size, c=color, linewidths=0)


class MeshCanvas:
    """A mesh as seen from above, with y up. Higher floors are browner, and hide lower ones."""

    def __init__(self, mesh: MeshRecord, ax: Any) -> None:
        self.mesh, self.ax = mesh, ax

    def draw(self) -> None:
        shapes, faces = require("matplotlib.collections", "plot"), self.mesh.faces
        heights = faces.total(faces.heights[faces.tails]) / faces.sizes
        order, outlines = heights.argsort(kind="stable"), np.split(faces.points, faces.first[1:-1])
        shades = (heights[order] - heights.min()) / (np.ptp(heights) or 1)
        is_large = len(faces) > 5000
        ground = shapes.PolyCollection(
            [outlines[face] for face in order],
            facecolors=_blend(_rgb(CHEAP), _rgb(EXPENSIVE), shades),
            edgecolors="face" if is_large else SEAM,
            linewidths=0.4,
            rasterized=is_large,
            label="faces",
        )
        sides = np.stack([faces.points, faces.points + faces.vectors], axis=1)[faces.twins < 0]
        style = {"linewidths": 0.3 if is_large else 1.2, "rasterized": is_large, "zorder": 1.5}
        self.ax.add_collection(ground)
        self.ax.add_collection(shapes.LineCollection(sides, colors=WALL, label="walls", **style))
        self.ax.set(facecolor=EDGE, xlabel="x", ylabel="z" if faces.up_axis == 1 else "y")
        self.ax.set_aspect("equal")
        self.ax.margins(0.02)
        self.ax.autoscale_view()

    def positions(self, places: Array) -> Floats:
        return self.mesh.geometry.plan_of(places)

    line = positions

    def mark(self, places: Array, color: str) -> None:
        self.ax.scatter(*self.positions(places).T, s=14, c=color, linewidths=0, zorder=1.8)


Canvas = GridCanvas | GraphCanvas | MeshCanvas
CANVASES: ByKind[Callable[[Any, Any], Canvas]] = ByKind(
    grid=lambda grid, ax: (HexCanvas if grid.movement.hex else GridCanvas)(grid, ax),
    graph=GraphCanvas,
    mesh=MeshCanvas,
)


def draw_route(canvas: Canvas, places: Array) -> None:
    if len(places):
        canvas.ax.plot(*canvas.line(places).T, color=ROUTE, linewidth=1.6, label="path")


def draw_routes(canvas: Canvas, routes: list[Array]) -> None:
    """Many routes in different colours, each from a dot to a star."""
    if not routes:
        return
    colors = [f"C{agent % 10}" for agent in range(len(routes))]
    width = float(np.clip(6 / math.sqrt(len(routes)), 0.3, 1.6))
    lines = require("matplotlib.collections", "plot").LineCollection(
        list(map(canvas.line, routes)), colors=colors, linewidths=width, alpha=0.8, label="paths"
    )
    canvas.ax.add_collection(lines, autolim=False)
    for end, marker, size, label in ((0, "o", 20, "starts"), (-1, "*", 70, "goals")):
        points = canvas.positions(np.array([route[end] for route in routes]))
        style = {"marker": marker, "s": size * width, "linewidths": 0, "zorder": 2.5}
        canvas.ax.scatter(*points.T, c=colors, label=label, **style)


def mark_ends(canvas: Canvas, places: Array) -> None:
    """A dot on the first, and a star on the last."""
    if len(places):
        style = {"color": ROUTE, "markeredgecolor": "white", "clip_on": False, "zorder": 2.5}
        start, goal = canvas.positions(places[[0, -1]])
        canvas.ax.plot(*start, "o", markersize=8, label="start", **style)
        canvas.ax.plot(*goal, "*", markersize=14, label="goal", **style)


def name_nodes(ax: Any, space: SpaceRecord, points: Floats) -> None:
    """Name a small graph's nodes, as plain text whatever characters they hold."""
    if space.has_coordinates or space.size > MAX_NAMES:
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
