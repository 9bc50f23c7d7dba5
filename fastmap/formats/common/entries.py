"""The objects of a JSON document, for the Tiled and LDtk readers."""

import json
from typing import Any

from fastmap.formats.common.problems import LineError, quote

# A key that no JSON object can hold, for the line of an entry that was made from XML.
LINE: Any = object()


class Entry:
    """An object whose fields are checked as they are taken."""

    def __init__(self, fields: Any) -> None:
        if not isinstance(fields, dict):
            raise ValueError(f"expected an object, found {quote(str(fields))}")
        self.fields: dict[str, Any] = fields
        self.line: int | None = fields.get(LINE)

    def text(self, name: str, default: str = "") -> str:
        """A field as stripped text."""
        value = self.fields.get(name)
        return default if value is None else str(value).strip()

    def integer(self, name: str, default: int | None = None) -> int:
        """A whole number that fits 32 bits."""
        if name not in self.fields and default is not None:
            return default
        text = self.text(name).removesuffix(".0")
        if not (text.removeprefix("-").isdecimal() and len(text) <= 11 and abs(int(text)) < 2**32):
            fault = f"must be a 32-bit whole number, not {quote(text)}" if text else "is missing"
            if text.isdecimal():
                fault = f"of {quote(text)} is past the limit of the format"
            raise LineError(self.line, f"{name!r} {fault}")
        return int(text)

    def real(self, name: str, default: float | None = None) -> float:
        """A number no larger than `integer` allows."""
        if name not in self.fields and default is not None:
            return default
        text = self.text(name)
        try:
            if abs(value := float(text)) < 2**32:
                return value
        except ValueError:
            pass
        fault = f"must be a number within ±2**32, not {quote(text)}" if text else "is missing"
        raise LineError(self.line, f"{name!r} {fault}")

    def texts(self, name: str) -> list[str]:
        """A list's items as text, empty if the field is absent."""
        return list(map(str, self._list(name)))

    def pair(self, name: str) -> tuple[float, float]:
        """A list of two numbers."""
        if len(items := self._list(name)) != 2:
            raise LineError(self.line, f"{name!r} must be a list of two numbers")
        return Entry({name: items[0]}).real(name), Entry({name: items[1]}).real(name)

    def entry(self, name: str) -> "Entry":
        """An object, empty if the field is absent."""
        return Entry(self.fields.get(name) or {})

    def entries(self, name: str) -> list["Entry"]:
        """A list of objects, empty if the field is absent."""
        return [Entry(item) for item in self._list(name)]

    def _list(self, name: str) -> list[Any]:
        if (value := self.fields.get(name)) is None:
            return []
        if not isinstance(value, list):
            raise LineError(self.line, f"{name!r} must be a list")
        return value


def parse_json(text: str) -> Entry:
    """The document's root."""
    try:
        return Entry(json.loads(text, parse_float=_number))
    except json.JSONDecodeError as error:
        raise LineError(error.lineno, f"the JSON is malformed or cut short ({error.msg})") from None


def _number(text: str) -> float:
    """JSON has one kind of number, and some writers give every tile's id a point."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value
