"""The layout of the kernels' source, as docs/architecture.md describes it."""

import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "fastmap"
KERNELS = PACKAGE / "_kernels"
LAYERS = (  # noqa: SIM905
    "base search graph grid paths jps mesh heuristic domains query any_angle methods goals crowds"
).split()
SOURCES = sorted(path for path in KERNELS.rglob("*") if path.suffix in (".pyx", ".pxd", ".pxi"))

pytestmark = pytest.mark.skipif(not SOURCES, reason="the kernels' source is not beside the tests")


def used_by(source):
    """The kernels that a file cimports, imports or includes, as (layer, module)."""
    text = source.read_text()
    assert not re.search(r"^\s*(from|c?import) fastmap\b", text, re.M), "write it as relative"
    for dots, name in re.findall(r"^\s*from (\.+)([\w.]*) c?import", text, re.M):
        layer, module = (source.parent.name, name) if dots == "." else name.split(".")
        assert len(dots) <= 2, f"{source.name} reaches outside the kernels"
        yield layer, module
    yield from re.findall(r'^include "\.\./(\w+)/(\w+)\.pxi"', text, re.M)
    yield from re.findall(r'^cdef extern from "(\w+)/(\w+)\.h"', text, re.M)


def test_every_kernel_lies_in_a_layer():
    assert {source.parent for source in SOURCES} == {KERNELS / layer for layer in LAYERS}


def test_each_layer_uses_only_itself_and_those_below():
    upwards = [
        f"{source.parent.name}/{source.name} uses {layer}/{module}"
        for source in SOURCES
        for layer, module in used_by(source)
        if LAYERS.index(layer) > LAYERS.index(source.parent.name)
    ]
    assert upwards == []


def test_no_declarations_cimport_one_another_in_a_circle():
    uses = {(s.parent.name, s.stem): set(used_by(s)) for s in SOURCES if s.suffix != ".pyx"}
    order = list(graphlib.TopologicalSorter(uses).static_order())
    assert order.index(("base", "heap")) < order.index(("search", "astar"))


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_has_at_most_14_modules(layer):
    files = [path for path in (KERNELS / layer).iterdir() if path.suffix in (".py", ".h")]
    files += [source for source in SOURCES if source.parent.name == layer]
    assert len({path.stem for path in files} - {"__init__"}) <= 14


def test_each_file_opens_by_saying_what_it_is():
    assert [s.name for s in SOURCES if not s.read_text().startswith(("# ", '"""'))] == []


def test_one_module_uses_the_c_interface_of_numpy():
    users = [s.name for s in [*SOURCES, PACKAGE / "_core.pyx"] if "cimport numpy" in s.read_text()]
    assert users == ["arrays.pyx"]


def test_the_manual_lists_the_layers_from_the_top():
    manual = (ROOT / "docs" / "architecture.md").read_text()
    assert (
        re.findall(r"^\| `([a-z_]+)/` \|", manual.split("## The kernels")[1], re.M) == LAYERS[::-1]
    )


def test_every_kernel_that_a_comment_or_the_manual_names_exists():
    kernels = [*SOURCES, PACKAGE / "_core.pyx", *KERNELS.rglob("*.h")]
    missing = [
        f"{file.name} names {name}"
        for file in [*kernels, *PACKAGE.rglob("*.py"), *(ROOT / "docs").glob("*.md")]
        for name in re.findall(r"(?:\w+/)*\w+\.(?:pyx|pxd|pxi)\b", file.read_text("utf-8"))
        if not any(kernel.match(name) for kernel in kernels)
    ]
    assert missing == []
