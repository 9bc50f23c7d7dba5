"""The picture of the peer benchmark."""

import math
from collections.abc import Mapping
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from bench.report import Rows, figure, mean_of
from bench.solvers import METHODS


def draw(charts: Mapping[str, Mapping[str, Rows]], file: Path) -> None:
    """A row of panels for each kind of space, and a panel for each measure."""
    picture = Figure(figsize=(13, 3 * len(charts) + 0.4), layout="constrained")
    panels = picture.subplots(len(charts), 4, squeeze=False, sharey="row")
    for (title, measures), row in zip(charts.items(), panels, strict=True):
        first_table = next(iter(measures.values()))
        names = list(next(iter(first_table.values())))
        for (measure, rows), axes in zip(measures.items(), row, strict=True):
            _panel(axes, names, rows)
            axes.set_title(measure, fontsize=10)
        ticks = [f"fastmap {name}" if name in METHODS else name for name in names]
        row[0].set(yticks=range(len(names)), yticklabels=ticks, ylim=(len(names) - 0.4, -0.8))
        row[0].set_ylabel(title, weight="bold")
    picture.supxlabel(
        "Single calls; less is better. Large dots are geometric means, and small ones are maps.",
        fontsize=10,
    )
    picture.savefig(file, dpi=90)


def _panel(axes: Axes, names: list[str], rows: Rows) -> None:
    axes.set_xscale("log")
    for y, name in enumerate(names):
        colour = "tab:blue" if name in METHODS else "dimgray"
        values = [float(row[name]) for row in rows.values() if name in row]
        finite = [value for value in values if math.isfinite(value)]
        axes.plot(finite, [y] * len(finite), ".", color=colour, alpha=0.35)
        if math.isfinite(mean := mean_of(rows, name)):
            axes.plot(mean, y, "o", color=colour)
            axes.text(mean, y - 0.22, figure(mean), ha="center", fontsize=8)
        elif math.inf in values:
            note = f"never on {values.count(math.inf)} of {len(values)}"
            axes.text(
                0.98, y - 0.22, note, ha="right", fontsize=8, transform=axes.get_yaxis_transform()
            )
    axes.xaxis.set_minor_locator(NullLocator())
    axes.margins(x=0.1)
    axes.grid(axis="x", alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
