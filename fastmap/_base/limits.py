"""Size limits, checked before anything is allocated for an input."""

from dataclasses import dataclass
from numbers import Real


@dataclass(slots=True)
class Limits:
    """The largest inputs accepted. Assign to a field of `fastmap.limits` to change one."""

    cells: int = 2**28
    nodes: int = 2**27
    edges: int = 2**30
    dims: int = 1024
    file_bytes: int = 2**31
    objects: int = 2**17
    vertices: int = 2**21

    def __setattr__(self, name: str, value: int) -> None:
        if not (isinstance(value, Real) and value >= 0):
            raise ValueError(f"fastmap.limits.{name} must be a number of at least 0, not {value!r}")
        object.__setattr__(self, name, value)


limits = Limits()


def check_limit(name: str, amount: int) -> None:
    """Raise ValueError if `amount` is past the limit called `name`."""
    limit = getattr(limits, name)
    if amount > limit:
        raise ValueError(
            f"{amount:,} {name.replace('_', ' ')} is past the limit of {limit:,}; "
            f"raise fastmap.limits.{name} to allow it"
        )
