"""`load` passes a grid's passages and frame on, and tells their faults from the file's."""

import numpy as np
import pytest

import fastmap
from fastmap import FormatError, Grid
from fastmap.formats.common.cells import Cells


@pytest.fixture
def file(tmp_path):
    np.save(tmp_path / "open.npy", np.ones((4, 5)))
    return tmp_path / "open.npy"


@pytest.mark.parametrize(
    "options",
    [
        {"fences": np.array([[(2, 3), (2, 4)]]), "ledges": [((1, 1), (1, 2))]},
        {"portals": [((0, 0), (3, 4), 0.5)], "wrap": (False, True)},
        {"hex": "odd-r", "wrap": True},
    ],
)
def test_the_rules_reach_the_grid(file, options):
    loaded, made = fastmap.load(file, **options), Grid(np.ones((4, 5)), **options)
    assert (loaded.to_scipy() != made.to_scipy()).nnz == 0


def test_a_wrong_option_is_not_blamed_on_the_file(file):
    with pytest.raises(ValueError, match="do not share a side") as caught:
        fastmap.load(file, fences=[((0, 0), (2, 2))])
    assert not isinstance(caught.value, FormatError)
    np.save(file, [[1, -1]])
    with pytest.raises(FormatError, match=r"open\.npy: .*negative"):
        fastmap.load(file, fences=[((0, 0), (0, 1))])


def test_the_callers_frame_overrides_the_files(file, monkeypatch):
    cells = Cells(np.ones((4, 5)), origin=(100, 200), cell_size=(8, 4))
    monkeypatch.setattr("fastmap.formats.grids.npy.read", lambda source: cells)
    for options, centre in [
        ({}, [104, 202]),
        ({"origin": (0, 0)}, [4, 2]),
        ({"cell_size": 1}, [100.5, 200.5]),
    ]:
        assert fastmap.load(file, **options).position_of((0, 0)).tolist() == centre
