"""The guard fails on a change, and passes an addition."""

import json
import shutil
from argparse import ArgumentParser

import pytest
import release_record
from release_breaks import breaks, keeps_name
from release_record import current

import fastmap

SIGNATURE = "function(a, /, b, c=1, *, d='x')"


@pytest.fixture(scope="module")
def before():
    return current()


@pytest.mark.parametrize(
    ("old", "new", "kept"),
    [
        (SIGNATURE, SIGNATURE, True),
        (SIGNATURE, "function(z, b, c=1, *, d='x')", True),
        (SIGNATURE, "function(a, /, b, c=1, e=2, *, f=3, d='x', **more)", True),
        (SIGNATURE, "function(a, /, b=0, c=1, *, d='x')", True),
        (SIGNATURE, "function(a, /, z, c=1, *, d='x')", False),
        (SIGNATURE, "function(a, b, /, c=1, *, d='x')", False),
        (SIGNATURE, "function(a, /, b, e=2, c=1, *, d='x')", False),
        (SIGNATURE, "function(a, /, b, *, c=1, d='x')", False),
        (SIGNATURE, "function(a, /, b, c=1, d='x')", False),
        (SIGNATURE, "function(a, /, b, c=True, *, d='x')", False),
        (SIGNATURE, "function(a, /, b, c, *, d='x')", False),
        (SIGNATURE, "function(a, /, b, c=1, *, d='y')", False),
        (SIGNATURE, "function(a, /, b, c=1, **options)", False),
        (SIGNATURE, "function(a, /, b, c=1, *, d='x', e)", False),
        ("function(*all)", "function(*each, e=1)", True),
        ("function(*all)", "function(e=1, *all)", False),
        ("function(*all)", "function(all)", False),
        ("class", "class(a)", True),
        ("class(a)", "class", False),
        ("attribute", "method()", False),
        ("classmethod(a)", "method(a)", False),
    ],
)
def test_signatures(old, new, kept):
    assert keeps_name(old, new) is kept


def only_break(before):
    (line,) = breaks(before, current())
    return line


@pytest.mark.parametrize(
    ("owner", "name", "value", "cause"),
    [
        (fastmap, "zero", lambda graph: None, "zero was function(space"),
        (fastmap.Grid, "smooth", lambda self, path, more: None, "Grid.smooth was"),
        (fastmap.plot, "path", lambda space, path: None, "plot.path was"),
        (fastmap, "FormatError", type("FormatError", (Exception,), {}), "bases: FormatError"),
        (fastmap.limits, "dims", 5, "limits: dims was"),
        (fastmap, "find_path", lambda costs, start, goal: None, "find_path was"),
    ],
)
def test_a_changed_name_is_caught(before, monkeypatch, owner, name, value, cause):
    monkeypatch.setattr(owner, name, value)
    assert cause in only_break(before)


def test_a_removed_name_is_caught(before, monkeypatch):
    monkeypatch.delattr(fastmap, "octile")
    assert only_break(before) == "names: octile is gone"


def test_options_may_become_keywords(monkeypatch):
    real = fastmap.find_path

    def loose(costs, start, goal, **options):
        return real(costs, start, goal, **options)

    def named(
        costs, start, goal, *, connectivity=None, cut_corners="never", step_cost="mean", hex=None
    ): ...

    released = json.loads((release_record.FOLDER / "0.1.0.json").read_text())
    for function in loose, named:
        monkeypatch.setattr(fastmap, "find_path", function)
        assert keeps_name(released["names"]["find_path"], current()["names"]["find_path"])


def test_a_lost_reader_option_or_choice_is_caught(before, monkeypatch):
    real = fastmap.load

    def load(path, **options):
        if "walls" in options:
            raise TypeError
        if options.get("format") == "mtx":
            raise ValueError
        return real(path, **options)

    monkeypatch.setattr(fastmap, "load", load)
    found = [line.partition(" was ")[0] for line in breaks(before, current())]
    assert found == ["names: load", "load choices: format"]


def edit_route(monkeypatch, edit):
    """Have the guard see the real parser after `edit(route, its flags, all commands)`."""
    parser = release_record._parser()
    (commands,) = (a.choices for a in parser._actions if isinstance(a.choices, dict))
    edit(commands["route"], commands["route"]._option_string_actions, commands)
    monkeypatch.setattr(release_record, "_parser", lambda: parser)


@pytest.mark.parametrize(
    ("flag", "field", "value"),
    [
        ("--seed", "option_strings", ["--random-seed"]),
        ("--seed", "default", 7),
        ("--seed", "required", True),
        ("--seed", "nargs", 2),
        ("--seed", "choices", [0, 1]),
        ("--threshold", "type", int),
        ("--method", "choices", ["auto", "astar"]),
    ],
)
def test_a_changed_flag_is_caught(before, monkeypatch, flag, field, value):
    edit_route(monkeypatch, lambda route, flags, _: setattr(flags[flag], field, value))
    assert f"fastmap route {flag} " in only_break(before)


@pytest.mark.parametrize("name", ["--new", "new"])
def test_a_new_required_argument_is_caught(before, monkeypatch, name):
    options = {"required": True} if name == "--new" else {}
    edit_route(monkeypatch, lambda route, *_: route.add_argument(name, **options))
    assert only_break(before).endswith("is new and required")


def test_a_removed_command_is_caught(before, monkeypatch):
    edit_route(monkeypatch, lambda route, flags, commands: commands.pop("route"))
    assert "command line: fastmap route is gone" in breaks(before, current())


def test_additions_pass(before, monkeypatch):
    def add(route, flags, commands):
        route.add_argument("--new")
        flags["--method"].choices = [*flags["--method"].choices, "new"]
        commands["new"] = ArgumentParser()
        commands["new"].add_argument("map")

    edit_route(monkeypatch, add)
    monkeypatch.setattr(fastmap.Grid, "new", lambda self: None, raising=False)
    assert current() != before
    assert breaks(before, current()) == []


@pytest.mark.parametrize("name", ["astar.fastmap", "format-3/footprint.fastmap"])
def test_saved_files_may_be_added_but_not_touched(name, before, monkeypatch, tmp_path):
    saved = shutil.copytree(release_record.SAVED, tmp_path / "saved")
    monkeypatch.setattr(release_record, "SAVED", saved)
    (saved / "new.fastmap").touch()
    assert breaks(before, current()) == []
    (saved / name).write_bytes(b"other")
    assert only_break(before).startswith(f"saved files: {name} was")


def test_a_record_reads_back_and_is_never_replaced(before, tmp_path):
    assert json.loads(release_record.write(tmp_path).read_text()) == before
    with pytest.raises(FileExistsError):
        release_record.write(tmp_path)
