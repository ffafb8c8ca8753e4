"""Rewriting an equation so that one name stands alone."""

from collections.abc import Collection

import numpy as np

from ..numerics.arrays import Array, Real
from .syntax import Call, Name, Node, Number, Power, Product, Sum, names_in


def isolate(left: Node, right: Node, name: str, carriers: Collection[str], positive: bool) -> Node | None:
    """The formula for `name`, if it occurs once and each step to it can be undone in one way only.

    `carriers` are other names whose value depends on it. `positive` says that it is never below zero.
    """
    used = [*names_in(left), *names_in(right)]
    if used.count(name) != 1 or set(used) & set(carriers):
        return None
    node, value = (left, right) if name in names_in(left) else (right, left)
    while not isinstance(node, Name):
        match node:
            case Sum(parts) | Product(parts):
                index = next(i for i, (_, part) in enumerate(parts) if name in names_in(part))
                sign, others = parts[index][0], parts[:index] + parts[index + 1 :]
                moved = ((sign, value), *((-sign * own, part) for own, part in others))
                value = Sum(moved) if isinstance(node, Sum) else Product(((1, Number(1, "1")), *moved))
                node = parts[index][1]
            case Power(Name(base), exponent) if base == name and positive:
                node, value = Name(name), Call("root", _root, (value, exponent))
            case Call("sqrt", _, (argument,)):
                node, value = argument, Call("root", _root, (value, Number(0.5, "0.5")))
            case _:
                return None
    return value


def _root(value: Real, exponent: Real) -> Array:
    return np.where((value >= 0) & (exponent != 0), np.abs(value) ** (1 / exponent), np.nan)
