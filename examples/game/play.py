"""A small game on a Tiled level. Pick a tool, and drag the mouse to help or hinder the crowd."""

import numpy as np
import pygame
from view import TOOLS, View
from world import World

FRAME_RATE = 60
BRUSH = [(-4, -4), (-4, 4), (4, -4), (4, 4)]  # pixels from the mouse, so that a stroke has no gaps


class Game:
    def __init__(self) -> None:
        pygame.display.init()
        pygame.font.init()
        pygame.display.set_caption("fastmap: drag to build, dig or paint mud")
        self.world = World()
        self.view = View(self.world)
        self.tool, self.running = "Build", True

    def frame(self) -> None:
        for event in pygame.event.get():
            self._handle(event)
        self.world.advance(1 / FRAME_RATE)
        self.view.draw(self.tool)
        pygame.display.flip()

    def _handle(self, event: pygame.Event) -> None:
        if event.type == pygame.QUIT:
            self.running = False
        elif event.type == pygame.KEYDOWN:
            self.running = self.running and event.key != pygame.K_ESCAPE
            self.tool = dict(enumerate(TOOLS, pygame.K_1)).get(event.key, self.tool)
        elif event.type == pygame.MOUSEBUTTONDOWN and event.button == pygame.BUTTON_LEFT:
            for tool, box in self.view.buttons.items():
                if box.collidepoint(event.pos):
                    self.tool = tool
            self._stroke(event.pos, event.pos)
        elif event.type == pygame.MOUSEMOTION and event.buttons[0]:
            self._stroke(np.subtract(event.pos, event.rel), event.pos)

    def _stroke(self, start: tuple[int, int], end: tuple[int, int]) -> None:
        """Paint every cell on the way, however fast the mouse moved."""
        pixels = np.linspace(start, end, np.abs(np.subtract(end, start)).max() + 1)
        last = np.subtract(self.view.field.size, 1)
        pixels = pixels[((pixels >= 0) & (pixels <= last)).all(axis=1)]
        pixels = (pixels[:, None] + BRUSH).reshape(-1, 2).clip(0, last)
        cells = set(map(tuple, self.world.grid.cell_at(pixels).tolist()))
        self.world.paint(cells, TOOLS[self.tool])


if __name__ == "__main__":
    game, clock = Game(), pygame.Clock()
    while game.running:
        game.frame()
        clock.tick(FRAME_RATE)
    pygame.quit()
