"""Checks of arguments, with errors that name the argument and quote its value."""

import math
import numbers
import operator
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from fastmap._base.limits import check_limit
from fastmap._base.types import Array, Floats

REALS = (numbers.Number, np.bool_)  # Decimal is a Number but not a Real


def whole_number(name: str, value: Any, minimum: int) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if number < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {number}")
    return number


def check_dims(name: str, dims: int) -> int:
    dims = whole_number(name, dims, 1)
    check_limit("dims", dims)
    return dims


def non_negative(name: str, value: Any, *, finite: bool = True) -> float:
    if type(value) not in (int, float) and not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {value!r}")
    try:
        number = float(value)
    except OverflowError:
        number = math.inf if value > 0 else -math.inf
    if number >= 0 and (number < math.inf or not finite):
        return number
    raise ValueError(f"{name} must be {'finite and ' * finite}at least 0, not {value!r}")


def flag(name: str, value: Any) -> bool:
    if isinstance(value, str | bytes):  # "false" would count as true
        raise TypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def one_of(name: str, value: Any, choices: Sequence[Any]) -> None:
    if not (isinstance(value, str | numbers.Integral) and value in choices):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def listed(items: Any) -> Any:
    """In a form that NumPy reads, which an iterator or a set is not."""
    is_readable = isinstance(items, Sequence) or hasattr(items, "__array__")
    return list(items) if isinstance(items, Iterable) and not is_readable else items


def real_array(name: str, values: Any, limit: str | None = None) -> Array:
    """An array of booleans, integers or floats, not copied if it already is one.

    Masked entries read as inf. `limit` names the limit on its size.
    """
    if type(values) is np.ndarray and values.dtype.char in "?bBhHiIlLqQefd" and values.size:
        if limit:
            check_limit(limit, values.size)
        return values
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array of numbers: {error}") from None
    if limit:
        check_limit(limit, max((array.size, *array.shape)))
    has_objects = array.dtype == object and all(isinstance(x, REALS) for x in array.flat)
    if not has_objects and array.dtype.kind not in "biuf":
        kind = array.dtype if array.ndim else type(values).__name__
        raise TypeError(f"{name} must be real numbers, not {kind}")
    if isinstance(values, np.ma.MaskedArray):
        array = np.where(values.mask, np.inf, array)
    return _narrowed(name, array) if has_objects or array.dtype.itemsize > 8 else array


def _narrowed(name: str, wide: Array) -> Array:
    """As float64, in which a value that rounded to 0 or inf would pass for a wall."""
    with suppress(OverflowError), np.errstate(over="ignore", under="ignore"):
        narrow = wide.astype(np.float64)
        extreme = (narrow == 0) | np.isinf(narrow)
        if (wide[extreme] == narrow[extreme]).all():
            return narrow
    raise ValueError(f"{name} has a value too large or too small for a float64")


def one_each(values: Array, count: int, name: str, things: str) -> Floats:
    if values.ndim > 1 or values.size not in (1, count):
        raise ValueError(
            f"{name} must be one number or one for each of the {count} {things}, "
            f"but has shape {values.shape}"
        )
    return np.array(values, np.float64, ndmin=1)


def first_invalid(values: Array) -> tuple[int, ...] | None:
    """The index of the first negative or NaN value."""
    if values.dtype.kind in "bu" or values.min(initial=0) >= 0:
        return None
    return tuple(map(int, np.unravel_index(np.argmin(values >= 0), values.shape)))


def frozen(array: Array) -> Array:
    array.setflags(write=False)
    return array
