"""An LDtk project's definitions, and the layers of one of its levels."""

from contextlib import suppress

from fastmap.formats.common.entries import Entry, parse_json
from fastmap.formats.common.problems import blame, listing
from fastmap.formats.common.source import Source
from fastmap.formats.ldtk.layers import Layer


def read_layers(source: Source, level: str | None) -> list[Layer]:
    """Those of a project's level or of a level's own file, from the top down."""
    document = parse_json(source.text)
    entries = _layers_of(_choose_level(document, level), source)
    project = _project_beside(source) if "layerInstances" in document.fields else document
    return [Layer(entry, project and project.entry("defs")) for entry in entries]


def _project_beside(source: Source) -> Entry | None:
    """LDtk saves a level's own file in a folder that is named after the project."""
    folder = source.path.parent.resolve().name
    with suppress(ValueError, OSError):  # the level loads without it, with a warning if need be
        return parse_json(Source(source.beside(f"../{folder}.ldtk"), source.encoding).text)
    return None


def _choose_level(project: Entry, option: str | None) -> Entry:
    worlds = [project, *project.entries("worlds")]
    levels = [level for world in worlds for level in world.entries("levels")]
    if "layerInstances" in project.fields:
        levels = [project]
    if not levels:
        raise ValueError("this is not an LDtk project with a level")
    names = [level.text("identifier") for level in levels]
    if option is None:
        if len(levels) > 1:
            raise ValueError(f"the levels are {listing(names)}: choose one with level=")
        return levels[0]
    key = option.strip().lower()
    found = [index for index, name in enumerate(names) if name.lower() == key]
    if len(found) > 1:
        raise ValueError(f"several levels are called {option!r}: pass level= one of {found[:30]}")
    if not found and key not in map(str, range(len(levels))):
        raise ValueError(f"there is no level {option!r}; from 0, the levels are {listing(names)}")
    return levels[found[0] if found else int(key)]


def _layers_of(level: Entry, source: Source) -> list[Entry]:
    if level.fields.get("layerInstances") is not None or not level.text("externalRelPath"):
        return level.entries("layerInstances")
    path = source.beside(level.text("externalRelPath"))
    with blame(path):
        return parse_json(Source(path, source.encoding).text).entries("layerInstances")
