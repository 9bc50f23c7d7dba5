"""The picture of the peer benchmark."""

from collections.abc import Mapping
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, NullLocator, StrMethodFormatter

from bench.contest import Results
from bench.measures import MEMORY, QUERY_TIME, measures, total_times
from bench.report import Rows, figure, mean_of

COUNTS = np.geomspace(1, 1e6, 121)
OUR_LINES: dict[str, dict[str, Any]] = {
    "find_path": {"color": "tab:cyan", "linewidth": 2.8},
    "default": {"color": "tab:blue", "linewidth": 2.8},
    "astar": {"color": "tab:blue", "linestyle": ":"},
    "hierarchy": {"color": "tab:blue", "linestyle": "--"},
    "labels": {"color": "navy", "linewidth": 2.8},
}
PEER_COLOURS = (
    "tab:red",
    "tab:orange",
    "tab:olive",
    "tab:brown",
    "tab:gray",
    "tab:pink",
    "tab:green",
)


def draw(charts: Mapping[str, Results], file: Path) -> None:
    """A row for each kind of space: total time, then the time of a query and the memory."""
    picture = Figure(figsize=(13, 4 * len(charts) + 0.4), layout="constrained")
    panels = picture.subplots(len(charts), 3, squeeze=False, width_ratios=(5, 2, 2))
    for (title, results), (totals, *others) in zip(charts.items(), panels, strict=True):
        colours = _totals(totals, results)
        totals.set_title(f"{title}: total time, with the build", fontsize=10, weight="bold")
        tables = measures(results)
        for measure, axes in zip((QUERY_TIME, MEMORY), others, strict=True):
            _dots(axes, colours, tables[measure])
            axes.set_title(measure, fontsize=10)
        others[0].set_yticks(range(len(colours)), map(_label, colours))
    for axes in panels.flat:
        axes.xaxis.set_minor_locator(NullLocator())
        axes.yaxis.set_minor_locator(NullLocator())
        axes.grid(alpha=0.3)
        axes.spines[["top", "right"]].set_visible(False)
    picture.supxlabel(
        "Single calls; less is better. Lines and large dots are geometric means, and small dots "
        "are maps.",
        fontsize=10,
    )
    picture.savefig(file, dpi=90)


def _label(name: str) -> str:
    return f"fastmap {name}" if name in OUR_LINES else name


def _totals(axes: Axes, results: Results) -> dict[str, str]:
    """Draw a line for each pathfinder, and return their colours."""
    colours, spare = {}, cycle(PEER_COLOURS)
    for name, seconds in total_times(results, COUNTS).items():
        style = OUR_LINES.get(name) or {"color": next(spare)}
        axes.loglog(COUNTS, seconds, label=_label(name), **style)
        colours[name] = style["color"]
    axes.set(xlabel="queries", xlim=COUNTS[[0, -1]])
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.yaxis.set_major_formatter(EngFormatter("s"))
    axes.legend(loc="upper left", ncols=2, fontsize=9, frameon=False)
    return colours


def _dots(axes: Axes, colours: Mapping[str, str], rows: Rows) -> None:
    axes.set(xscale="log", yticks=[], ylim=(len(colours) - 0.4, -0.8))
    for y, (name, colour) in enumerate(colours.items()):
        values = [row[name] for row in rows.values()]
        axes.plot(values, [y] * len(values), ".", color=colour, alpha=0.35)
        if np.isfinite(mean := mean_of(rows, name)):
            axes.plot(mean, y, "o", color=colour)
            axes.text(mean, y - 0.22, figure(mean), ha="center", fontsize=8)
    axes.margins(x=0.1)
