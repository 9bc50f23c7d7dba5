"""Public classes are thin *facades* over *records*.

A record, such as `GridRecord`, holds the data in plain fields, and is what the library's modules
pass to one another. Its facade, such as `Grid`, wraps it and shows users only the public names.
"""

from typing import Any, Generic, TypeVar

R = TypeVar("R", covariant=True)
T = TypeVar("T")
F = TypeVar("F", bound="Facade[Any]")


class Facade(Generic[R]):
    """Refuses new public attributes, and pickles as its record."""

    _record: R

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"cannot set {name!r}: a {type(self).__name__} is immutable")
        super().__setattr__(name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        return facade_of, (type(self), self._record)

    def __repr__(self) -> str:
        return repr(self._record)


def record_of(facade: Facade[T]) -> T:
    return facade._record


def facade_of(kind: type[F], record: object) -> F:
    facade = kind.__new__(kind)
    facade.__dict__["_record"] = record  # a call of __setattr__ would double the time
    return facade
