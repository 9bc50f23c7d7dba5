import re
import runpy
import sys
from itertools import pairwise
from pathlib import Path

import pytest
from PIL import Image

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    monkeypatch.syspath_prepend(EXAMPLES)
    monkeypatch.chdir(tmp_path)

    def run(name, *arguments):
        monkeypatch.setattr(sys, "argv", [name, *arguments])
        runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        return capsys.readouterr().out

    return run


def test_the_demo_shows_a_route_and_a_saving_with_numpy_alone(run, monkeypatch):
    for name in "scipy", "scipy.sparse", "matplotlib", "tqdm":
        monkeypatch.setitem(sys.modules, name, None)
    text = run("demo.py")
    assert {"S", "*", "G"} <= set(text.split("\n\n")[1])
    assert float(re.search(r"\(([\d.]+)%\)", text)[1]) > 50


def test_the_whole_crowd_leaves(run):
    assert sum(map(int, re.findall(r"(\d+) left by", run("crowd.py")))) == 200


def test_a_closed_door_forces_the_detour(run):
    assert re.findall(r"[\d.]+", run("door.py")) == ["20.0", "34.0", "34.0", "20.0"]


def test_a_word_ladder_changes_one_letter_at_a_time(run):
    ladder = run("no_coordinates.py").splitlines()[0].split(" > ")
    assert (ladder[0], ladder[-1], len(ladder)) == ("cold", "warm", 5)
    assert all(sum(map(str.__ne__, a, b)) == 1 for a, b in pairwise(ladder))


def test_the_readme_picture_is_small(run):
    run("readme_picture.py", "out.png")
    assert Path("out.png").stat().st_size < 100_000
    with Image.open("out.png") as picture:
        assert picture.width > 2 * picture.height


def test_round_agents_of_two_sizes_take_different_routes(run):
    assert re.findall(r"([\d.]+) long", run("round_agents.py", "out.png")) == ["22.5", "29.5"]
    assert Path("out.png").stat().st_size < 100_000
