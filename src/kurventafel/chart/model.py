"""A chart as data: what is related, over which ranges, and what its sheet says. Nothing about paper."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from ..expressions.formula import Condition, Formula, Relation, Scope, Values
from ..expressions.syntax import Name, Node, parse
from ..numerics.arrays import Array, Real, distinct
from .notation import Notation
from .sketch import Sketch

if TYPE_CHECKING:
    from .loading.calculation import Calculation, Capacity
    from .loading.codes import Code
    from .loading.rules import Rule
    from .loading.tabulation import Tabulation

SPACINGS = ("linear", "log", "reciprocal")
MOST_LINES = 500
GRAPH_STYLES = ("solid", "dashed", "dotted", "chain", "light")
READINGS = "readings"
# The spacing of a quantity that may have any size and sign: even near zero, and logarithmic to both sides.
UNBOUNDED = "asinh"


@dataclass(frozen=True)
class Limits:
    """Where a quantity means anything at all. A drawn range lies inside."""

    low: float = -math.inf
    high: float = math.inf
    low_open: bool = False
    high_open: bool = False
    choices: tuple[float, ...] = ()
    # The formulas of the two ends, where they follow the constants.
    formulas: tuple[str, str] = ("", "")

    def admit(self, value: Real) -> Real:
        if self.choices:
            return np.isin(value, self.choices)
        above = value > self.low if self.low_open else value >= self.low
        return above & (value < self.high if self.high_open else value <= self.high)

    def describe(self, written: Callable[[float], str] = "{:g}".format) -> str:
        if self.choices:
            return " or ".join(map(written, self.choices))
        parts = []
        if self.low > -math.inf:
            parts.append(f"{'above' if self.low_open else 'at least'} {written(self.low)}")
        if self.high < math.inf:
            parts.append(f"{'below' if self.high_open else 'at most'} {written(self.high)}")
        return " and ".join(parts) or "a number"

    def __str__(self) -> str:
        return self.describe()


@dataclass(frozen=True, kw_only=True)
class Quantity:
    """Anything with a name on the sheet. `symbol` and `meaning` are mathtext without the dollars."""

    name: str
    symbol: str
    label: str = ""
    unit: str = ""
    meaning: str = ""
    limits: Limits = Limits()


@dataclass(frozen=True, kw_only=True)
class Constant(Quantity):
    """`words` stand for symbol and value on the sheet, where the value is a named choice."""

    value: float
    words: str = ""
    # The formula that gave the value, if it follows other constants.
    formula: str = ""


@dataclass(frozen=True, kw_only=True)
class Definition(Quantity):
    """A named formula. With a label it is a result, which `solve` reports and the sheet may list."""

    formula: Formula
    listed: bool = True


@dataclass(frozen=True)
class Mark:
    value: float
    label: str


@dataclass(frozen=True, kw_only=True)
class Variable(Quantity):
    """A quantity that is drawn. A hidden one only carries a reading from one panel to the next."""

    low: float = math.nan
    high: float = math.nan
    spacing: str = "linear"
    step: float | None = None
    marks: tuple[Mark, ...] = ()
    hidden: bool = False
    # Whether the spacing is ours to choose.
    spacing_free: bool = False
    ticks: tuple[float, ...] = ()
    notation: Notation = field(default_factory=Notation)
    second: Notation | None = None
    side: str = ""
    direction: str = ""

    def _even(self, value: Real) -> Array:
        value = np.asarray(value, dtype=float)
        if self.spacing == "linear":
            return value
        with np.errstate(all="ignore"):
            return np.log(value) if self.spacing == "log" else 1 / value

    @cached_property
    def _even_ends(self) -> tuple[Array, Array]:
        return self._even(self.low), self._even(self.high)

    def fraction(self, value: Real) -> Array:
        """0 at the low end of the range and 1 at the high end, even in the variable's spacing."""
        start, end = self._even_ends
        return (self._even(value) - start) / (end - start)

    def at(self, fraction: Real) -> Array:
        """The inverse of `fraction`."""
        start, end = self._even_ends
        even = start * (1 - fraction) + end * fraction
        if self.spacing != "log":
            return self._even(even)
        with np.errstate(all="ignore"):
            return np.exp(even)

    def covers(self, value: Real) -> Array:
        return np.abs(self.fraction(value) - 0.5) <= 0.5 + 1e-9


