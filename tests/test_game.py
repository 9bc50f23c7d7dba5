"""The example game, played without a window."""

from importlib import import_module
from pathlib import Path

import numpy as np
import pygame
import pytest
from PIL import Image
from scipy.spatial.distance import pdist

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def record(monkeypatch):
    monkeypatch.setenv("SDL_VIDEODRIVER", "dummy")
    monkeypatch.syspath_prepend(Path(__file__).parents[1] / "examples" / "game")
    yield import_module("record")
    pygame.quit()


def test_clicks_and_keys_build_dig_and_paint(record):
    game = record.Game()
    world = game.world
    wall = (20, 27)
    for tool, cost in [("Dig", 1), ("Build", np.inf), ("Mud", 4)]:
        record.click(game.view.buttons[tool].center)
        record.click(world.grid.position_of(wall).astype(int))
        game.frame()
        assert world.costs[wall] == cost

    pygame.event.post(pygame.Event(pygame.KEYDOWN, key=pygame.K_2))
    pygame.event.post(pygame.Event(pygame.MOUSEMOTION, pos=(440, -50), rel=(0, -200), buttons=[1]))
    pygame.event.post(pygame.Event(pygame.KEYDOWN, key=pygame.K_ESCAPE))
    game.frame()
    assert (world.costs[:10, 27] == 1).all() and not game.running


def test_units_take_legal_steps_and_never_pass_through_one_another(record):
    game = record.Game()
    world = game.world
    for _ in record.drag(game, "Build", [(0, 26), (31, 26)], 2):
        pass
    world.advance(1)
    grid, jumps = world.crowd.finder.space, 0
    cells, arcs = list(map(tuple, grid.nodes.tolist())), grid.to_scipy().tocoo()
    steps = {(cells[i], cells[j]) for i, j in zip(arcs.row, arcs.col, strict=True)}
    for _ in range(30):
        world.tick()
        before, after = world.last, world.crowd.positions
        moves = zip(map(tuple, before.tolist()), map(tuple, after.tolist()), strict=True)
        assert all(a == b or (a, b) in steps for a, b in moves)
        jumps += len(after) - len(world.in_view()[0])
        for world.progress in np.linspace(0, 1, 11):
            assert pdist(world.in_view()[0]).min() > 7  # cells have 16 pixels
    assert np.isinf(world.costs[:, 26]).all()
    assert len(after) >= 200 and jumps > 5 and world.deliveries > 20


def test_mud_slows_units(record):
    world = record.Game().world
    world.paint(set(map(tuple, world.grid.nodes.tolist())), 4)
    moves = 0
    for _ in range(8):
        world.tick()
        moves += (world.last != world.crowd.positions).any(axis=1)
    assert np.median(moves) == 2


def test_the_bar_the_camps_and_the_portal_take_no_paint(record):
    game = record.Game()
    world, (width, height) = game.world, game.view.field.size
    kept = world.grid.position_of([world.camps[0][0], world.portals[0][0]]).astype(int)
    for tool in "Build", "Mud":
        for position in game.view.buttons[tool].center, (width // 3, height), *kept:
            record.click(position)
        game.frame()
    assert np.array_equal(world.costs, world.grid.costs)


def test_units_step_off_a_wall_that_is_built_through_them(record):
    world = record.Game().world
    world.advance(3)
    world.paint({(row, 20) for row in range(32)}, np.inf)
    assert (world.crowd.positions[:, 1] == 20).any()
    world.advance(0.5)
    assert not (world.crowd.positions[:, 1] == 20).any()


def test_walled_in_units_set_out_once_freed(record):
    world = record.Game().world
    ground = set(map(tuple, world.grid.nodes.tolist()))
    world.paint(ground, np.inf)
    world.advance(1)
    before = world.crowd.positions
    world.paint(ground, 1)
    world.advance(1)
    assert (world.crowd.positions != before).any(axis=1).mean() > 0.9


def test_it_records_itself(record, tmp_path, monkeypatch):
    monkeypatch.setattr(record, "play", lambda game: record.drag(game, "Mud", [(0, 9), (5, 9)], 9))
    record.record(tmp_path / "a.gif", settling=0)
    with Image.open(tmp_path / "a.gif") as animation:
        assert (animation.n_frames, animation.size) == (3, (896, 552))
