"""Which differences between two records break a promise. Additions do not."""

import ast
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from release_record import Record


class Argument(NamedTuple):
    name: str
    kind: str
    default: str | None  # as source text


def breaks(released: Record, now: Record) -> list[str]:
    """A line for each promise of `released` that `now` does not keep."""
    found = []
    for section, promises in released.items():
        for name, old in promises.items():
            if name not in now[section]:
                found.append(f"{section}: {name} is gone")
            elif not _KEEPS[section](old, new := now[section][name]):
                found.append(f"{section}: {name} was {old}, and is {new}")
    old_arguments = released["command line"]
    for name, facts in now["command line"].items():
        command = name.rpartition(" ")[0]
        if facts.get("required") and name not in old_arguments and command in old_arguments:
            found.append(f"command line: {name} is new and required")
    return found


def keeps_name(old: str, new: str) -> bool:
    """Whether the kind is the same, and every call that was valid means what it did."""
    (old_kind, _, old_rest), (new_kind, _, new_rest) = old.partition("("), new.partition("(")
    if old_kind != new_kind or not old_rest:
        return old_kind == new_kind
    if not new_rest:
        return False
    unmatched = dict(_arguments(new_rest))
    for key, before in _arguments(old_rest):
        after = unmatched.pop(key, None)
        if after is None or before.default not in (None, after.default):
            return False
        if before.kind == "either" and (after.name, after.kind) != (before.name, before.kind):
            return False
    takes_rest = "*" in dict(_arguments(old_rest))  # a new position would take one of those
    return all(
        added.kind == "variadic"
        or (added.default is not None and (added.kind == "keyword" or not takes_rest))
        for added in unmatched.values()
    )


def _arguments(rest: str) -> Iterator[tuple[int | str, Argument]]:
    """A signature's arguments, each under what a call finds it by: position, keyword or stars."""
    function = ast.parse(f"def _({rest}: ...").body[0]
    assert isinstance(function, ast.FunctionDef)
    args = function.args
    positional = args.posonlyargs + args.args
    defaults = [None] * (len(positional) - len(args.defaults)) + args.defaults
    for place, (arg, default) in enumerate(zip(positional, defaults, strict=True)):
        kind = "either" if arg in args.args else "positional"
        yield place, Argument(arg.arg, kind, _source(default))
    for arg, default in zip(args.kwonlyargs, args.kw_defaults, strict=True):
        yield arg.arg, Argument(arg.arg, "keyword", _source(default))
    for stars, variadic in ("*", args.vararg), ("**", args.kwarg):
        if variadic:
            yield stars, Argument(variadic.arg, "variadic", None)


def _source(default: ast.expr | None) -> str | None:
    return None if default is None else ast.unparse(default)


def _keeps_flag(old: dict[str, Any], new: dict[str, Any]) -> bool:
    required = old.get("required", False)
    return (
        old.get("values") == new.get("values")
        and (required or (old.get("default") == new.get("default") and not new.get("required")))
        and all(
            key not in new or (key in old and _keeps_all(old[key], new[key]))
            for key in ("choices", "accepts")
        )
    )


def _keeps_all(old: list[Any], new: list[Any]) -> bool:
    return set(old) <= set(new)


def _same(old: object, new: object) -> bool:
    return old == new


_KEEPS: dict[str, Callable[[Any, Any], bool]] = {
    "names": keeps_name,
    "bases": _keeps_all,
    "limits": _same,
    "load choices": _keeps_all,
    "command line": _keeps_flag,
    "saved files": _same,
}
