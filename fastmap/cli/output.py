"""A command's result, as JSON for programs or as text for people. Ids keep their type."""

import json
import math
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np


class Result(NamedTuple):
    record: dict[str, Any]
    lines: list[str]
    succeeded: bool = True


def as_json(record: dict[str, Any]) -> str:
    return json.dumps(_plain(record), allow_nan=False)


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, str | int) else repr(value)


def printable(text: str) -> str:
    """One line that cannot steer a terminal, whatever a file or its name held."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def listing(record: Mapping[str, Any]) -> list[str]:
    """A line for each field that has a value."""
    shown = {key.replace("_", " "): value for key, value in record.items() if value is not None}
    width = max(map(len, shown))
    return [f"{key:{width}}  {_text(value)}" for key, value in shown.items()]


def table(rows: Sequence[Mapping[str, Any]], left: Container[str]) -> list[str]:
    """Rows with the same fields under a heading. All but the `left` ones are set to the right."""
    columns = []
    for key in rows[0]:
        texts = [key.replace("_", " "), *(_text(row[key]) for row in rows)]
        align, width = str.ljust if key in left else str.rjust, max(map(len, texts))
        columns.append([align(text, width) for text in texts])
    return ["  ".join(texts).rstrip() for texts in zip(*columns, strict=True)]


def with_commas(values: Iterable[Any]) -> str:
    """As an option takes them."""
    return ",".join(map(_text, values))


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list | tuple):
        return " x ".join(map(_text, value))
    return f"{value:.10g}" if isinstance(value, float) else str(value)
