"""Benchmarks, each run from the repository's root and printing Markdown.

python -m bench.paper       the paper's Table 1 and curves
python -m bench.peers       other Python pathfinders, on grids and road networks
python -m bench.targets     every other speed and memory target, by section
python -m bench.scenarios   every scenario row, by all four methods
python -m pytest bench      the heuristics, under pytest-benchmark

FASTMAP_DATA names the folder of public data. Without it they run on generated maps. It holds:

    grid/*/NAME.map, NAME.map.scen          Moving AI's maps and scenarios
    voxel/*/NAME.3dmap                      its voxel maps, with their scenarios
    agents/NAME.map, NAME-random-1.scen     its instances for many agents; agents/small/ is optional
    road/                                   the files of `ROADS` in workloads.py
    dynamic/dao_arena2.scen                 a replay, with the file of patches that it names
    mesh/scene_mp_2p_01.mesh, .mesh.scen    Iron Harvest's mesh and its scenario
    any-angle/NAME.csv                      optional: a header, then x, y, x, y and a true length

With only some of these, choose the maps with --maps, and name the sections of bench.targets.
"""
