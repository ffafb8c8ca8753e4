"""Trying one guise of a relation after another until one has an exact form."""

from contextlib import suppress
from itertools import islice, takewhile

import numpy as np

from ...chart.model import ChartSpec
from .bases import Basis, Separator
from .form import Form
from .residuals import guises
from .single import PARALLEL, PRODUCT, grids, three_scales
from .solutions import Problem, Residual, posed
from .steps import Plan, plan_of, result_of
from .sums import Terms, added_up, multiplied_out, terms_in

# Bounds on the work: guises of low rank that are taken apart, chains that are laid out, grids returned.
MOST_GUISES = 14
MOST_LAYOUTS = 3
MOST_GRIDS = 2


def exact_forms(chart: ChartSpec) -> list[Form]:
    """The useful exact nomograms of a chart's one relation, each verified on true solutions. A chain comes first."""
    if len(chart.relations) != 1 or len(names := chart.relations[0].variables) < 3:
        return []
    if not all(np.isfinite(chart.variables[name].high - chart.variables[name].low) for name in names):
        return []
    # Numbers that overflow on the way leave no form that could be verified.
    with np.errstate(all="ignore"), suppress(np.linalg.LinAlgError):
        if problem := posed(chart):
            return _Search(problem).forms()
    return []


class _Search:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.separator = problem, Separator(problem)
        self.count = len(problem.variables)
        self.guises_left, self.layouts_left = MOST_GUISES, MOST_LAYOUTS

    def forms(self) -> list[Form]:
        with_grids: list[Form] = []
        for alternatives in takewhile(lambda _: self.guises_left > 0, guises(self.problem)):
            split = [(guise, bases) for guise in alternatives if (bases := self._bases(guise))]
            whole = [(guise, list(bases.values())) for guise, bases in split if len(bases) == self.count]
            self.guises_left -= len(whole)
            plans = [plan for parts in whole if (plan := plan_of(self.separator, *parts))]
            # The last alternative is the logarithm, which keeps its digits over many decades.
            terms = next(filter(None, (terms_in(self.problem, plan) for plan in reversed(plans))), None)
            if self.count == 4 and not with_grids:
                with_grids = [form for parts in split for form in islice(grids(self.separator, *parts), MOST_GRIDS)]
            if found := self._from(plans, terms):
                return found + with_grids[:MOST_GRIDS]
        from .integration import integrated_terms

        return self._from([], integrated_terms(self.problem)) + with_grids[:MOST_GRIDS]

    def _bases(self, guise: Residual) -> dict[int, Basis]:
        """Empty unless every variable has one, except perhaps the two of a grid."""
        bases, spare = {}, 2 if self.count == 4 else 0
        for column in range(self.count):
            if basis := self.separator.basis(guise, (column,)):
                bases[column] = basis
            elif (spare := spare - 1) < 0:
                return {}
        return bases

    def _from(self, plans: list[Plan], terms: Terms | None) -> list[Form]:
        result = result_of(self.problem, [2] * self.count)
        summed = [added_up(terms, result)] if terms else []
        if self.count > 3:
            return self._first_chain(summed + plans)
        by_name: dict[str, list[Form]] = {}
        for plan in plans + summed:
            if forms := three_scales(self.problem, plan):
                by_name.setdefault(forms[0].name, forms)
        if terms and PRODUCT not in by_name and (product := multiplied_out(self.problem, terms, result)):
            by_name[PRODUCT] = three_scales(self.problem, product)
        # Beside straight scales, a curved one is only a straight one with rounding errors.
        straight = by_name.get(PARALLEL, []) + by_name.get(PRODUCT, [])
        return straight or next(iter(by_name.values()), [])

    def _first_chain(self, plans: list[Plan]) -> list[Form]:
        from .chains import chained

        for plan in plans:
            if self.layouts_left and self.problem.vanishes(plan.residual, self.problem.solutions):
                self.layouts_left -= 1
                if form := chained(self.problem, plan):
                    return [form]
        return []
