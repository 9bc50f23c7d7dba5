import enum
import errno
import os
import pickle
import shutil
import signal
import stat
import sys
from collections import namedtuple
from fractions import Fraction
from pathlib import Path
from unittest import mock

import numpy as np
import pytest
from finder_samples import (
    DOOR,
    WALL,
    assert_optimal,
    assert_same_finder,
    assert_same_space,
    every_sample,
    forbid_building,
    ring,
    sample,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from saved_files import SAVED, put_together, take_apart

import fastmap
from fastmap import Graph, Grid, PathFinder
from fastmap._base.facades import record_of
from fastmap._heuristics.table import arrange

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.fixture(scope="module")
def reloaded(tmp_path_factory):
    path = tmp_path_factory.mktemp("reloaded") / "level.fastmap"

    def save_and_load(finder):
        path.unlink(missing_ok=True)
        with mock.patch("os.fsync"):  # slow, and tested below
            finder.save(path)
        return PathFinder.load(path)

    return save_and_load


@pytest.fixture
def old(tmp_path):
    """A saved file to overwrite."""
    return shutil.copyfile(SAVED / "astar.fastmap", tmp_path / "level.fastmap")


def assert_untouched(old):
    assert old.read_bytes() == (SAVED / "astar.fastmap").read_bytes()
    assert list(old.parent.iterdir()) == [old]


@every_sample
@pytest.mark.parametrize("mmap", [False, True])
def test_a_loaded_finder_answers_alike_without_being_rebuilt(name, mmap, tmp_path, monkeypatch):
    finder, path = sample(name), tmp_path / "level.fastmap"
    finder.save(path)
    forbid_building(monkeypatch)
    loaded = PathFinder.load(str(path), mmap=mmap)
    assert_same_finder(loaded, finder)
    assert_same_finder(pickle.loads(pickle.dumps(loaded)), finder)
    loaded.save(tmp_path / "again")
    assert (tmp_path / "again").read_bytes() == path.read_bytes()
    assert put_together(take_apart(path.read_bytes())) == path.read_bytes()


def test_a_file_of_many_blocks_is_as_documented_and_checked_throughout(tmp_path):
    grid, path = Grid(np.ones((600, 700))), tmp_path / "open.fastmap"
    PathFinder(grid, fastmap.octile(grid)).save(path)
    data = path.read_bytes()
    assert len(data) > 2**20
    assert put_together(take_apart(data)) == data
    assert PathFinder.load(path).distance((0, 0), (0, 699)) == 699
    path.write_bytes(data[:-100] + b"\1" + data[-99:])
    with pytest.raises(fastmap.FormatError, match="bytes 1,048,576 to"):
        PathFinder.load(path)


@settings(max_examples=40)
@given(
    st.lists(st.sampled_from([0, 5e-324, 1e-300, 1, 2.5, 1e300, 1.7e308]), min_size=9, max_size=9),
    st.sampled_from(["auto", "hierarchy"]),
    st.booleans(),
    st.booleans(),
)
def test_weights_of_any_scale_come_back(reloaded, weights, method, on_grid, embed):
    space = Grid(np.reshape(weights, (3, 3)))
    if not on_grid:
        space = Graph.from_edges(range(9), [1, 2, 3, 4, 5, 0, 7, 3, 1], weights)
    finder = PathFinder(space, fastmap.embed(space) if embed else None, method=method)
    nodes = space.nodes
    assert np.array_equal(reloaded(finder).table(nodes, nodes), finder.table(nodes, nodes))


def test_a_door_reopens_without_embedding_after_a_load(reloaded, monkeypatch):
    closed = reloaded(sample("updated"))
    forbid_building(monkeypatch)
    assert_same_finder(closed.updated([DOOR], 1), sample("subgoals"))


@pytest.mark.parametrize("name", ["astar", "subgoals", "embedding", "maximum"])
def test_a_loaded_heuristic_is_remade_as_the_original_would_be(name, reloaded):
    cheaper = reloaded(sample(name)).updated([DOOR], 0.25)
    assert_same_finder(cheaper, sample(name).updated([DOOR], 0.25))


def test_a_heuristic_made_for_an_equal_space_needs_no_base(reloaded):
    finder = sample("astar")
    loaded = reloaded(PathFinder(Grid(finder.space.costs), finder.heuristic, method="astar"))
    assert_same_finder(loaded, finder)
    assert record_of(loaded).heuristic.space is record_of(loaded).space


@pytest.mark.parametrize("mmap", [False, True])
def test_arrays_stay_where_they_were_read(mmap):
    table = record_of(PathFinder.load(SAVED / "subgoals.fastmap", mmap=mmap)).heuristic.table
    owner = table.rows
    while isinstance(owner, np.ndarray) and owner.base is not None:
        owner = owner.base
    assert isinstance(owner, np.ndarray) != mmap
    assert owner.nbytes > (SAVED / "subgoals.fastmap").stat().st_size - 64
    assert table.rows.ctypes.data % 64 == 0
    assert not table.rows.flags.writeable


# Every format opens for ever. The files in tests/saved are never written again.


@pytest.mark.parametrize(
    "path",
    sorted(set(SAVED.rglob("*.fastmap")) - set(SAVED.rglob("mesh-*"))),  # see test_saved_meshes.py
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_a_file_of_each_format_opens(path):
    finder, fresh = PathFinder.load(path), sample(path.stem)
    assert_same_space(finder.space, fresh.space)
    assert_optimal(finder)
    assert record_of(finder).asked == record_of(fresh).asked
    assert record_of(fresh).asked in ("auto", finder.method)
    nodes = finder.space.nodes
    estimates = np.array([finder.estimate(nodes[0], node) for node in nodes])
    assert estimates.max() > 0
    assert (estimates <= finder.table(nodes[:1], nodes) * (1 + 1e-9)).all()


def test_a_door_of_format_1_reopens_and_saves_as_format_2(reloaded, monkeypatch):
    closed = PathFinder.load(SAVED / "updated.fastmap")
    forbid_building(monkeypatch)
    for finder in (closed.updated([DOOR], 1), closed.updated([WALL], 1), closed):
        assert_same_finder(reloaded(finder), finder)


def test_rows_are_arranged_as_in_the_files_that_exist():
    """Another arrangement would still load them, but only by copying, which defeats mmap."""
    assert arrange([16])[0] == [[*range(16)]]
    assert arrange([1] * 16)[0] == [[at] for lane in range(8) for at in (lane, lane + 8)]
    assert arrange([8, 8])[0] == [[0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 12, 13, 14, 15]]
    assert arrange([4, 1, 1, 1, 1])[0] == [[0, 1, 2, 3], [4], [5], [6], [7]]


def test_dimensions_in_any_order_give_the_same_heuristic(tmp_path):
    state = take_apart((SAVED / "astar.fastmap").read_bytes())
    table = state["heuristic"]["table"]
    table["rows"] = np.pad(table["rows"], ((0, 0), (0, 3)), constant_values=77)[:, ::-1]
    table["lanes"] = [[10 - at for at in group] for group in table["lanes"]]
    (tmp_path / "mirrored").write_bytes(put_together(state))
    assert_same_finder(*map(PathFinder.load, (tmp_path / "mirrored", SAVED / "astar.fastmap")))


# Node ids

NUMPY_SCALARS = [
    *(kind(5) for kind in (np.int8, np.uint64, np.float16, np.float32, np.float64, np.complex64)),
    *(np.True_, np.str_("é\0"), np.str_(""), np.bytes_(b"a\0"), np.bytes_(b"")),
    *(np.datetime64("2020-02-29"), np.timedelta64(3, "15m")),
]
ODD_IDS = ["\ud83d\ude00", "\U0001f600", "", -0.0, np.inf, -(2**53), 2**64, *NUMPY_SCALARS]
texts = st.text('a\0"\\\né\U0001f600')
node_ids = st.recursive(
    st.one_of(st.integers(), st.floats(), texts, st.binary(), st.booleans(), st.none())
    | st.sampled_from(ODD_IDS),
    lambda inner: st.lists(inner, max_size=3).map(tuple) | st.frozensets(texts | st.integers()),
    max_leaves=6,
)


def with_types(node):
    if type(node) in (tuple, frozenset):
        return type(node)(map(with_types, node))
    return type(node), repr(node)


def finder_with(node):
    graph = Graph.from_edges(["elsewhere"], [node])
    return PathFinder(graph, fastmap.zero(graph))


@settings(max_examples=60)
@given(node_ids)
def test_an_id_keeps_its_value_and_type(reloaded, node):
    assert with_types(reloaded(finder_with((node,))).space.nodes[1]) == with_types((node,))


@pytest.mark.parametrize("node", ODD_IDS, ids=ascii)
def test_an_unusual_id_is_found_again(reloaded, node):
    path = reloaded(finder_with((node,))).path("elsewhere", (node,))
    assert with_types(path.nodes[1]) == with_types((node,))


def test_an_integer_id_may_have_any_size(reloaded):
    assert reloaded(finder_with(-(10**5000))).distance("elsewhere", -(10**5000)) == 1


@pytest.mark.parametrize(
    "node",
    [
        Fraction(1, 2),
        (1, frozenset({1j})),
        enum.IntEnum("Room", "HALL").HALL,
        namedtuple("Spot", "x y")(1, 2),
        np.void(b"ab").dtype,
    ],
    ids=repr,
)
def test_another_id_is_refused_before_the_old_file_is_touched(node, old):
    with pytest.raises(TypeError, match=r"cannot save .* in a node id.*pickle the finder"):
        PathFinder(ring(["a", "b", node], False)).save(old)
    assert_untouched(old)


def test_whatever_nesting_is_saved_loads(reloaded, old):
    node = 0
    for depth in range(64):
        node = (tuple, frozenset)[depth % 2]([node])
    assert reloaded(finder_with(node)).space.nodes[1] == node
    with pytest.raises(ValueError, match="nested more than 64 deep"):
        finder_with((node,)).save(old)


# Replacing a file


@pytest.mark.parametrize("step", ["zlib.crc32", "os.fsync", "os.replace"])
@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left")])
def test_a_failed_save_leaves_the_old_file_whole(step, error, old, monkeypatch):
    def fail(*args):
        raise error

    finder = sample("subgoals")
    with monkeypatch.context() as patch, pytest.raises(type(error)):
        patch.setattr(step, fail)
        finder.save(old)
    assert_untouched(old)


@posix
def test_a_write_that_the_system_cuts_short_leaves_the_old_file_whole(old):
    import resource

    finder, limit = sample("subgoals"), resource.getrlimit(resource.RLIMIT_FSIZE)
    assert signal.getsignal(signal.SIGXFSZ) == signal.SIG_IGN
    with pytest.raises(OSError, match=r"level\.fastmap") as caught:
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limit[1]))
        try:
            finder.save(old)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limit)
    assert caught.value.errno == errno.EFBIG
    assert_untouched(old)