@dataclass(frozen=True, kw_only=True)
class Measure(Variable):
    """A quantity that is not drawn. Its range only guides the search. One that is no `result` is a step on the way.

    With `either_sign`, the equations take its size. `negative` is its label where it is below zero.
    """

    result: bool = True
    either_sign: bool = False
    negative: str = ""
    hint: str = ""

    @classmethod
    def of(cls, quantity: Quantity, **more: Any) -> "Measure":
        common = {own.name: getattr(quantity, own.name) for own in fields(Quantity)} | more
        limits = common["limits"]
        if limits.low > 0 or (limits.low == 0 and limits.low_open):
            return cls(**common, low=1e-3, high=1e9, spacing="log")
        return cls(**common, low=0 if limits.low == 0 else -1e13, high=1e13, spacing=UNBOUNDED)

    def _even(self, value: Real) -> Array:
        return np.arcsinh(np.asarray(value) / 1e-3) if self.spacing == UNBOUNDED else super()._even(value)

    def at(self, fraction: Real) -> Array:
        if self.spacing != UNBOUNDED:
            return super().at(fraction)
        start, end = self._even_ends
        with np.errstate(over="ignore"):
            return 1e-3 * np.sinh(start * (1 - fraction) + end * fraction)


@dataclass(frozen=True)
class Row:
    """A row of the determinant: a point in homogeneous coordinates, moved by one variable or by two."""

    variables: tuple[str, ...]
    # From the values of its variables, in their order.
    point: Callable[..., Array]

    @classmethod
    def of(cls, variables: tuple[str, ...], coordinates: Sequence[Formula]) -> "Row":
        def point(*values: Array) -> Array:
            named = dict(zip(variables, values, strict=True))
            return np.stack(np.broadcast_arrays(*(formula(named) for formula in coordinates)), axis=-1)

        return cls(variables, point)

    def __call__(self, values: Values) -> Array:
        with np.errstate(all="ignore"):
            return self.point(*[np.asarray(values[name], dtype=float) for name in self.variables])


@dataclass(frozen=True, kw_only=True)
class Panel:
    """`joins` names the scale or axis that it shares with the panel before."""

    name: str
    title: str = ""
    joins: str | None = None
    answers: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class AlignmentPanel(Panel):
    """Three rows whose points lie on a straight line where `relation` holds. A grid's row comes last.

    The rows of a `framed` panel are already arranged in the plane, together with the panels that it joins.
    """

    rows: tuple[Row, ...]
    relation: Relation
    framed: bool = False

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(name for row in self.rows for name in row.variables)


@dataclass(frozen=True, kw_only=True)
class ConversionPanel(Panel):
    """Two variables on the two sides of one scale, which is even in the first."""

    first: str
    second: str
    relation: Relation

    @property
    def variables(self) -> tuple[str, ...]:
        return self.first, self.second


@dataclass(frozen=True)
class Trace:
    """A point that runs with the parameter `along` through its `knots`, or over the measured points, or stays."""

    along: str
    knots: tuple[float, ...]
    x: Formula
    y: Formula

    def parameters(self, count: int) -> Array:
        """Rising values of `along`: so many from each knot to the next, both included."""
        return distinct([np.linspace(low, high, count) for low, high in pairwise(self.knots)])


@dataclass(frozen=True)
class Graph:
    """A single, named line of a curve panel, over the variable `y`. It is drawn where its conditions hold."""

    label: str
    y: str
    relation: Relation | None = None
    trace: Trace | None = None
    conditions: tuple[Condition, ...] = ()
    style: str = "solid"


@dataclass(frozen=True, kw_only=True)
class CurvePanel(Panel):
    """Families of lines over two axes. A `companion` is a second scale for an axis, on the far side."""

    x: str
    y: str
    families: Mapping[str, Relation]
    companions: Mapping[str, Relation] = field(default_factory=dict)
    graphs: tuple[Graph, ...] = ()
    # How to draw those families that are not to be found from their relation.
    traces: Mapping[str, Trace] = field(default_factory=dict)
    # More variables that are read on the y axis.
    twins: tuple[str, ...] = ()

    @property
    def variables(self) -> tuple[str, ...]:
        return (self.x, self.y, *self.families, *self.companions, *self.twins)


AnyPanel: TypeAlias = AlignmentPanel | ConversionPanel | CurvePanel


@dataclass(frozen=True)
class Example:
    """Given values, and the story around them: its own numbers, and lines with <<formulas>> to fill in."""

    given: Mapping[str, float]
    numbers: Mapping[str, float] = field(default_factory=dict)
    story: tuple[str, ...] = ()


@dataclass(frozen=True)
class Comparison:
    """An approximation beside what it approximates."""

    label: str
    value: Formula
    against: Formula


@dataclass(frozen=True)
class Deviation:
    """Of the measured points from a fitted law."""

    label: str
    rms: float
    largest: float
    unit: str


@dataclass(frozen=True)
class Least:
    """The chart's equation finds the `over` that makes `cost` least, as long as no condition binds."""

    cost: Formula
    over: str


