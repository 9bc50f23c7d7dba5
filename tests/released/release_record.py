"""What a release promises, read through the public API and the command line alone.

On the commit of a release, from the repository's root, write its record with

    python -m tests.released.release_record

and commit the new `<version>.json`. Every record in this folder is checked, and none is edited.
"""

import hashlib
import inspect
import json
from argparse import Action, ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterator
from contextlib import suppress
from inspect import Parameter
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest import mock

import fastmap
from fastmap.cli import main

Record = dict[str, dict[str, Any]]  # by section, then by the name of what is promised

FOLDER = Path(__file__).parent
SAVED = FOLDER.parent / "saved"
PROTOCOLS = ("__len__", "__iter__", "__getitem__", "__array__", "__class_getitem__")
SAMPLE_WORDS = ("-1", "0", "1", "0.5", "text")  # tell the types of flags apart


def current() -> Record:
    """The record of the fastmap that is imported."""
    arguments = dict(_arguments("fastmap", _parser()))
    flags = {
        name.removeprefix("fastmap info --").replace("-", "_"): facts
        for name, facts in arguments.items()
        if name.startswith("fastmap info --")
    }
    flags["is_wall"] = {}  # a function, so it has no flag
    options = _load_options(flags)
    hidden = {
        "load": dict.fromkeys(options),
        "load_mesh": dict.fromkeys(filter(_is_mesh_option, flags)),
        "find_path": _find_path_options(),
    }
    saved = sorted(filter(Path.is_file, SAVED.rglob("*")))
    return {
        "names": dict(_names(hidden)),
        "bases": {name: _bases(item) for name, item in _exports() if inspect.isclass(item)},
        "limits": {name: getattr(fastmap.limits, name) for name in _members(fastmap.limits)},
        "load choices": {name: choices for name, choices in options.items() if choices},
        "command line": arguments,
        "saved files": {file.relative_to(SAVED).as_posix(): _sha256(file) for file in saved},
    }


def _exports() -> Iterator[tuple[str, Any]]:
    for prefix, module in ("", fastmap), ("plot.", fastmap.plot):
        yield from ((prefix + n, getattr(module, n)) for n in module.__all__ if hasattr(module, n))


def _members(item: object) -> list[str]:
    declared = [n for base in getattr(item, "__mro__", ()) for n in inspect.get_annotations(base)]
    names = {*dir(item), *declared} - set(dir(Exception))
    return sorted(name for name in names if not name.startswith("_") or name in PROTOCOLS)


def _bases(cls: type) -> list[str]:
    public = [*_exports(), ("ValueError", ValueError)]
    return [name for name, base in public if base in cls.__mro__[1:]]


def _names(hidden: dict[str, dict[str, Any]]) -> Iterator[tuple[str, str]]:
    """Each name's kind, followed by its signature if it can be called."""
    for name, item in _exports():
        if inspect.isclass(item):
            yield name, f"class{_constructor(item)}"
            yield from ((f"{name}.{member}", _member(item, member)) for member in _members(item))
        elif callable(item):
            yield name, f"function{_signature(_parameters(item), hidden.get(name))}"
        else:
            yield name, "attribute"


def _constructor(cls: type) -> str:
    """Nothing for a class that only the library makes, which names no parameter."""
    with suppress(ValueError):
        parameters = _parameters(cls)
        if any(p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD) for p in parameters):
            return _signature(parameters)
    return ""


def _member(cls: type, name: str) -> str:
    member = getattr(cls, name, None)
    if name in PROTOCOLS:
        return "protocol"
    if not callable(member):
        return "attribute"
    if inspect.ismethod(member) or isinstance(inspect.getattr_static(cls, name), staticmethod):
        return f"classmethod{_signature(_parameters(member))}"
    return f"method{_signature(_parameters(member)[1:])}"


def _parameters(function: Callable[..., Any]) -> list[Parameter]:
    return [
        parameter.replace(annotation=Parameter.empty)
        for parameter in inspect.signature(function).parameters.values()
        if not parameter.name.startswith("_")
    ]


def _signature(parameters: list[Parameter], hidden: dict[str, Any] | None = None) -> str:
    """`hidden` spells out `**options`, so that naming them later is no change."""
    if hidden is not None and parameters and parameters[-1].kind is Parameter.VAR_KEYWORD:
        named = {parameter.name for parameter in parameters}
        parameters = parameters[:-1] + [
            Parameter(name, Parameter.KEYWORD_ONLY, default=default)
            for name, default in hidden.items()
            if name not in named
        ]
    return str(inspect.Signature([p.replace(default=_literal(p.default)) for p in parameters]))


