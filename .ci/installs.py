"""Install the last commit as users would, and run the main job outside the checkout.

On each Python, a wheel built from the sdist and an install from a git URL both answer scenarios
with only NumPy, the oldest supported and the newest. The first wheel is built with the oldest
supported build tools, and also runs the core and reader tests on the oldest NumPy.

    python .ci/installs.py python3.11 python3.12 python3.13
"""

import argparse
import json
import os
import subprocess
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
PUBLIC_MAPS = ("dao/lak503d", "dao/brc300d", "mazes/maze512-32-0")
FIRST_NUMPY = {"3.12": "numpy==1.26.0", "3.13": "numpy==2.1.0"}  # the first with wheels for it
TEST_NEEDS = ("pytest", "tqdm", "hypothesis", "scipy", "networkx")
READER_NEEDS = ("pillow", "pyyaml", "zstandard", "shapely", "matplotlib")
MESH_NEEDS = ("pyclipper", "pythoncdt", "trimesh")


def run(*command, cwd=None):
    done = subprocess.run(command, cwd=cwd, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        raise SystemExit(f"{done.stdout}\nfailed: {' '.join(map(str, command))}")
    return done.stdout.strip()


def oldest(requirements):
    return [requirement.replace(">=", "==") for requirement in requirements]


class Environment:
    def __init__(self, python, folder):
        run(python, "-m", "venv", folder)
        self.scripts = folder / ("Scripts" if os.name == "nt" else "bin")
        self.version = self.python("-c", "import sys; print(*sys.version_info[:2], sep='.')")

    def python(self, *arguments):
        return run(self.scripts / "python", *arguments)

    def install(self, *arguments):
        self.python("-m", "pip", "install", "--quiet", "--no-compile", *arguments)

    @property
    def oldest_numpy(self):
        (declared,) = oldest(PROJECT["project"]["dependencies"])
        return FIRST_NUMPY.get(self.version, declared)


def scenario_maps(folder):
    """The public maps, or else one corridor that winds, so that every length is known."""
    if data := os.environ.get("FASTMAP_DATA"):
        return [Path(data, "grid", f"{name}.map").resolve() for name in PUBLIC_MAPS]
    side = 65
    walls = ["@" * (side - 1) + ".", "." + "@" * (side - 1)]
    rows = [walls[y // 2 % 2] if y % 2 else "." * side for y in range(side)]
    header = ["type octile", f"height {side}", f"width {side}", "map"]
    (folder / "coil.map").write_text("\n".join([*header, *rows, ""]))
    queries = [
        f"0 coil.map {side} {side} 0 0 0 {y} {(side + 1) * y // 2}" for y in range(4, side, 4)
    ]
    (folder / "coil.map.scen").write_text("\n".join(["version 1", *queries, ""]))
    return [folder / "coil.map"]


def answer_scenarios(environment, maps, label):
    rows = 0
    for path in maps:
        command = environment.scripts / "fastmap", "scenario", path, f"{path}.scen", "--json"
        result = json.loads(run(*command))
        assert result["rows"] and not result["wrong"], result
        rows += result["rows"]
    numpy = environment.python("-c", "import numpy; print(numpy.__version__)")
    print(f"Python {environment.version}, {label}, NumPy {numpy}: {rows} rows right", flush=True)


def check_install(python, folder, source, maps, label):
    environment = Environment(python, folder)
    environment.install(source)
    answer_scenarios(environment, maps, label)
    environment.install(environment.oldest_numpy)
    answer_scenarios(environment, maps, label)
    return environment


def build_sdist(python, clone, folder):
    builder = Environment(python, folder)
    builder.install("build", *oldest(PROJECT["build-system"]["requires"]))
    builder.python("-m", "build", "--sdist", "--no-isolation", "--outdir", folder, clone)
    (sdist,) = folder.glob("*.tar.gz")
    with tarfile.open(sdist) as archive:
        assert not [name for name in archive.getnames() if name.endswith((".c", ".so", ".pyd"))]
    return builder, sdist


def build_wheel(builder, sdist, folder, *options):
    builder.python(
        "-m", "pip", "wheel", "--no-deps", "--no-cache-dir", "-w", folder, *options, sdist
    )
    (wheel,) = folder.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    assert not [name for name in names if name.endswith((".c", ".h", ".pyx", ".pxd"))]
    assert {"fastmap/py.typed", "fastmap/_kernels/paths/path.pyi"} <= set(names)
    return wheel


def check_unbuilt(environment, clone):
    command = environment.scripts / "python", "-c", "import fastmap"
    done = subprocess.run(command, cwd=clone, capture_output=True, text=True)
    assert "pip install -e ." in done.stderr, done.stderr


def run_tests(environment, clone):
    environment.install(environment.oldest_numpy, *TEST_NEEDS, *READER_NEEDS, *MESH_NEEDS)
    layers = (
        "kernels",
        "spaces",
        "heuristics",
        "methods",
        "queries",
        "formats",
        "crowds",
        "meshes",
    )
    report = environment.python("-m", "pytest", "-q", *(clone / "tests" / name for name in layers))
    print(f"Tests on the oldest NumPy: {report.splitlines()[-1]}")


def main(pythons, work):
    clone, maps = work / "clone", scenario_maps(work)
    run("git", "clone", "--quiet", ROOT, clone)
    os.chdir(work)
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    builder, sdist = build_sdist(pythons[0], clone, work / "oldest-tools")
    check_unbuilt(builder, clone)
    from_wheels = []
    for number, python in enumerate(pythons):
        folder = work / str(number)
        if number == 0:
            wheel = build_wheel(builder, sdist, folder, "--no-build-isolation")
        else:
            wheel = build_wheel(Environment(python, folder / "builder"), sdist, folder)
        from_wheels.append(check_install(python, folder / "wheel", wheel, maps, "wheel"))
        check_install(python, folder / "git", f"git+{clone.as_uri()}", maps, "git URL")
    run_tests(from_wheels[0], clone)
    os.chdir(ROOT)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pythons", nargs="+", help="interpreters, by name or absolute path")
    with tempfile.TemporaryDirectory() as temporary:
        main(parser.parse_args().pythons, Path(temporary))
