"""Maps, graphs and scenarios from files. A format's reader is imported when it is first needed.

Imports run one way: from the modules here to `grids`, `graphs`, `tiled` and `ldtk`, and on to
`common`.
"""

from fastmap.formats.dispatch import load
from fastmap.formats.scenario import Scenario, load_scenario

__all__ = ["Scenario", "load", "load_scenario"]
