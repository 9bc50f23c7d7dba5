"""Meshes with queries and their true lengths, and generated levels of shapes."""

import math
from typing import Any

import numpy as np

import fastmap
from bench.workloads import Array, Workload, data_folder, load_grid, random_workload

Shapes = tuple[Array, Array]  # an area, and its obstacles


def any_angle_workload(name: str, count: int, size: int) -> Workload:
    """A map's recorded rows between cell centres. A generated map is priced with no heuristic."""
    grid, folder = load_grid(name, size), data_folder()
    mesh = fastmap.NavMesh.from_grid(grid)
    if folder and (file := folder / "any-angle" / f"{name}.csv").exists():
        rows = np.loadtxt(file, delimiter=",", skiprows=1)
        return Workload(name, mesh, rows[:, :2], rows[:, 2:4], rows[:, 4]).sample(count)
    cells = random_workload(name, grid, count)
    return priced(name, mesh, grid.position_of(cells.starts), grid.position_of(cells.goals))


def iron_harvest() -> Workload | None:
    if (folder := data_folder()) is None:
        return None
    file = folder / "mesh" / "scene_mp_2p_01.mesh"
    rows = fastmap.load_scenario(f"{file}.scen")
    return Workload("Iron Harvest", fastmap.load_mesh(file), rows.starts, rows.goals, rows.costs)


def priced(name: str, mesh: fastmap.NavMesh, starts: Array, goals: Array) -> Workload:
    costs = fastmap.PathFinder(mesh, fastmap.zero(mesh)).distances(starts, goals)
    return Workload(name, mesh, starts, goals, costs)


def random_points(mesh: fastmap.NavMesh, count: int) -> Array:
    """Starts and goals."""
    drawn = np.random.default_rng(0).uniform(0, mesh.vertices.max(axis=0), (2 * count, 2))
    return np.reshape([mesh.snap(point) for point in drawn], (2, count, 2))


def boxes(corners: Any, sizes: Any) -> Array:
    unit = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    found: Array = np.asarray(corners)[..., None, :] + unit * np.asarray(sizes)[..., None, :]
    return found


def rectangles() -> Shapes:
    """One screen of a game. The 100 rectangles are apart, so that every corner counts."""
    rng = np.random.default_rng(0)
    plots = np.mgrid[:10, :10].reshape(2, -1).T * (192, 108)
    corners = plots + rng.uniform(15, (60, 40), (100, 2))
    return boxes((0, 0), (1920, 1080)), boxes(corners, rng.uniform(20, (115, 52), (100, 2)))


def rooms(walls: int) -> Shapes:
    """Rooms of side 16. Each side has a door, and so two walls."""
    rng, side = np.random.default_rng(0), max(round(math.sqrt(walls / 4)), 2)
    corners = 16 * np.mgrid[:side, :side].reshape(2, -1).T
    parts = []
    for along in np.eye(2):
        door = rng.uniform(2, 12, (len(corners), 1))
        for begin, end in (0 * door, door), (door + 2, 0 * door + 16):
            parts.append(boxes(corners + begin * along, (end - begin) * along + along[::-1]))
    return boxes((0, 0), (16 * side,) * 2), np.concatenate(parts)


def pillars(count: int) -> Shapes:
    """Squares of side 1, scattered over a hundredth of the ground."""
    side = 10 * math.sqrt(count)
    corners = np.random.default_rng(0).uniform(0, side - 1, (count, 2))
    return boxes((0, 0), (side, side)), boxes(corners, (1, 1))