@posix
def test_permissions_are_the_old_files_or_the_default_ones(old, tmp_path):
    old.chmod(0o640)
    (tmp_path / "default").touch()
    for path in (old, tmp_path / "new"):
        sample("astar").save(path)
    assert stat.S_IMODE(old.stat().st_mode) == 0o640
    assert (tmp_path / "new").stat().st_mode == (tmp_path / "default").stat().st_mode


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr("os.access", lambda *args: False)  # the superuser may write anything
    with pytest.raises(PermissionError):
        sample("subgoals").save(old)
    assert_untouched(old)


@posix
def test_a_link_is_followed(old, tmp_path):
    link = tmp_path / "link"
    link.symlink_to(old.name)
    sample("subgoals").save(link)
    assert link.is_symlink()
    assert PathFinder.load(old).method == "subgoals"


@posix
def test_only_a_regular_file_is_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(OSError, match="Not a regular file"):
        sample("astar").save(tmp_path / "pipe")
    assert (tmp_path / "pipe").is_fifo()


def test_a_folder_is_not_replaced(tmp_path):
    with pytest.raises(IsADirectoryError):
        sample("astar").save(tmp_path)


@posix
def test_saving_over_a_mapped_file_leaves_its_readers_alone(old):
    mapped = PathFinder.load(old, mmap=True)
    mapped.save(old)
    sample("one-cell").save(old)
    assert_optimal(mapped)


