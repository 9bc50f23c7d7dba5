"""Plays the game without a window, and saves it as the README's animation.

python examples/game/record.py docs/images/game.gif
"""

import os
import sys
from collections.abc import Iterator

import numpy as np
import pygame
from PIL import Image
from play import FRAME_RATE, Game

SKIP = 4  # frames of the game for each of the animation
# The tool, and the cells at the ends of its stroke.
STROKES = [
    ("Build", (9, 30), (17, 30)),
    ("Dig", (19, 25), (19, 30)),
    ("Mud", (1, 14), (7, 11)),
]


def click(position: tuple[int, int]) -> None:
    pygame.event.post(pygame.Event(pygame.MOUSEBUTTONDOWN, pos=position, button=1))


def drag(game: Game, tool: str, cells: list[tuple[int, int]], frames: int) -> Iterator[np.ndarray]:
    """Pick a tool and draw with it, giving the mouse's position after each frame."""
    way = np.linspace(*game.world.grid.position_of(cells), frames).astype(int)
    click(game.view.buttons[tool].center)
    click(tuple(way[0]))
    for position, step in zip(way, np.diff(way, axis=0, prepend=way[:1]), strict=True):
        pygame.event.post(pygame.Event(pygame.MOUSEMOTION, pos=position, rel=step, buttons=[1]))
        game.frame()
        yield position


def play(game: Game) -> Iterator[np.ndarray | None]:
    for tool, *cells in STROKES:
        for _ in range(32):
            yield game.frame()
        yield from drag(game, tool, cells, 44)
    for _ in range(60):
        yield game.frame()


def record(path: str, settling: int = 8 * FRAME_RATE) -> None:
    game, pictures = Game(), []
    for _ in range(settling):  # the crowd forms its streams
        game.frame()
    for number, mouse in enumerate(play(game)):
        if number % SKIP == 0:
            screen = game.view.screen
            if mouse is not None:
                arrow = mouse + np.array([(0, 0), (0, 20), (6, 15), (14, 14)])
                pygame.draw.polygon(screen, "white", arrow)
                pygame.draw.polygon(screen, "black", arrow, 2)
            pictures.append(
                Image.frombytes("RGB", screen.size, pygame.image.tobytes(screen, "RGB"))
            )
    # The commonest colours, exactly: small ones would otherwise shift the large areas.
    counted = sorted(pictures[-1].getcolors(2**16), reverse=True)[:40]
    palette = Image.new("P", (1, 1))
    palette.putpalette([channel for _, colour in counted for channel in colour])
    first, *rest = (
        picture.quantize(palette=palette, dither=Image.Dither.NONE) for picture in pictures
    )
    first.save(path, save_all=True, append_images=rest, duration=1000 * SKIP / FRAME_RATE, loop=0)


if __name__ == "__main__":
    os.environ["SDL_VIDEODRIVER"] = "dummy"
    record(sys.argv[1])
