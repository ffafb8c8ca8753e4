"""Frozen dataclasses that are quick to define and to make.

`dataclass(frozen=True)` compiles six methods for each class, in every run; for ours together that took as long as
loading numpy. A record compiles only its `__init__` and shares the rest. It is mypy that keeps it frozen.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform, overload

Class = TypeVar("Class", bound=type)


@overload
def record(cls: Class, /) -> Class: ...
@overload
def record(*, kw_only: bool = False, eq: bool = True) -> Callable[[Class], Class]: ...
@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: Any = None, /, *, kw_only: bool = False, eq: bool = True) -> Any:
    def made(cls: Any) -> Any:
        # Without a docstring, `dataclass` would work one out from the signature.
        cls.__doc__ = cls.__doc__ or cls.__name__
        dataclass(cls, repr=False, eq=False, kw_only=kw_only)
        cls.__repr__ = _shown
        if eq:
            cls._contents = attrgetter("__class__", *cls.__dataclass_fields__)
            cls.__eq__, cls.__hash__ = _equal, _hashed
        return cls

    return made if cls is None else made(cls)


def _shown(self: Any) -> str:
    fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.__dataclass_fields__)
    return f"{type(self).__qualname__}({fields})"


def _equal(self: Any, other: Any) -> Any:
    return self._contents(self) == self._contents(other) if type(other) is type(self) else NotImplemented


def _hashed(self: Any) -> int:
    return hash(self._contents(self))
