"""Random equations that have an exact nomogram, rearranged and renamed, with solutions found without the package."""

import json
import random
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

NAMES = ["a", "b", "c", "e", "E", "I", "k", "m", "p", "q", "Re", "T", "u", "x", "y", "z", "gamma", "lambda", "φ", "x_1"]
# Positive and monotonic between 0.5 and 6.
SHAPES = ["#", "#", "#^2", "sqrt(#)", "1/#", "#^0.7", "ln(1 + #)", "exp(#/4)", "(2 + #)", "sin(#/5)", "atan(#)"]
# Each function with its inverse, both defined for all positive numbers.
WRAPPERS = [("sqrt(#)", "(#)^2"), ("ln(#)", "exp(#)"), ("(#)^1.5", "(#)^(1/1.5)"), ("1/(#)", "1/(#)")]
_NUMPY = {"sqrt": np.sqrt, "ln": np.log, "exp": np.exp, "sin": np.sin, "atan": np.arctan}


@dataclass(frozen=True)
class Equation:
    """`ranges` has None for a range that is left to be worked out. `solutions` has a column for each variable."""

    kind: str
    text: str
    ranges: dict[str, tuple[float, float] | None]
    solutions: dict[str, np.ndarray]

    @property
    def toml(self) -> str:
        lines = [f'title = "A random {self.kind}"', f'equation = "{self.text}"', "[variables]"]
        for name, ends in self.ranges.items():
            lines.append(
                f"{json.dumps(name, ensure_ascii=False)} = " + (f"{{ range = {list(ends)} }}" if ends else "{}")
            )
        return "\n".join(lines) + "\n"


