"""Maps, graphs, meshes and scenarios from files. A reader is imported when it is first needed.

Imports run one way: from the modules here to `grids`, `graphs`, `meshes`, `tiled` and `ldtk`, and
on to `common`. A function called `question_...` warns where a file loads, but may have been meant
otherwise.
"""

from fastmap.formats.dispatch import load, load_mesh
from fastmap.formats.scenario import Scenario, load_scenario

__all__ = ["Scenario", "load", "load_mesh", "load_scenario"]