@dataclass(frozen=True, kw_only=True)
class ChartSpec:
    name: str
    origin: str
    title: str
    scope: Scope
    variables: Mapping[str, Variable]
    relations: tuple[Relation, ...]
    panels: tuple[AnyPanel, ...] = ()
    constants: Mapping[str, Constant] = field(default_factory=dict)
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    conditions: tuple[Condition, ...] = ()
    least: Least | None = None
    # Formulas that give a variable faster, or further, than a search of its equation.
    inverses: Mapping[str, Formula] = field(default_factory=dict)
    points: Mapping[str, Array] = field(default_factory=dict)
    deviations: tuple[Deviation, ...] = ()
    # Constants found from the points. Formulas know them, but they cannot be set.
    fitted_constants: Mapping[str, Constant] = field(default_factory=dict)
    # What it means when there is no solution.
    otherwise: str = ""
    examples: tuple[Example, ...] = ()
    # Whether to find an example, since the file says nothing of one.
    wants_example: bool = False
    comparisons: tuple[Comparison, ...] = ()
    approximate: bool = False
    kind: str = "auto"
    # Which form the chart has and why, where that was chosen for it.
    form: str = ""
    fitted: bool = False
    residual: Mapping[str, float] | None = None
    graduate_pivots: bool = False
    subtitle: str = ""
    source: str = ""
    sheet: str = "A4"
    language: str = "en"
    display: tuple[str, ...] = ()
    reading: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    symbols: Mapping[str, str] = field(default_factory=dict)
    sketch: Sketch | None = None
    tabulations: tuple["Tabulation", ...] = ()
    quantities: Mapping[str, Measure] = field(default_factory=dict)
    calculations: tuple["Calculation", ...] = ()
    capacity: "Capacity | None" = None
    # The names that are amounts of steel, which is never assumed without a warning.
    steel: tuple[str, ...] = ()
    rules: tuple["Rule", ...] = ()
    preset: "Code | None" = None
    # The code preset in use, for the title block, and the sources of its values.
    code: str = ""
    code_sources: tuple[str, ...] = ()
    code_cautions: tuple[str, ...] = ()
    # What a sheet of this chart must warn of.
    cautions: tuple[str, ...] = ()
    example_cautions: tuple[str, ...] = ()

    @property
    def all_cautions(self) -> tuple[str, ...]:
        return (*self.code_cautions, *self.cautions, *self.example_cautions)

    @property
    def sides(self) -> list[tuple[Node, Node]]:
        """The left and the right side of each equation, and then of each definition."""
        defined = [(Name(name), parse(d.formula.text, self.scope.functions)) for name, d in self.definitions.items()]
        return [*(relation.sides for relation in self.relations if relation.sides), *defined]

    @property
    def shown(self) -> dict[str, Variable]:
        return {name: variable for name, variable in self.variables.items() if not variable.hidden}

    @property
    def carriers(self) -> tuple[Relation, ...]:
        """The panels' own relations that give a hidden variable from shown ones, first to last."""
        hidden = {name for name, variable in self.variables.items() if variable.hidden}
        found = []
        waiting = [
            relation
            for panel in self.panels
            for relation in (panel.families.values() if isinstance(panel, CurvePanel) else [panel.relation])
        ]
        while ready := next((r for r in waiting if len(hidden.intersection(r.variables)) == 1), None):
            found.append(ready)
            hidden -= set(ready.variables)
        return tuple(found)

    def valid(self, values: Values) -> Array:
        """Where every condition that these values decide holds."""
        holds = np.ones(np.broadcast_shapes(*(np.shape(value) for value in values.values())), dtype=bool)
        for condition in self.conditions:
            if set(condition.variables) <= set(values):
                holds &= condition.holds(values)
        return holds

    def readable(self, values: Values) -> Array:
        """Where these values are valid, and those that they decide in other panels are on the chart too."""
        holds = self.valid(values)
        for below, above in self.onward_signs(values):
            holds &= below & above
        return holds

    def onward_signs(self, values: Values) -> Iterator[tuple[Real, Real]]:
        """For each relation with one more variable: whether its range holds a residual of either sign."""
        dimensions = max(np.ndim(value) for value in values.values())
        for relation in self.relations:
            outside = [name for name in relation.variables if name not in values]
            if len(outside) == 1:
                trials = self.variables[outside[0]].at(np.linspace(0, 1, 2 if relation.explicit else 5))
                residual = relation({**values, outside[0]: trials.reshape(-1, *[1] * dimensions)})
                yield (residual <= 0).any(axis=0), (residual >= 0).any(axis=0)

    def at(self, names: Iterable[str], fractions: Array) -> dict[str, Array]:
        """Values from fractions of the ranges, one column a name."""
        return {name: self.variables[name].at(fractions[..., i]) for i, name in enumerate(names)}
