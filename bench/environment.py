"""The virtual environment in build/peers, which holds the peers and a build of this checkout."""

import hashlib
import json
import os
import shutil
import subprocess
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / "build" / "peers"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
FAILURES = "FASTMAP_BENCH_FAILURES"  # tells the second process why each install failed
NEWEST_NEEDED = (3, 12)  # by semita


def installed(package: str) -> bool:
    return any(metadata.distributions(name=package))


def why_missing(package: str) -> str | None:
    failures: dict[str, str] = json.loads(os.environ.get(FAILURES, "{}"))
    return failures.get(package)


def move_to_peers(
    command: str, argv: Sequence[str] | None, options: Namespace, packages: Sequence[str]
) -> None:
    """Run the command again among the peers and exit, unless it is to run here."""
    if options.current_env or not packages:
        return
    if options.python or not PYTHON.exists():
        interpreter = options.python or _newer_python()
        _status(f"making {HOME} with {interpreter}")
        subprocess.run([interpreter, "-m", "venv", "--clear", HOME], check=True)
    _install_checkout()
    failures = {package: why for package in packages if (why := _install(package))}

    # From the root, the source folder would hide the installed fastmap: run a copy of bench.
    copy = HOME / "benchmarks"
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(ROOT / "bench", copy / "bench")
    variables = {**os.environ, "PYTHONPATH": str(copy), FAILURES: json.dumps(failures)}
    arguments = [*(sys.argv[1:] if argv is None else argv), "--current-env"]
    run = subprocess.run([PYTHON, "-P", "-m", f"bench.{command}", *arguments], env=variables)
    raise SystemExit(run.returncode)


def _install_checkout() -> None:
    """Build fastmap there, unless its sources are those of the last build."""
    digest = hashlib.sha256()
    for file in [ROOT / "setup.py", ROOT / "pyproject.toml", *sorted(ROOT.glob("fastmap/**/*"))]:
        if file.suffix in (".py", ".toml", ".pyx", ".pxd", ".pxi", ".h"):
            digest.update(file.read_bytes())
    stamp = HOME / "sources.sha256"
    if not stamp.exists() or stamp.read_text() != digest.hexdigest():
        if why := _install(f"{ROOT}[scipy,shapes,mesh,plot]"):
            raise SystemExit(f"fastmap: {why}")
        stamp.write_text(digest.hexdigest())


def _install(requirement: str) -> str | None:
    """None, or why it failed."""
    _status(f"installing {requirement}")
    command = [str(PYTHON), "-m", "pip", "install", "--disable-pip-version-check", requirement]
    run = subprocess.run(command, capture_output=True, text=True)
    if run.returncode == 0:
        return None
    errors = [line for line in run.stderr.splitlines() if line.lower().startswith("error")]
    return f"pip could not install it ({errors[0] if errors else run.stderr.strip()[-200:]})"


def _newer_python() -> str:
    """An interpreter that every peer supports, or failing that this one."""
    test = f"import sys; sys.exit(sys.version_info < {NEWEST_NEEDED})"
    for candidate in _interpreters():
        if subprocess.run([candidate, "-c", test], capture_output=True).returncode == 0:
            return candidate
    return sys.executable


def _interpreters() -> Iterator[str]:
    yield sys.executable
    yield from filter(None, map(shutil.which, ("python3.12", "python3.13", "python3")))
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    yield from map(str, sorted(pyenv.glob("versions/3.*/bin/python")))


def _status(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
