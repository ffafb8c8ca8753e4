"""The parts of a formula at whose zeros it may have no value."""

from collections.abc import Iterator

from .syntax import Call, Node, Number, Power, Product, Sum, children


def denominators(node: Node) -> Iterator[Node]:
    """The factors of every divisor, and of what a logarithm is taken of."""
    match node:
        case Product(factors):
            for divisor in (factor for power, factor in factors if power < 0):
                yield from _factors(divisor)
        case Power(base, Sum(((-1, _),))) | Call("ln" | "log10", _, (base,)):
            yield from _factors(base)
    for child in children(node):
        yield from denominators(child)


def _factors(node: Node) -> Iterator[Node]:
    match node:
        case Product(factors):
            for own in (factor for power, factor in factors if power > 0):
                yield from _factors(own)
        case Power(base, Number()) | Call("sqrt" | "abs", _, (base,)):
            yield from _factors(base)
        case _:
            yield node
