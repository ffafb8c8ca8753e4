"""A TOML table that checks what is taken from it, and names the file and the key when it refuses."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NoReturn, TypeVar

from ..errors import ChartError, FileError, unknown

T = TypeVar("T")
_KINDS = {str: "text in quotes", bool: "true or false", list: "a list in [brackets]", dict: "a table"}


class Table:
    def __init__(self, content: Mapping[str, Any], origin: str, path: str = "") -> None:
        self.content, self.origin, self.path = content, origin, path

    def __contains__(self, key: str) -> bool:
        return key in self.content

    def __iter__(self) -> Iterator[str]:
        return iter(self.content)

    def _path(self, key: str) -> str:
        return ".".join(part for part in (self.path, key) if part)

    def fail(self, key: str, message: str) -> NoReturn:
        raise FileError(self.origin, ": ".join(part for part in (self._path(key), message) if part))

    @contextmanager
    def blame(self, key: str) -> Iterator[None]:
        """Put the file and the key before any error raised inside."""
        try:
            yield
        except ChartError as error:
            self.fail(key, str(error))

    def only(self, keys: Iterable[str], kind: str = "key") -> "Table":
        keys = list(keys)
        for key in self.content:
            if key not in keys:
                self.fail("", unknown(kind, key, keys))
        return self

    def get(self, key: str, kind: type[T], default: T | None = None) -> T:
        """Without a default, the key must be there."""
        if key not in self.content:
            if default is None:
                self.fail(key, f"is missing. Add it, as {_KINDS[kind]}.")
            return default
        if not isinstance(self.content[key], kind):
            self.fail(key, f"must be {_KINDS[kind]}.")
        return self.content[key]

    def texts(self, key: str) -> tuple[str, ...]:
        """One text or a list of them."""
        found = self.content.get(key, [])
        found = found if isinstance(found, list) else [found]
        if not all(isinstance(text, str) for text in found):
            self.fail(key, "must be text in quotes, or a list of texts.")
        return tuple(found)

    def choice(self, key: str, choices: Iterable[str], default: str | None = None, kind: str = "value") -> str:
        found, choices = self.get(key, str, default), list(choices)
        if key in self and found not in choices:
            self.fail(key, unknown(kind, found, choices))
        return found

    def as_number(self, key: str, found: Any, formula: Callable[[str], float] | None = None) -> float:
        """A number found under `key`; with `formula`, text is evaluated by it."""
        if formula and isinstance(found, str):
            with self.blame(key):
                found = formula(found)
        if isinstance(found, bool) or not isinstance(found, int | float) or found != found:
            self.fail(key, f"must be a number, not {found!r}.")
        if isinstance(found, int) and abs(found) > 1e300:
            self.fail(key, "is too large. Use a larger unit.")
        return float(found)

    def number(self, key: str, formula: Callable[[str], float] | None = None) -> float:
        if key not in self.content:
            self.fail(key, "is missing. Add it, as a number.")
        return self.as_number(key, self.content[key], formula)

    def positive(self, key: str) -> float:
        found = self.number(key)
        if not 0 < found < math.inf:
            self.fail(key, f"must be above 0, not {found:g}.")
        if not 1e-36 <= found <= 1e36:
            self.fail(key, f"must be 1e-36 to 1e36, not {found:g}. Choose another unit.")
        return found

    def table(self, key: str, shorthand: str | None = None) -> "Table":
        """A table inside this one. With `shorthand`, a bare value stands for a table of that one key."""
        if shorthand and not isinstance(self.content[key], dict):
            return Table({shorthand: self.content[key]}, self.origin, self._path(key))
        return Table(self.get(key, dict, {}), self.origin, self._path(key))

    def tables(self, key: str) -> list["Table"]:
        """One table or a list of them."""
        found = self.content.get(key, [])
        if isinstance(found, dict):
            return [self.table(key)]
        if not isinstance(found, list) or not all(isinstance(item, dict) for item in found):
            self.fail(key, "must be a table, or a list of tables.")
        return [Table(item, self.origin, f"{self._path(key)}[{i}]") for i, item in enumerate(found, 1)]
