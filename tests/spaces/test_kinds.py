"""What is looked up by the kind of a space covers every kind, and names one that it lacks."""

import pytest

from fastmap._canvas import CANVASES
from fastmap._spaces.facades import FACADES
from fastmap._spaces.space import SpaceRecord
from fastmap._storage.state import SPACES
from fastmap.cli.nodes import _PARSERS


def test_every_kind_can_be_shown_saved_drawn_and_parsed():
    records = {record.kind: record for record in SpaceRecord.__subclasses__()}
    assert records == SPACES
    assert records.keys() == FACADES.keys() == CANVASES.keys() == _PARSERS.keys()


def test_an_unknown_kind_is_named():
    with pytest.raises(NotImplementedError, match="a grid or a graph, but not a maze"):
        FACADES["maze"]
