"""The sections of `bench.targets`.

Each is a function that takes a `Run`, prints a table and scores its targets on `run.card`. To add
one, write it with a docstring of one line and list it in `bench.targets.SECTIONS`.
"""