@pytest.mark.skipif(os.name != "nt", reason="only Windows locks a mapped file")
def test_a_mapped_file_is_locked_until_its_finder_is_dropped(old):
    mapped = PathFinder.load(old, mmap=True)
    with pytest.raises(PermissionError, match=r"level\.fastmap"):
        sample("subgoals").save(old)
    assert_untouched(old)
    assert_optimal(mapped)
    del mapped
    sample("subgoals").save(old)
    assert PathFinder.load(old).method == "subgoals"


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_mapped_finder_holds_no_descriptor_and_is_unmapped_when_dropped(old):
    def mappings():
        return Path("/proc/self/maps").read_text().count(str(old.resolve()))

    descriptors = len(os.listdir("/proc/self/fd"))
    finders = [PathFinder.load(old, mmap=True) for _ in range(20)]
    assert len(os.listdir("/proc/self/fd")) <= descriptors
    assert mappings() == 20
    del finders[1:]
    assert mappings() == 1
    assert_optimal(finders[0])


@posix
@pytest.mark.parametrize("refusal", [None, errno.ENOTSUP, errno.EIO])
def test_the_drives_cache_is_flushed_where_the_system_leaves_that_to_us(old, monkeypatch, refusal):
    before, calls = old.read_bytes(), []

    def control(descriptor, command):
        calls.append((command, old.read_bytes() == before))
        if refusal:
            raise OSError(refusal, os.strerror(refusal))

    monkeypatch.setattr("fcntl.F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr("fcntl.fcntl", control)
    if refusal == errno.EIO:
        with pytest.raises(OSError, match=r"level\.fastmap"):
            sample("subgoals").save(old)
        assert_untouched(old)
    else:
        sample("subgoals").save(old)
        assert calls == [(51, True), (51, False)]  # the file, and then its new name


def test_a_missing_place_is_named(tmp_path):
    path = tmp_path / "nowhere" / "level.fastmap"
    for action in (sample("astar").save, PathFinder.load):
        with pytest.raises(FileNotFoundError) as caught:
            action(path)
        assert caught.value.filename == str(path)