def _literal(default: object) -> object:
    """A sentinel's repr differs between runs, so its type stands for it."""
    plain = default is Parameter.empty or isinstance(default, str | int | float | tuple | None)
    return default if plain else f"<{type(default).__name__}>"


def _grid_options() -> dict[str, Any]:
    return {p.name: p.default for p in _parameters(fastmap.Grid) if p.kind is p.KEYWORD_ONLY}


def _find_path_options() -> dict[str, Any]:
    options = {}
    for name, default in _grid_options().items():
        with suppress(TypeError):
            fastmap.find_path([[1]], (0, 0), (0, 0), **{name: default})
            options[name] = default
    return options


def _load_options(flags: dict[str, dict[str, Any]]) -> dict[str, list[str]]:
    """The flags that `load` takes as keywords, with the choices that it takes for a reader's."""
    options = {}
    with TemporaryDirectory() as folder:
        file = Path(folder, "one.map")
        file.write_text("type octile\nheight 1\nwidth 1\nmap\n.\n")
        for name, facts in flags.items():
            with suppress(TypeError):
                fastmap.load(file, **{name: None})
                choices = () if name in _grid_options() else facts.get("choices", ())
                options[name] = [c for c in choices if _takes(Path(folder, "absent"), name, c)]
    return options


def _is_mesh_option(name: str) -> bool:
    """An unknown option is refused before the file is missed."""
    with TemporaryDirectory() as folder:
        try:
            with suppress(FileNotFoundError):
                fastmap.load_mesh(Path(folder, "absent"), **{name: None})
        except TypeError:
            return False
    return True


def _takes(absent: Path, option: str, choice: str) -> bool:
    """A bad choice is refused before the file is missed."""
    try:
        with suppress(FileNotFoundError):
            fastmap.load(absent, **{option: choice})
    except ValueError:
        return False
    return True


def _parser() -> ArgumentParser:
    """The parser that `main` builds, caught as it starts to parse."""
    spy = mock.patch.object(
        ArgumentParser, "parse_known_args", autospec=True, side_effect=SystemExit
    )
    with spy as parse, suppress(SystemExit):
        main(["--help"])
    parser: ArgumentParser = parse.call_args.args[0]
    return parser


def _arguments(command: str, parser: ArgumentParser) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each command, and each spelling of each flag. A positional argument goes by its place."""
    yield command, {}
    place = 0
    for action in parser._actions:
        if isinstance(action.choices, dict):
            for name, subparser in action.choices.items():
                yield from _arguments(f"{command} {name}", subparser)
            continue
        place += not action.option_strings
        for spelling in action.option_strings or [f"<{place}>"]:
            yield f"{command} {spelling}", _facts(action)


def _facts(action: Action) -> dict[str, Any]:
    facts = {"values": 1 if action.nargs is None else action.nargs, "default": action.default}
    if action.required:
        facts["required"] = True
    if action.choices is not None:
        facts["choices"] = list(action.choices)
    elif action.nargs != 0 and action.type not in (None, str):
        facts["accepts"] = [word for word in SAMPLE_WORDS if _converts(action.type, word)]
    return facts


def _converts(convert: Any, word: str) -> bool:
    try:
        convert(word)
    except (ArgumentTypeError, ValueError):
        return False
    return True


def _sha256(file: Path) -> str:
    content = file.read_bytes()
    if file.name == ".gitattributes":  # text, so a checkout on Windows may change its line ends
        content = content.replace(b"\r\n", b"\n")
    return hashlib.sha256(content).hexdigest()


def write(folder: Path = FOLDER) -> Path:
    """Write this version's record, a line to a promise. One that exists is never replaced."""
    sections = []
    for section, promises in current().items():
        lines = (f"    {json.dumps(name)}: {json.dumps(item)}" for name, item in promises.items())
        sections.append(f'  "{section}": {{\n' + ",\n".join(lines) + "\n  }")
    file = folder / f"{fastmap.__version__}.json"
    with file.open("x", newline="\n") as output:
        output.write("{\n" + ",\n".join(sections) + "\n}\n")
    return file


if __name__ == "__main__":
    try:
        print(f"wrote {write()}")
    except FileExistsError as error:
        raise SystemExit(f"{error.filename} exists: raise fastmap.__version__ first") from None
