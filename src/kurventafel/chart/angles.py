"""Refusing an angle in degrees that meets a trigonometric function, which counts in radians."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ..common.language import english
from ..errors import ChartError
from ..expressions.formula import Scope
from ..expressions.syntax import Call, Name, Node, Number, Product, Sum, children, names_in
from .model import ChartSpec

_DEGREES = ("°", "deg", "degree", "degrees")


def require_radians(chart: ChartSpec) -> None:
    quantities = {**chart.variables, **chart.constants, **chart.definitions}
    angles = [name for name, quantity in quantities.items() if english(quantity.unit).strip().lower() in _DEGREES]
    if not angles:
        return
    for alone, other in (pair for own in chart.sides for pair in (own, own[::-1])):
        for call in (call for call in _calls(other) if call.name in ("sin", "cos", "tan")):
            for name in angles:
                if not _converts(call) and _is_unconverted(_rate(chart.scope, call.arguments[0], name)):
                    raise ChartError(
                        f"{name} is in degrees, but {call.name} takes radians. Write {name}*pi/180 in its place, "
                        f'as in {call.name}({name}*pi/180), or give {name} the unit "rad".'
                    )
        if isinstance(alone, Name) and alone.name in angles and not _converts(other, also=(math.pi,)):
            for call in (call for call in _calls(other) if call.name in ("asin", "acos", "atan", "atan2")):
                if _is_unconverted(_rate(chart.scope, _replaced(other, call), " "), per_degree=180 / math.pi):
                    raise ChartError(
                        f"{alone.name} is in degrees, but {call.name} gives radians. "
                        f'Write {call.name}(...)*180/pi, or give {alone.name} the unit "rad".'
                    )


def _calls(node: Node) -> Iterator[Call]:
    if isinstance(node, Call):
        yield node
    for child in children(node):
        yield from _calls(child)


def _converts(node: Node, also: tuple[float, ...] = ()) -> bool:
    """Whether it has one of the numbers with which people convert angles."""
    if isinstance(node, Number):
        return any(math.isclose(node.value, own, rel_tol=0.004) for own in (180, 360, 57.3, 0.01745, *also))
    return any(_converts(child, also) for child in children(node))


def _replaced(node: Node, call: Call) -> Node:
    """With a name that nobody can type in place of the call, as far as that is a term or a factor."""
    match node:
        case Sum(parts) | Product(parts):
            return type(node)(tuple((sign, _replaced(part, call)) for sign, part in parts))
    return Name(" ") if node is call else node


def _rate(scope: Scope, node: Node, name: str) -> float:
    """How the node changes with a name, while all variables are 1; nan unless it does so evenly."""
    others = {key: own for key, own in scope.definitions.items() if key != name}
    if name in scope.definitions and not set(names_in(node)).isdisjoint(others):
        # The other definitions are bound to this one, so it cannot be varied under them.
        return math.nan
    values = []
    for value in (1.0, 2.0, 4.0):
        formula = replace(scope, constants={**scope.constants, name: value}, definitions=others).formula_of(node)
        values.append(float(formula({own: value if own == name else 1.0 for own in formula.variables})))
    rate = values[1] - values[0]
    return rate if math.isclose(values[2] - values[1], 2 * rate) else math.nan


def _is_unconverted(rate: float, per_degree: float = math.pi / 180) -> bool:
    """Whether it is a plain factor such as 1, 2 or ½, and no multiple of the one that converts."""
    return 0.2 < abs(rate) < 12.5 and (abs(rate / per_degree) < 1 or abs(math.remainder(rate / per_degree, 1)) > 0.05)
