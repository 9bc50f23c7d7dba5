"""Benchmarks, each run from the repository's root and printing Markdown.

python -m bench.paper       the paper's Table 1 and curves
python -m bench.peers       other Python pathfinders, on grids and road networks
python -m bench.targets     every other speed and memory target, by section
python -m bench.scenarios   every scenario row, by all four methods
python -m pytest bench      the heuristics, under pytest-benchmark

FASTMAP_DATA names the folder of public maps. Without it they run on generated ones.
"""
