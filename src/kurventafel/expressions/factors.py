"""Clearing an equation of its denominators and of the factors that all its terms share."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Array
from .syntax import Call, Node, Number, Power, Product, Sum, compile_node


class _Monomial(NamedTuple):
    coefficient: float
    powers: dict[Node, float]


def number(value: float) -> Number:
    return Number(float(value), "")


def clear_denominators(left: Node, right: Node, on_solutions: Callable[[Node], Array]) -> Node:
    """A residual of the equation. Whatever is constant in the sides must be a Number already."""
    terms = _Factoriser(on_solutions).terms(Sum(((1, left), (-1, right))))
    return _split(terms)[1] if len(terms) > 1 else Sum(tuple((1, _node(term)) for term in terms))


class _Factoriser:
    def __init__(self, on_solutions: Callable[[Node], Array]) -> None:
        self.on_solutions = on_solutions

    def terms(self, node: Node) -> list[_Monomial]:
        if not isinstance(node, Sum):
            monomial = self.monomial(node)
            return [monomial] if monomial.coefficient else []
        return [_Monomial(sign * c, powers) for sign, part in node.terms for c, powers in self.terms(part)]

    def monomial(self, node: Node) -> _Monomial:
        match node:
            case Number(value):
                return _Monomial(value, {})
            case Product(factors):
                return _product([_raised(self.monomial(factor), power) for power, factor in factors])
            case Power(base, Number(exponent)):
                return self.power(base, exponent) or _Monomial(1, {node: 1})
            case Call("sqrt", _, (base,)):
                return self.power(base, 0.5) or _Monomial(1, {node: 1})
            case Sum():
                terms = self.terms(node)
                if len(terms) < 2:
                    return terms[0] if terms else _Monomial(0, {})
                shared, rest = _split(terms)
                return _product([_Monomial(1, shared), _Monomial(1, {rest: 1})])
        return _Monomial(1, {node: 1})

    def power(self, base: Node, exponent: float) -> _Monomial | None:
        """A root goes to each factor only where that has one sign."""
        monomial = self.monomial(base)
        if float(exponent).is_integer():
            return _raised(monomial, exponent)
        positive: dict[Node, float] = {}
        for factor, power in monomial.powers.items():
            values = self.on_solutions(factor)
            if (values < 0).any() and (values > 0).any():
                return None
            positive[Sum(((-1, factor),)) if (values < 0).any() else factor] = power
        return _raised(_Monomial(abs(monomial.coefficient), positive), exponent)


def _raised(monomial: _Monomial, exponent: float) -> _Monomial:
    coefficient = compile_node(Power(number(monomial.coefficient), number(exponent)))({})
    return _Monomial(coefficient, {base: _snapped(power * exponent) for base, power in monomial.powers.items()})


def _snapped(power: float) -> float:
    """So that a cube root, cubed, is defined for negative numbers too."""
    return float(np.round(power)) if abs(power - np.round(power)) < 1e-13 else power


def _product(monomials: list[_Monomial]) -> _Monomial:
    coefficient, powers = 1.0, dict[Node, float]()
    for monomial in monomials:
        coefficient *= monomial.coefficient
        for base, power in monomial.powers.items():
            powers[base] = _snapped(powers.get(base, 0) + power)
    return _Monomial(coefficient, {base: power for base, power in powers.items() if power})


def _split(terms: list[_Monomial]) -> tuple[dict[Node, float], Node]:
    """The lowest power of each factor among the terms, and the sum that is left without those."""
    bases = dict.fromkeys(base for term in terms for base in term.powers)
    shared = {base: power for base in bases if (power := min(term.powers.get(base, 0) for term in terms))}
    divisor = _raised(_Monomial(1, shared), -1)
    return shared, Sum(tuple((1, _node(_product([term, divisor]))) for term in terms))


def _node(monomial: _Monomial) -> Node:
    factors = [base if power == 1 else Power(base, number(power)) for base, power in monomial.powers.items()]
    if monomial.coefficient != 1 or not factors:
        factors.insert(0, number(monomial.coefficient))
    return factors[0] if len(factors) == 1 else Product(tuple((1, factor) for factor in factors))
