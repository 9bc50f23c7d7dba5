"""`load` passes a grid's passages on, and tells their faults from the file's."""

import numpy as np
import pytest

import fastmap
from fastmap import FormatError, Grid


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
