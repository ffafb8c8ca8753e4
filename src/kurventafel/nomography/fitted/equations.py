"""The relation that a fitted figure or surface itself stands for."""

from collections.abc import Callable, Sequence

import numpy as np

from ...chart.quantities import Variable
from ...expressions.formula import Formula, Relation, Values
from ...numerics.arrays import Array, lattice
from .figure import RESULT, Figure, wedge
from .smoothing import Surface


def reading(figure: Figure, drawn: Sequence[Variable], first: Array, second: Array) -> Array:
    return drawn[RESULT].at(figure.read(drawn[0].fraction(first), drawn[1].fraction(second)))


def own_solutions(figure: Figure) -> Array:
    """Every straightedge that meets the result's scale, also where it does so for a second time."""
    pairs, along = lattice(41**2, 2), np.linspace(0, 1, 65)
    first, second = (figure.points(scale, pairs[:, scale, None]) for scale in range(2))
    pair, cell = np.nonzero(np.diff(wedge(second - first, figure.points(RESULT, along) - first) > 0))
    return np.column_stack([pairs[pair], (along[cell] + along[cell + 1]) / 2])


def own_relation(figure: Figure, drawn: Sequence[Variable]) -> Relation:
    """Its residual is the miss, which keeps a value right up to the ends of all three scales."""

    def answer(first: Array, second: Array) -> Array:
        value = reading(figure, drawn, first, second)
        return np.where(drawn[RESULT].covers(value), value, np.nan)

    def miss(*values: Array) -> Array:
        fractions = (variable.fraction(value) for variable, value in zip(drawn, values, strict=True))
        return figure.misses(np.stack(np.broadcast_arrays(*fractions), axis=-1))

    residual, explicit = bounded(drawn, drawn, miss), bounded(drawn, drawn[:RESULT], answer)
    return Relation(residual.text, residual.variables, residual.function, (drawn[RESULT].name, explicit))


def bounded(
    drawn: Sequence[Variable], arguments: Sequence[Variable], function: Callable[..., Array], free: str = ""
) -> Formula:
    """The function of the arguments' values, and nan where any but the `free` one is beyond its range."""

    def within_ranges(values: Values) -> Array:
        return function(
            *(np.where(v.covers(values[v.name]) | (v.name == free), values[v.name], np.nan) for v in arguments)
        )

    text = f"{drawn[RESULT].name} = fit({drawn[0].name}, {drawn[1].name})"
    return Formula(text, tuple(variable.name for variable in arguments), within_ranges)


def surface_relation(surface: Surface, drawn: Sequence[Variable]) -> Relation:
    def difference(first: Array, second: Array, result: Array) -> Array:
        return result - surface(first, second)

    result = drawn[RESULT].name
    residual, explicit = bounded(drawn, drawn, difference, free=result), bounded(drawn, drawn[:RESULT], surface)
    return Relation(residual.text, residual.variables, residual.function, (result, explicit))