class _Builder:
    """Each kind gives an expression; the equation says that one more variable equals it."""

    def __init__(self, seed: str) -> None:
        self.random = random.Random(seed)
        self.ranges: dict[str, tuple[float, float]] = {}

    def variable(self, low: float | None = None, high: float | None = None) -> str:
        name = f"v{len(self.ranges):02}"
        self.ranges[name] = low or self.random.choice([0.5, 1, 1.5, 2]), high or self.random.choice([3, 4, 5, 6])
        return name

    def number(self) -> str:
        return f"{self.random.uniform(0.5, 3):.2f}"

    def term(self) -> str:
        return f"({self.number()}*{self.random.choice(SHAPES).replace('#', self.variable())})"

    def joined(self, signs: str, count: int) -> str:
        return (
            "(" + self.term() + "".join(f" {self.random.choice(signs)} {self.term()}" for _ in range(count - 1)) + ")"
        )

    def tree(self, count: int) -> str:
        if count == 1:
            return self.term()
        left = self.random.choice([1, 1, count // 2])
        return f"({self.tree(count - left)} {self.random.choice('++*/')} {self.tree(left)})"

    def curved(self, first: str, second: str) -> str:
        z = self.variable()
        return f"({first}*{z} + {self.number()}*{z}^{self.random.choice([2, 3, 1.5])} + {second})"

    def two_curves(self, bend: str) -> str:
        """The height at which the line through points of two curves meets the line x = 0."""
        u, v = self.variable(), self.variable()
        x1, y1, x2, y2 = f"(-1 - {u})", f"({self.number()}*{u}^2)", f"(1 + {v})", f"({bend.replace('#', v)})"
        return f"(({y1}*{x2} - {y2}*{x1})/({x2} - {x1}))"

    def grid(self) -> str:
        u, v = self.variable(), self.variable()
        return f"({self.term()}*({u} + {self.number()}*{v}) + {self.number()}*{u}^2 + 1/{v})"


KINDS: dict[str, Callable[[_Builder], str]] = {
    "sum": lambda b: b.joined("+", 2),
    "product": lambda b: b.joined("*/", 2),
    "reciprocal sum": lambda b: "(# * @/(# + @))".replace("#", b.term()).replace("@", b.term()),
    "power": lambda b: f"((1 + {b.term()}/40)^{b.variable()})",
    "proportion": lambda b: b.joined("*/", 3),
    "curved scale": lambda b: b.curved(b.term(), b.number()),
    "two curved scales": lambda b: b.two_curves(b.random.choice(["sqrt(#)", "exp(#/3)", "#^3"])),
    "three curved scales": lambda b: "",
    "grid": _Builder.grid,
    "long sum": lambda b: b.joined("+", b.random.randint(3, 11)),
    "long product": lambda b: b.joined("*/", b.random.randint(4, 11)),
    "mixed chain": lambda b: b.tree(b.random.randint(3, 11)),
    "product of sums": lambda b: f"({b.joined('+', 2)} * {b.joined('+', 2)})",
    "chain with a curved scale": lambda b: b.curved(b.tree(b.random.randint(1, 3)), b.tree(b.random.randint(1, 2))),
}


def random_equation(kind: str, seed: int) -> Equation:
    builder = _Builder(f"{kind} {seed}")
    choose = builder.random
    if kind == "three curved scales":
        left, right, values = _three_curves(builder, seed)
        ranges = dict(builder.ranges)
    else:
        expression = KINDS[kind](builder)
        values = _inputs(builder, seed)
        wrapper, inverse = choose.choice([("#", "#")] * 4 + WRAPPERS)
        result = _evaluated(wrapper.replace("#", expression), values)
        values["res"], ranges = result, {**builder.ranges, "res": None}
        solved, unsolved = ("res", wrapper.replace("#", expression)), (inverse.replace("#", "res"), expression)
        left, right = choose.choice([solved, unsolved])
    text = _rearranged(choose, left, right, list(builder.ranges))
    names = dict(zip(ranges, choose.sample(NAMES, len(ranges)), strict=True))
    for old, new in names.items():
        text = text.replace(old, new)
    order = choose.sample(list(ranges), len(ranges))
    return Equation(kind, text, {names[old]: ranges[old] for old in order}, {names[old]: values[old] for old in order})


def _inputs(builder: _Builder, seed: int) -> dict[str, np.ndarray]:
    generator = np.random.default_rng(seed)
    return {name: low + (high - low) * generator.beta(0.5, 0.5, 200) for name, (low, high) in builder.ranges.items()}


def _evaluated(text: str, values: dict[str, np.ndarray]) -> np.ndarray:
    return eval(text.replace("^", "**"), _NUMPY | values)


def _three_curves(builder: _Builder, seed: int) -> tuple[str, str, dict[str, np.ndarray]]:
    """Equal slopes from a point of the middle curve to a point of each outer one."""
    u, v = builder.variable(), builder.variable()
    values, w = _inputs(builder, seed), builder.variable(0.1, 12)
    middle = f"{builder.number()}*{w}^2/400"
    left = f"({w} - {u})/({middle} + 4 + {builder.number()}/{u})"
    right = f"({v} - {w})/(5 + {builder.number()}*sqrt({v}) - {middle})"
    low, high = np.full(200, 0.1), np.full(200, 12.0)
    for _ in range(60):
        values[w] = (low + high) / 2
        above = _evaluated(f"{left} - {right}", values) > 0
        low, high = np.where(above, low, values[w]), np.where(above, values[w], high)
    return left, right, values


def _rearranged(choose: random.Random, left: str, right: str, inputs: list[str]) -> str:
    u, v = choose.sample(inputs, 2)
    factor = choose.choice([u, f"(1 + {u}*{v})", f"sqrt({u} + {v}^2)"])
    return choose.choice(
        [
            f"{left} = {right}",
            f"{right} = {left}",
            f"{left} - {right} = 0",
            f"{factor}*({left}) = ({right})*{factor}",
            f"{factor}*({right} - {left}) = 0",
            f"({left})/{factor} - ({right})/{factor} = 0",
            f"{left} + {u} = {u} + {right}",
            f"2*({left}) - 1 = 2*({right}) - 1",
        ]
    )
