"""A chart's `valid` conditions for the page: as recorded arithmetic where they are only that, and else as tables."""

from typing import Any, NoReturn

import numpy as np

from ..chart.model import ChartSpec
from ..common.language import in_formula
from ..expressions.formula import Condition
from ..numerics.arrays import Array
from .tables import Json, table

MOST_STEPS = 20_000
# What the page can do, by numpy's names.
_OPERATIONS = {
    *("add", "subtract", "multiply", "divide", "power", "negative", "square", "sqrt", "exp", "log", "log10"),
    *("absolute", "minimum", "maximum", "sin", "cos", "tan", "arcsin", "arccos", "arctan", "arctan2"),
    *("sinh", "cosh", "tanh"),
}


class _Recorded(np.lib.mixins.NDArrayOperatorsMixin):
    """Stands for a number in a calculation, and notes each step. It refuses all that would need its value."""

    def __init__(self, steps: list[list[object]], *step: object) -> None:
        self.steps, self.index = steps, len(steps)
        steps.append(list(step))

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *operands: Any, **options: Any) -> "_Recorded":
        # The `out` of `a += b` is refused too, since it may be another name's value.
        if ufunc.__name__ not in _OPERATIONS or method != "__call__" or options or len(self.steps) > MOST_STEPS:
            self._refuse()
        # Numbers are text, since JSON has no infinity.
        noted = [
            own.index if isinstance(own, _Recorded) else repr(float(own)).replace("inf", "Infinity") for own in operands
        ]
        return _Recorded(self.steps, ufunc.__name__, *noted)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TypeError("this is more than arithmetic")

    __bool__ = __array__ = __array_function__ = _refuse


def condition_for_page(chart: ChartSpec, condition: Condition) -> Json:
    text = in_formula(condition.text).replace(">=", "≥").replace("<=", "≤")
    about = {"text": text, "names": condition.variables, "strict": condition.strict}
    steps: list[list[object]] = []
    try:
        with np.errstate(all="ignore"):
            result = condition.function({name: _Recorded(steps, "variable", name) for name in condition.variables})
        return {**about, "steps": steps[: result.index + 1]}
    except Exception:
        # A function that searches or branches may fail in any way on what is no array.
        pass

    def margin(fractions: Array) -> Array:
        return condition(chart.at(condition.variables, fractions)) + np.zeros(len(fractions))

    return {**about, "table": table(margin, condition.variables)}
