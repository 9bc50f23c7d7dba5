"""Draws the world, and a bar of tools and figures below it."""

import numpy as np
import pygame
from world import GRASS, LEVEL, MUD, WALL, World

TOOLS = {"Build": WALL, "Dig": GRASS, "Mud": MUD}
TILE, BAR = 16, 40  # pixels
TEAMS, CAMPS = ("#d6452f", "#2569c7"), ("#f0bfa8", "#aecbe8")
PORTAL, GLOW, FENCE = "#8a35c4", "#dcbdf2", "#6b4423"
PANEL, BUTTON, CHOSEN = "#232838", "#3b435c", "#f2c14e"


class View:
    def __init__(self, world: World) -> None:
        self.world = world
        rows, columns = world.grid.shape
        self.field = pygame.Rect(0, 0, columns * TILE, rows * TILE)
        self.screen = pygame.display.set_mode((self.field.width, self.field.height + BAR))
        self.buttons = {
            tool: pygame.Rect(8 + 84 * index, self.field.bottom + 6, 78, BAR - 12)
            for index, tool in enumerate(TOOLS)
        }
        self.font = pygame.font.Font(None, 22)
        self.tiles = pygame.image.load(LEVEL.with_name("tiles.png"))
        self.ground = pygame.Surface(self.field.size)
        self.shown = np.zeros(world.grid.shape)  # the costs that `ground` shows

    def draw(self, tool: str) -> None:
        world = self.world
        self._draw_ground()
        for portal in world.portals:
            first, last = world.grid.position_of([portal[0], portal[-1]])
            box = pygame.Rect(first, last - first).inflate(TILE + 4, TILE + 4)
            pygame.draw.rect(self.screen, GLOW, box, border_radius=10)
            pygame.draw.rect(self.screen, PORTAL, box, 3, border_radius=10)
        for position, team in zip(*world.in_view(), strict=True):
            pygame.draw.circle(self.screen, TEAMS[team], position, 5)
        self._draw_bar(tool)

    def _draw_ground(self) -> None:
        costs = self.world.costs
        for row, column in np.argwhere(costs != self.shown).tolist():
            box = pygame.Rect(column * TILE, row * TILE, TILE, TILE)
            tile = {GRASS: (row + column) % 2, MUD: 2, WALL: 3}[costs[row, column]]
            self.ground.blit(self.tiles, box, (tile * TILE, 0, TILE, TILE))
            for camp, cells in enumerate(self.world.camps):
                if (row, column) in cells:
                    self.ground.fill(CAMPS[camp // 2], box)
        self.shown = costs
        self.screen.blit(self.ground)
        for item in self.world.objects:
            if not item.closed:  # a polyline
                pygame.draw.lines(self.screen, FENCE, False, item.points, 3)

    def _draw_bar(self, chosen: str) -> None:
        world, middle = self.world, self.field.bottom + BAR // 2
        self.screen.fill(PANEL, (0, self.field.bottom, self.field.width, BAR))
        for key, (tool, box) in enumerate(self.buttons.items(), 1):
            pygame.draw.rect(
                self.screen, CHOSEN if tool == chosen else BUTTON, box, border_radius=5
            )
            self._write(f"{key} {tool}", PANEL if tool == chosen else "white", center=box.center)
        self._write(f"{len(world.last)} units", "white", midleft=(276, middle))
        self._write(f"{world.deliveries} delivered", "white", midleft=(364, middle))

        right = self.field.right - 8
        if world.tick_seconds:
            text = f"all moved in {1000 * np.mean(world.tick_seconds[-8:]):.2f} ms a tick"
            self._write(text, CHOSEN, midright=(right - 134, middle))
        for age, seconds in enumerate(reversed(world.tick_seconds), 1):
            height = min(round(20_000 * seconds) + 1, BAR - 12)
            self.screen.fill(CHOSEN, (right - 2 * age, middle + 14 - height, 2, height))

    def _write(self, text: str, colour: str, **place: tuple[int, int]) -> None:
        picture = self.font.render(text, True, colour)
        self.screen.blit(picture, picture.get_rect(**place))
