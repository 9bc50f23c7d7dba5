"""A damaged file either loads or raises FormatError. FUZZ_EXAMPLES makes the run longer."""

import os
import re

import pytest
from format_samples import SAMPLES, SCENARIOS, write, write_beside
from hypothesis import given, settings
from hypothesis import strategies as st

import fastmap

FILES = {name: content for name, (content, _) in SAMPLES.items()} | SCENARIOS
PIECES = [b"", b"-1", b"0", b"2", b"1e999", b"nan", b"9" * 11, b"9" * 5000, b"1,5", b"null", b"[]"]
PIECES += [b"{}", b"true", b"\n", b" ", b"\t", b"\0", b"\xff\xfe", b"\\ud800", "²٣\u2028".encode()]
PIECES += [bytes([mark]) for mark in b"\"',;:<>&#%.*|"]
EDITS = st.lists(
    st.tuples(
        st.integers(0, 999),
        st.sampled_from([0, 1, 1, 1, 2, 5, 999]),
        st.sampled_from(PIECES) | st.binary(max_size=3) | st.integers(0, 999),
    ),
    min_size=1,
    max_size=4,
)


def damage(content, edits):
    """Replace runs of words and marks with other pieces, or with words from elsewhere in it."""
    tokens = re.findall(rb"\w+|\W", content.encode() if isinstance(content, str) else content)
    for place, length, piece in edits:
        start = place % len(tokens)
        piece = tokens[piece % len(tokens)] if isinstance(piece, int) else piece
        tokens[start : start + length] = [piece]
    return b"".join(tokens)


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::UserWarning")
@pytest.mark.parametrize("name", FILES)
@settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 60)))
@given(edits=EDITS)
def test_only_format_errors_come_out(tmp_path, monkeypatch, name, edits):
    monkeypatch.setattr(fastmap.limits, "cells", 10**5)
    monkeypatch.setattr(fastmap.limits, "nodes", 10**5)
    write_beside(tmp_path)
    path = write(tmp_path, name, damage(FILES[name], edits))
    try:
        loaded = (fastmap.load_scenario if name in SCENARIOS else fastmap.load)(path)
    except fastmap.FormatError as error:
        assert str(error).startswith(str(path))
    else:
        assert isinstance(loaded, fastmap.Grid | fastmap.Graph | fastmap.Scenario)
