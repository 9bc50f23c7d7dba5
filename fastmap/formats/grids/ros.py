"""ROS occupancy maps: a YAML file that names an image and gives its thresholds."""

import math
from typing import Any

import numpy as np

from fastmap._base.extras import require
from fastmap._spaces.frame import Frame
from fastmap.formats.common.cells import Cells
from fastmap.formats.common.decimals import lone_number
from fastmap.formats.common.problems import LineError, blame, quote
from fastmap.formats.common.source import Source
from fastmap.formats.grids.pixels import read_pixels

# A map's YAML is a few lines, and PyYAML takes seconds over long or deeply bracketed text.
_LONGEST_YAML = 2**14
_MAX_BRACKETS = 200
_NEGATE = {"0": False, "false": False, "no": False, "1": True, "true": True, "yes": True}


def read(source: Source, *, unknown: str = "wall") -> Cells:
    """Read a map whose free cells are open. Row 0 is the image's top row."""
    fields = _Fields(source.text)
    image = source.beside(fields.text("image"))
    free, occupied = fields.fraction("free_thresh"), fields.fraction("occupied_thresh")
    if free > occupied:
        raise ValueError(f"free_thresh ({free}) is above occupied_thresh ({occupied})")
    negate = _NEGATE[fields.choice("negate", tuple(_NEGATE))]
    mode = fields.choice("mode", ("trinary", "scale", "raw"))
    with blame(image):
        levels, white, alpha, _ = read_pixels(Source(image), "ros", as_stored=True)

    # Each brightness is classified once, and the pixels look their class up.
    level = np.arange(white + 1)
    if mode == "raw":
        percent = np.round(level * 255 / white)
        occupancy = np.where(percent <= 100, percent / 100, np.nan)
    else:
        occupancy = (level if negate else white - level) / white
    # The ends of the scale are certain, even under thresholds of 0 and 1 that nothing can pass.
    is_free = (occupancy < free) | (occupancy == 0)
    is_occupied = (occupancy > occupied) | (occupancy == 1)
    cells = (~is_occupied if unknown == "open" else is_free)[levels]
    if alpha is not None:
        cells[alpha < 255] = unknown == "open"
    return Cells(cells, frame=_frame(fields, len(cells), source))


def _frame(fields: "_Fields", rows: int, source: Source) -> Frame | None:
    """In metres. ROS gives the lower left corner, and an angle counterclockwise about it."""
    try:
        (size,) = fields.numbers("resolution", 1)
        x, y, *yaw = fields.numbers("origin", 2, 3) if "origin" in fields.nodes else (0.0, 0.0)
        if size <= 0:
            raise ValueError("resolution must be above 0")
    except ValueError as error:  # the cells are right without it
        if fields.nodes.keys() & {"resolution", "origin"}:
            advice = "correct it, or pass the true values as in origin=(0, 0), cell_size=0.05"
            source.warn(f"{error}, so positions are in cells: {advice}")
        return None
    cos, sin = math.cos(sum(yaw)), math.sin(sum(yaw))
    top = x - rows * size * sin, y + rows * size * cos
    return Frame(top, (size, -size), (cos, -sin, sin, cos))


class _Fields:
    """The top-level values, as text. Nothing is constructed, so aliases are never expanded."""

    def __init__(self, text: str) -> None:
        yaml = require("yaml", "ros")
        if len(text) > _LONGEST_YAML:
            raise ValueError(f"{len(text):,} characters is too long for a ROS map's YAML file")
        if text.count("[") + text.count("{") > _MAX_BRACKETS:
            raise ValueError("there are too many brackets for a ROS map's YAML file")
        try:
            root = yaml.compose(text.expandtabs(1), yaml.BaseLoader)
        except (yaml.YAMLError, OverflowError) as error:
            mark = getattr(error, "problem_mark", None)
            cause = getattr(error, "problem", None) or " ".join(str(error).split())
            raise LineError(mark and mark.line + 1, f"the YAML is malformed ({cause})") from None
        self.nodes: dict[str, Any] = {}
        if not isinstance(root, yaml.MappingNode):
            return
        for key, node in root.value:
            if not isinstance(key.value, str):
                continue
            if self.nodes.setdefault(key.value.lower(), node) != node:
                raise LineError(key.start_mark.line + 1, f"{quote(key.value)} is given twice")

    def text(self, name: str) -> str:
        if name not in self.nodes:
            raise ValueError(f"a ROS map needs the field {name!r}")
        value = self.nodes[name].value
        if not isinstance(value, str):
            raise self._error(name, "a single value")
        return value.strip()

    def fraction(self, name: str) -> float:
        text = self.text(name)
        if 0 <= (value := lone_number(text)) <= 1:
            return value
        raise self._error(name, f"a number from 0 to 1, not {quote(text)}")

    def numbers(self, name: str, *counts: int) -> list[float]:
        """A number or a list of them, of one of these lengths."""
        value = self.nodes[name].value if name in self.nodes else []
        items = [value] if isinstance(value, str) else [getattr(x, "value", "") for x in value]
        numbers = [lone_number(item) if isinstance(item, str) else math.nan for item in items]
        if len(numbers) not in counts or not all(abs(number) < 1e100 for number in numbers):
            raise ValueError(f"{name} must be {'a number' if counts == (1,) else '[x, y, yaw]'}")
        return numbers

    def choice(self, name: str, choices: tuple[str, ...]) -> str:
        """One of `choices`; the first if the field is absent."""
        value = self.text(name).lower() if name in self.nodes else choices[0]
        if value not in choices:
            raise self._error(name, f"one of {', '.join(choices)}, not {quote(value)}")
        return value

    def _error(self, name: str, expected: str) -> LineError:
        return LineError(self.nodes[name].start_mark.line + 1, f"{name} must be {expected}")
